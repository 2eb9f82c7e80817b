// SPDX-License-Identifier: GPL-2.0
// Tries a disk under its present scheduler and under Rondo, only by reading it.
#pragma once

#include <functional>

#include "observe/results/comparison.hpp"
#include "system/disk.hpp"

namespace rondo {

struct TrialOptions {
    static constexpr unsigned runs = 4;

    unsigned viewers = 6;
    ByteRate rate = bytes_per_second(25e6 / 8);
    Duration duration = seconds(160);  ///< Of all runs together.
};

struct TrialListener {
    std::function<void(double done, const std::string& what)> progress;
    std::function<void(const std::string&)> warning;
};

/// The disk is as it was when this returns or throws. An interrupt is a Failure.
Comparison run_trial(const Disk& disk, const TrialOptions& options, const TrialListener& listener);

}  // namespace rondo
