// SPDX-License-Identifier: GPL-2.0
// The daemon's configuration file.
#pragma once

#include "enforce/daemon/overload.hpp"
#include "formats/profile/profile.hpp"
#include "predict/plan/demand.hpp"
#include "system/standing_terms.hpp"
#include "system/switching.hpp"

namespace rondo {

struct DiskConfig {
    std::string id;
    TomlValue source;  ///< For messages.
    /// Without a demand there is no plan, and `settings` are applied as they stand.
    std::optional<planning::Demand> demand;
    SettingList settings;
    std::optional<Profile> profile;  ///< In place of the stored one.
    bool adapt = true;
    Overload overload = Overload::wait;
    double keep = 0.25;  ///< The share of a round that the streams keep, whatever the other load.

    /// The disk that has the id. Throws while there is none.
    Disk locate(System& system) const;
    std::optional<Disk> find(System& system) const;
};

struct DaemonConfig {
    std::vector<DiskConfig> disks;
    std::vector<StandingTerms> reservations;
    std::optional<std::filesystem::path> metrics;
};

/// Also reads the profiles and workloads that it names. Throws BadInput with the file, the line and the
/// cause.
DaemonConfig load_config(const std::filesystem::path& file);

}  // namespace rondo
