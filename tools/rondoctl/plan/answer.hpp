// SPDX-License-Identifier: GPL-2.0
// What `rondoctl plan` says to someone who only wants to know how many streams fit.
#pragma once

#include "predict/plan/advice.hpp"
#include "predict/plan/lookup.hpp"

namespace rondo {

/// One sentence: a count, or a yes or a no. `one_disk` is as in "a typical disk".
std::string plan_answer(const planning::PlanTable& plans, const std::string& one_disk);

/// A line each for what was assumed, what sets the limit, and what would raise it.
std::string plan_reasons(const planning::PlanTable& plans, const std::vector<planning::Remark>& remedies);

}  // namespace rondo
