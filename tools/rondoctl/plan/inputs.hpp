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
    std::vector<planning::StreamKind>
        streams;  ///< Those named as arguments. Without a count the weight is 0.
    bool write = false;
    std::vector<std::pair<const planning::Term*, std::string>> terms;

    void declare(Command& verb);

    /// No disk was named, so the typical one stands in.
    bool typical() const { return !profile && !disk; }
    bool names_streams() const;

    Profile load_disk(System& system) const;
    /// Flags take the place of what the workload says.
    planning::Demand load_demand() const;
    /// As in "up to 4 streams fit on ...".
    std::string disk_text(const Profile& loaded) const;
};

}  // namespace rondo
