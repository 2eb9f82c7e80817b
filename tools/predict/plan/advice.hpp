// SPDX-License-Identifier: GPL-2.0
// A plan in plain words: what limits it, and what would meet a goal that it misses.
#pragma once

#include "predict/plan/plan.hpp"

namespace rondo::planning {

struct Remark {
    std::string code;  ///< One word, for programs.
    std::string text;
};

/// The largest part of the round.
Remark what_binds(const Demand& demand, const Plan& plan);

/// Single changes, each of which was planned and meets the goal. None if `plan` does.
std::vector<Remark> remedies(const Profile& profile, const Demand& demand, const Plan& plan);

}  // namespace rondo::planning
