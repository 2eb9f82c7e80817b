// SPDX-License-Identifier: GPL-2.0
// The flags that `plan` and `tables` share: a disk's profile, and a demand.
#pragma once

#include "predict/plan/lookup.hpp"
#include "rondoctl/command.hpp"
#include "system/system.hpp"

namespace rondo {

struct PlanInputs {
    std::optional<std::filesystem::path> profile;
    std::optional<std::string> disk;
    std::optional<std::filesystem::path> workload;
    std::vector<std::filesystem::path> media;
    std::vector<std::pair<const planning::Term*, std::string>> terms;

    void declare(Command& verb);
    /// Flags take the place of what the workload says.
    planning::PlanTable load(System& system) const;
};

}  // namespace rondo
