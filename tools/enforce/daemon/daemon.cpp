// SPDX-License-Identifier: GPL-2.0
// Swaps configurations, and gives each disk and reservation its turn.
#include "enforce/daemon/daemon.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include <algorithm>
#include <set>
#include <utility>

#include "common/error.hpp"
#include "observe/health/failure.hpp"
#include "observe/health/metrics.hpp"
#include "system/find_disk.hpp"
#include "system/queue_state.hpp"

namespace rondo {
namespace {

constexpr Duration metrics_interval = seconds(15);
constexpr const char* node_exporter_directory = "/var/lib/prometheus/node-exporter";

}  // namespace

Daemon::Daemon(System& system, EventLog log) : system_(&system), log_(std::move(log)) {}

void Daemon::configure(const DaemonConfig& config) {
    std::vector<DiskKeeper> disks;
    std::set<std::string> named;
    for (const DiskConfig& disk : config.disks) {
        const auto found = disks.emplace_back(*system_, disk, log_).find();
        disk.source["id"].require(!found || named.insert(found->name()).second,
                                  "names the same disk as an earlier id: keep one [[disk]] for it");
    }

    for (DiskKeeper& earlier : disks_) {
        const auto same = std::ranges::find(disks, earlier.config().id,
                                            [](const DiskKeeper& keeper) { return keeper.config().id; });
        if (same != disks.end() && same->config().demand) {
            same->succeed(earlier);
            continue;
        }
        earlier.leave();
        if (const auto disk = earlier.find(); disk && earlier.failed()) {
            clear_failure(*disk);
        }
    }
    disks_ = std::move(disks);

    std::vector<StandingReservation> reservations;
    for (const StandingConfig& standing : config.reservations) {
        const auto same = std::ranges::find(reservations_, standing, &StandingReservation::config);
        reservations.push_back(same != reservations_.end() ? *same
                                                           : StandingReservation(*system_, standing, log_));
    }
    // One whose terms change is changed in place, so that nobody takes its room meanwhile.
    for (StandingReservation& earlier : reservations_) {
        const auto stays = [&](const StandingConfig& standing) {
            return standing.same_holder(earlier.config());
        };
        if (std::ranges::none_of(config.reservations, stays)) {
            earlier.release();
        }
    }
    reservations_ = std::move(reservations);
    metrics_ = config.metrics;
    exported_.reset();
}

void Daemon::export_metrics() {
    if (!metrics_ && !system_->exists(node_exporter_directory)) {
        return;
    }
    const auto file = metrics_.value_or(system_->locate(node_exporter_directory) / "rondo.prom");
    try {
        write_metrics(file, metrics_text(monitor_.assess(all_disks(*system_))));
        metrics_failure_.clear();
    } catch (const std::exception& error) {
        if (std::exchange(metrics_failure_, error.what()) != error.what()) {
            log_({"failed", "metrics", error.what()});
        }
    }
}

Duration Daemon::tick(Duration now) {
    Duration pause = seconds(1);
    for (DiskKeeper& keeper : disks_) {
        keeper.tick(now);
        pause = std::min(pause, keeper.round());
    }
    std::ranges::for_each(reservations_, &StandingReservation::tick);
    if (!exported_ || now - *exported_ >= metrics_interval) {
        exported_ = now;
        export_metrics();
    }
    return pause;
}

bool Daemon::set_up_once(const std::optional<std::string>& only) {
    for (DiskKeeper& keeper : disks_) {
        if (const auto disk = keeper.find(); !only || (disk && disk->name() == *only)) {
            keeper.tick({});
        }
    }
    if (!only) {
        std::ranges::for_each(reservations_, &StandingReservation::tick);
    }
    return std::ranges::none_of(disks_, &DiskKeeper::failed);
}

void Daemon::stop() {
    std::ranges::for_each(disks_, &DiskKeeper::leave);
}

Descriptor lock_daemon(const System& system) {
    const Descriptor states = lock_states(system);
    Descriptor lock(
        ::open(system.locate("/run/rondo/daemon.lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600));
    if (!lock || ::flock(lock.get(), LOCK_EX | LOCK_NB) != 0) {
        throw Failure(
            "another rondoctl daemon is running: stop it, or send it SIGHUP to read its configuration again");
    }
    return lock;
}

}  // namespace rondo
