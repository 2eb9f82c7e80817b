// SPDX-License-Identifier: GPL-2.0
// What a simulation makes of the parts of a workload file that were written for the planner.
#pragma once

#include "formats/workload/workload.hpp"

namespace rondo {

/// Checks the file's [goal] and [rewards] as `plan` does, and lets the streams of `workload` vary as the goal
/// says. Returns the keys that are not simulated. Throws BadInput.
std::vector<std::string> apply_goal(const TomlValue& file, Workload& workload, std::uint64_t seed);

}  // namespace rondo
