// SPDX-License-Identifier: GPL-2.0
// A plan as `rondoctl plan` prints it.
#pragma once

#include "predict/plan/lookup.hpp"
#include "rondoctl/command.hpp"

namespace rondo {

/// As JSON, and as text. With `details`, the text has the planner's own terms too.
std::pair<Json, std::string> plan_report(const planning::PlanTable& plans, const std::string& disk,
                                         bool details);

}  // namespace rondo
