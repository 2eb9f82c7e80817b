// SPDX-License-Identifier: GPL-2.0
// Keeps a configured reservation in force. A service that restarts has a new cgroup, and needs it again.
#pragma once

#include "enforce/daemon/config.hpp"

namespace rondo {

class StandingReservation {
public:
    StandingReservation(System& system, StandingConfig config, EventLog log);

    const StandingConfig& config() const { return config_; }

    /// Reserves if the cgroup exists and lacks it. What stands in the way is logged once.
    void tick();
    void release();

private:
    System* system_;
    StandingConfig config_;
    EventLog log_;
    std::string name_;  ///< Of the reservation that was made with these terms.
    std::string obstacle_;
};

}  // namespace rondo
