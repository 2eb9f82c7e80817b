// SPDX-License-Identifier: GPL-2.0
// What `rondoctl plan` prints when no stream is named: all the common ones, or all the names that it knows.
#pragma once

#include "rondoctl/plan/inputs.hpp"

namespace rondo {

/// How many of each common stream fit on the disk. As JSON, and as text.
std::pair<Json, std::string> plan_overview(const PlanInputs& inputs, const Profile& profile);

/// The streams, disks and workloads that are taken by name.
std::pair<Json, std::string> list_of_names();

}  // namespace rondo
