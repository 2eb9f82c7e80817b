// SPDX-License-Identifier: GPL-2.0
// Looks after one configured disk: sets it up whenever it appears, and keeps its plan in step with its load.
#pragma once

#include "enforce/daemon/config.hpp"
#include "enforce/daemon/follower.hpp"
#include "predict/plan/lookup.hpp"

namespace rondo {

class DiskKeeper {
public:
    /// Plans at once if the profile is at hand, and throws BadInput if the goal cannot be met. Changes
    /// nothing.
    DiskKeeper(System& system, DiskConfig config, EventLog log);

    const DiskConfig& config() const { return config_; }
    /// Nothing while the disk is away.
    std::optional<Disk> find() const { return config_.find(*system_); }
    /// How often it wants to be called.
    Duration round() const;
    bool failed() const { return !failure_.empty(); }

    /// `now` is from any steady clock. A failure is logged, and tried again later.
    void tick(Duration now);

    /// Goes on from where the keeper of the same disk under the last configuration was.
    void succeed(const DiskKeeper& earlier);

    /// Leaves the disk with the configured plan and the rates that were asked for.
    void leave();

private:
    void make_plans(const Profile& profile);
    void attach(const Disk& disk, Duration now);
    void follow(const Disk& disk, Duration now);
    void apply(const Disk& disk);
    /// The table's row for the measured load, or nothing for the configured plan.
    std::optional<int> wanted_row();
    void fail(const Disk& disk, const std::string& why, Duration now);

    System* system_;
    DiskConfig config_;
    EventLog log_;
    std::optional<planning::PlanTable> plans_;
    LoadFollower follower_;
    std::optional<int> row_;

    std::optional<std::string> present_;  ///< The disk's name and identity; empty while it is away.
    bool attached_ = false;
    bool replaced_ = false;
    std::string failure_;
    Duration retry_;
    Duration sampled_;
    std::uint64_t arrived_ = 0;
};

}  // namespace rondo
