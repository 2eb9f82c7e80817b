// SPDX-License-Identifier: GPL-2.0
// All of the daemon but its signals and its clock. The kernel holds every guarantee, so it may die at any
// time.
#pragma once

#include "common/descriptor.hpp"
#include "enforce/daemon/keeper.hpp"
#include "enforce/daemon/standing.hpp"
#include "observe/health/health.hpp"

namespace rondo {

class Daemon {
public:
    Daemon(System& system, EventLog log);

    /// Takes effect at the next tick. If it throws BadInput, nothing has changed.
    void configure(const DaemonConfig& config);

    /// Returns how long to sleep.
    Duration tick(Duration now);

    /// Sets up the disks that are present, and makes the standing reservations. False if any disk failed.
    bool set_up_once();

    /// Sets up only the disks beneath the device of this name, and plans for no other. If the device has
    /// merely `changed`, a configured disk is set up only if it lost Rondo without `rondoctl disable`.
    bool set_up_device(DaemonConfig config, const std::string& device, bool changed);

    void stop();

private:
    void export_metrics();
    void attempt(const std::string& subject, const std::function<void()>& work);

    System* system_;
    EventLog log_;
    std::vector<DiskKeeper> disks_;
    StandingReservations reservations_;
    bool welcomed_ = false;
    std::optional<std::filesystem::path> metrics_;
    HealthMonitor monitor_;
    std::optional<Duration> exported_;
    std::map<std::string, std::string> failures_;  ///< The last of each subject.
};

/// Held as long as a daemon runs. Throws Failure if another has it.
Descriptor lock_daemon(const System& system);

}  // namespace rondo
