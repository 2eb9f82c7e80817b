// SPDX-License-Identifier: GPL-2.0
// One self-contained HTML page from a recording, a simulation or a benchmark.
#pragma once

#include <filesystem>
#include <string>

namespace rondo::report {

struct Report {
    std::string kind;  ///< "recording", "simulation" or "benchmark".
    std::string verdict;
    std::string html;
};

/// Tells the kind from the content. Throws BadInput with the line and the cause.
Report make_report(const std::filesystem::path& file);

}  // namespace rondo::report
