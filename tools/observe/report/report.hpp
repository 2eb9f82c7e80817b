// SPDX-License-Identifier: GPL-2.0
// One self-contained HTML page from a recording, a simulation, a benchmark or a comparison.
#pragma once

#include <filesystem>
#include <string>

#include "common/output_file.hpp"

namespace rondo {
struct Comparison;
}

namespace rondo::report {

struct Report {
    std::string kind;  ///< "recording", "simulation", "benchmark" or "comparison".
    std::string verdict;
    std::string html;
};

/// Tells the kind from the content. Throws BadInput with the line and the cause.
Report make_report(const std::filesystem::path& file);

Report comparison_report(const Comparison& comparison);

inline FileKind page_kind() {
    return {"a page of Rondo's", {"<title>Rondo report</title>"}};
}

}  // namespace rondo::report
