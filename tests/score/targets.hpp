// SPDX-License-Identifier: GPL-2.0
// Holds a contender's figures against limits and against the best peer. docs/internals/benchmarks.md has the
// format.
#pragma once

#include "observe/results/results.hpp"

namespace rondo::score {

struct Verdict {
    Table::Row row;  ///< Under verdict_header().
    bool met;
};

Table::Row verdict_header();

/// One verdict for each target, disk and scenario. Throws BadInput if a target names what was not run.
std::vector<Verdict> judge(const std::vector<Contest>& contests, const std::filesystem::path& targets);

}  // namespace rondo::score
