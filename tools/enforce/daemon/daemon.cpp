// SPDX-License-Identifier: GPL-2.0
// Swaps configurations, and gives each disk and reservation its turn.
#include "enforce/daemon/daemon.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include <algorithm>
#include <set>
#include <utility>

#include "common/error.hpp"
#include "enforce/daemon/arrival.hpp"
#include "observe/health/failure.hpp"
#include "observe/health/metrics.hpp"
#include "system/find_disk.hpp"
#include "system/queue_state.hpp"

namespace rondo {
namespace {

constexpr Duration metrics_interval = seconds(15);
constexpr const char* node_exporter_directory = "/var/lib/prometheus/node-exporter";

}  // namespace

Daemon::Daemon(System& system, EventLog log)
    : system_(&system), log_(std::move(log)), reservations_(system, log_) {}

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

    reservations_.configure(config.reservations);
    metrics_ = config.metrics;
    exported_.reset();
    welcomed_ = false;
}

void Daemon::attempt(const std::string& subject, const std::function<void()>& work) {
    try {
        work();
        failures_.erase(subject);
    } catch (const std::exception& error) {
        if (std::exchange(failures_[subject], error.what()) != error.what()) {
            log_({"failed", subject, error.what()});
        }
    }
}

void Daemon::export_metrics() {
    if (metrics_ || system_->exists(node_exporter_directory)) {
        publish_metrics(*system_, metrics_.value_or(system_->locate(node_exporter_directory) / "rondo.prom"),
                        metrics_text(monitor_.assess(all_disks(*system_), reservations_.states())));
    }
}

Duration Daemon::tick(Duration now) {
    if (!std::exchange(welcomed_, true)) {
        attempt("disks", [&] { welcome_disks(*system_, all_disks(*system_), log_); });
    }
    Duration pause = seconds(1);
    for (DiskKeeper& keeper : disks_) {
        keeper.tick(now);
        pause = std::min(pause, keeper.round());
    }
    reservations_.tick();
    attempt("reservations", [&] { publish_standing(*system_, reservations_.states()); });
    if (!exported_ || now - *exported_ >= metrics_interval) {
        exported_ = now;
        attempt("metrics", [&] { export_metrics(); });
    }
    return pause;
}

bool Daemon::set_up_once() {
    const bool welcomed = welcome_disks(*system_, all_disks(*system_), log_);
    for (DiskKeeper& keeper : disks_) {
        keeper.tick({});
    }
    reservations_.tick();
    return welcomed && std::ranges::none_of(disks_, &DiskKeeper::failed);
}

bool Daemon::set_up_device(DaemonConfig config, const std::string& device, bool changed) {
    std::erase_if(config.disks, [&](const DiskConfig& entry) {
        const auto disk = entry.find(*system_);
        return !disk || disk->name() != device || (changed && (disk->runs_rondo() || !saved_state(*disk)));
    });
    // A daemon that runs knows the load, and plans for a disk as soon as that has Rondo.
    for (DiskConfig& entry : config.disks) {
        if (changed && published_standing(*system_)) {
            entry.demand.reset();
            entry.profile.reset();
        }
    }
    configure(config);
    for (DiskKeeper& keeper : disks_) {
        keeper.tick({});
    }
    return welcome_disks(*system_, disks_under(*system_, device), log_) &&
           std::ranges::none_of(disks_, &DiskKeeper::failed);
}

void Daemon::stop() {
    std::ranges::for_each(disks_, &DiskKeeper::leave);
    attempt("reservations", [&] { withdraw_standing(*system_); });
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
