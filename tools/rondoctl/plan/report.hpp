// SPDX-License-Identifier: GPL-2.0
// A plan as `rondoctl plan` prints it.
#pragma once

#include "predict/plan/lookup.hpp"
#include "rondoctl/command.hpp"

namespace rondo {

/// As JSON, and as text.
std::pair<Json, std::string> plan_report(const planning::PlanTable& plans);

}  // namespace rondo
