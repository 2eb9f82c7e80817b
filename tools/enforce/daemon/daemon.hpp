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

    /// Sets up the configured disks that are present, or only the one with the kernel's name `only`.
    /// False if any failed.
    bool set_up_once(const std::optional<std::string>& only);

    void stop();

private:
    void export_metrics();

    System* system_;
    EventLog log_;
    std::vector<DiskKeeper> disks_;
    std::vector<StandingReservation> reservations_;
    std::optional<std::filesystem::path> metrics_;
    HealthMonitor monitor_;
    std::optional<Duration> exported_;
    std::string metrics_failure_;
};

/// Held as long as a daemon runs. Throws Failure if another has it.
Descriptor lock_daemon(const System& system);

}  // namespace rondo
