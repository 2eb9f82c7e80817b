// SPDX-License-Identifier: GPL-2.0
// Does what `rondoctl reserve --cgroup` does, whenever it is needed.
#include "enforce/daemon/standing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "common/error.hpp"
#include "common/quantity.hpp"
#include "enforce/reserve/admit.hpp"
#include "system/cgroups.hpp"
#include "system/find_disk.hpp"

namespace rondo {

StandingReservation::StandingReservation(System& system, StandingConfig config, EventLog log)
    : system_(&system), config_(std::move(config)), log_(std::move(log)) {}

void StandingReservation::tick() {
    try {
        const auto cgroup = find_cgroup(*system_, config_.cgroup);
        Reservation terms = config_.terms;
        terms.owner = cgroup_owner(*system_, cgroup);
        const Layout layout = find_layout(*system_, config_.path, terms.write);
        // systemd turns off the controllers that it has no use for whenever it reloads.
        prepare_cgroup(*system_, cgroup, terms.write);
        const auto holds = [&](const Member& member) {
            return find_reservation(member.disk, terms.name()).has_value();
        };
        if (name_ != terms.name() || !std::ranges::all_of(layout.members, holds)) {
            admit(layout, terms);
            name_ = terms.name();
            log_({"reserved", config_.cgroup,
                  fmt::format("{} on {}, as {}", to_text(terms.rate), layout.device, name_)});
        }
        obstacle_.clear();
    } catch (const NotAdmitted&) {
        // Its message holds what is left, which changes all the time.
        if (std::exchange(obstacle_, "room") != "room") {
            log_({"unreserved", config_.cgroup,
                  "the disk has no room for it; it will be reserved when there is"});
        }
    } catch (const std::exception& error) {
        if (std::exchange(obstacle_, error.what()) != error.what()) {
            log_({"unreserved", config_.cgroup, error.what()});
        }
    }
}

void StandingReservation::release() {
    try {
        for (const Disk& disk :
             name_.empty() ? std::vector<Disk>() : find_backing(*system_, config_.path).disks) {
            if (find_reservation(disk, name_) && unbook(disk, name_)) {
                log_({"released", config_.cgroup, fmt::format("{} on {}", name_, disk.name())});
            }
        }
    } catch (const std::exception& error) {
        log_({"failed", config_.cgroup, error.what()});
    }
}

}  // namespace rondo
