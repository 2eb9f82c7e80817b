// SPDX-License-Identifier: GPL-2.0
// Compares the files, the daemon's word and the kernel's list.
#include "observe/health/promises.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/text.hpp"
#include "system/cgroups.hpp"
#include "system/find_disk.hpp"
#include "system/hard_disks.hpp"
#include "system/layers.hpp"
#include "system/layout.hpp"

namespace rondo {
namespace {

StandingState state_without_daemon(const System& system, const StandingTerms& wanted, Containers& containers,
                                   bool daemon_runs) {
    StandingState state{wanted};
    try {
        Reservation terms = wanted.terms;
        terms.owner = cgroup_owner(system, wanted.service.cgroup(system, containers));
        state.reservation = terms.name();
    } catch (const std::runtime_error& error) {
        state.obstacle = error.what() + std::string("; and ");
    }
    state.obstacle += daemon_runs ? "the daemon has not read it yet: run `systemctl reload rondo`"
                                  : "the daemon is not running: run `systemctl enable --now rondo`";
    return state;
}

void check_controllers(Health& health, const ReservationUse& use) {
    const System& system = health.disk.system();
    const auto directory = cgroup_directory(use.owner);
    if (!system.exists(directory / "cgroup.controllers")) {
        return;
    }
    if (const auto missing = missing_controller(system, directory, use.terms.write)) {
        health.reasons.push_back(
            {Fault::untagged,
             fmt::format("the tags of cgroup {} are not arriving, since it has no {} controller: set "
                         "IOAccounting=yes and MemoryAccounting=yes on its unit, and reserve again",
                         in_quotes(use.owner), *missing)});
    }
}

void check_detours(Health& health, const ReservationUse& use, const std::vector<Mount>& detours) {
    const System& system = health.disk.system();
    const Owner& owner = use.terms.owner;
    for (const std::uint64_t process :
         owner.kind == Owner::Kind::cgroup ? processes_in(system, use.owner) : std::vector{owner.number}) {
        for (const Mount& mount : detours) {
            if (has_file_open_on(system, process, mount, use.terms.write)) {
                health.reasons.push_back(
                    {Fault::untagged,
                     fmt::format("the reservation of {} misses what {} {} through {}, since {} does that I/O "
                                 "itself: have it use the file system beneath. {}",
                                 in_quotes(use.name()), printable(program_of(system, process)),
                                 use.terms.write ? "writes" : "reads", printable(mount.point.string()),
                                 printable(mount.type), protected_instead)});
                return;
            }
        }
    }
}

/// `rondoctl` refuses these, but sysfs takes them, and a layer may come later.
void check_harm(Health& health, const ReservationUse& use) {
    try {
        if (const auto layer = layer_that_minds_errors(health.disk)) {
            health.reasons.push_back(
                {Fault::hazard,
                 fmt::format("{} has late reads failed, which {} may take for a bad disk: reserve "
                             "again at once, without fail_hopeless",
                             use.terms.name(), *layer)});
        }
    } catch (const std::runtime_error&) {
        return;  // Only root may ask device-mapper.
    }
}

}  // namespace

std::vector<StandingState> standing_states(const System& system) {
    std::vector<StandingState> states;
    bool daemon_runs = false;
    try {
        if (auto published = published_standing(system)) {
            states = std::move(*published);
            daemon_runs = true;
        }
        Containers containers(system);
        const auto configured = system.read(usual_config) ? load_standing_terms(system, usual_config)
                                                          : std::vector<StandingTerms>();
        for (const StandingTerms& wanted : with_kept_terms(system, configured)) {
            if (std::ranges::none_of(states,
                                     [&](const auto& state) { return state.wanted.same_holder(wanted); })) {
                states.push_back(state_without_daemon(system, wanted, containers, daemon_runs));
            }
        }
    } catch (const std::runtime_error& error) {
        if (!daemon_runs) {
            states.push_back({{{"the configuration"}, "", {}}, "", error.what()});
        }
    }
    return states;
}

void check_standing(Health& health, const std::vector<StandingState>& states) {
    const Disk& disk = health.disk;
    for (const auto& [wanted, reservation, obstacle] : states) {
        bool concerned = false;
        try {
            const Backing backing = find_backing(disk.system(), wanted.path);
            concerned =
                includes(backing.disks, disk) && !backing.spares.contains(disk.name()) &&
                (health.enabled || disk.rotates() || std::ranges::none_of(backing.disks, suits_rondo));
        } catch (const std::runtime_error&) {
            // While its path leads nowhere, it may have been meant for any disk under Rondo.
            concerned = health.enabled;
        }
        if (concerned && !find_reservation(disk, reservation)) {
            health.reasons.push_back(
                {Fault::unreserved,
                 fmt::format(
                     "the reservation for {} is not in force: {}", printable(wanted.service.text()),
                     obstacle.empty() ? "the daemon is about to make it again" : printable(obstacle))});
        }
    }
}

void check_reservations(Health& health, OwnerNames& names, Containers& containers) {
    const std::vector<Reservation> all = list_reservations(health.disk);
    const std::vector<Mount> detours = all.empty() ? std::vector<Mount>() : fuse_mounts_over(health.disk);
    for (const Reservation& terms : all) {
        const auto number = [&](const char* file) {
            return health.disk.number("iosched/reservations/" + terms.name() + "/" + file);
        };
        ReservationUse use{terms,           names.of(terms.owner), number("requests"),
                           number("bytes"), number("late"),        number("excess_requests")};
        if (terms.owner.kind == Owner::Kind::cgroup) {
            use.container = containers.around(use.owner).value_or(Container()).name;
            check_controllers(health, use);
        }
        if (!detours.empty()) {
            check_detours(health, use, detours);
        }
        if (terms.fail_hopeless) {
            check_harm(health, use);
        }
        health.reservations.push_back(std::move(use));
    }
}

}  // namespace rondo
