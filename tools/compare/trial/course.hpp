// SPDX-License-Identifier: GPL-2.0
// What one run of a comparison reads, and where on the disk.
#pragma once

#include "compare/load/home_run.hpp"
#include "observe/results/comparison.hpp"

namespace rondo {

class Course {
public:
    /// Spreads the programs evenly over `device`. Throws Failure if it is too small for them.
    Course(const Comparison& terms, NeighbourGroup::Kind neighbour, const std::filesystem::path& device);

    const Household& household() const { return household_; }

    /// Ends the process if a read fails.
    Showing run() const;
    /// Takes what a run has read out of the page cache.
    void forget() const;

private:
    Household household_;
    std::vector<load::Region> films_, areas_;
    load::Region library_;
};

}  // namespace rondo
