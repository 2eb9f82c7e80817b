// SPDX-License-Identifier: GPL-2.0
// Does what `rondoctl reserve` does, whenever it is needed.
#include "enforce/daemon/standing.hpp"

#include <fmt/format.h>
#include <sys/stat.h>

#include <algorithm>
#include <utility>

#include "common/error.hpp"
#include "common/quantity.hpp"
#include "enforce/reserve/admit.hpp"
#include "system/cgroups.hpp"
#include "system/find_disk.hpp"

namespace rondo {
namespace {

/// Reading the files themselves would change their access times, and so wake their disk.
std::string stamp_of_kept_files(const System& system) {
    std::string stamp;
    for (const char* file : {permanent_reservations_file, passing_reservations_file}) {
        struct stat status {};
        ::stat(system.locate(file).c_str(), &status);
        stamp += fmt::format("{} {} {} {};", status.st_ino, status.st_size, status.st_mtim.tv_sec,
                             status.st_mtim.tv_nsec);
    }
    return stamp;
}

}  // namespace

StandingReservations::StandingReservations(System& system, EventLog log)
    : system_(&system), log_(std::move(log)), containers_(system) {}

void StandingReservations::configure(std::vector<StandingTerms> configured) {
    configured_ = std::move(configured);
    files_stamp_.reset();
}

void StandingReservations::follow_files() {
    if (const std::string stamp = stamp_of_kept_files(*system_);
        std::exchange(files_stamp_, stamp) == stamp) {
        return;
    }
    std::vector<StandingTerms> wanted = configured_;
    try {
        wanted = with_kept_terms(*system_, wanted);
    } catch (const BadInput& error) {
        log_({"failed", "kept reservations", error.what()});
    }
    std::vector<Entry> entries;
    for (const StandingTerms& terms : wanted) {
        const auto same =
            std::ranges::find(entries_, terms, [](const Entry& entry) { return entry.state.wanted; });
        entries.push_back(same != entries_.end() ? *same : Entry{{terms}});
    }
    // One whose terms change is changed in place, so that nobody takes its room meanwhile.
    for (const Entry& earlier : entries_) {
        if (std::ranges::none_of(
                wanted, [&](const auto& terms) { return terms.same_holder(earlier.state.wanted); })) {
            release(earlier);
        }
    }
    entries_ = std::move(entries);
}

void StandingReservations::keep(Entry& entry) {
    const auto& [service, path, wanted] = entry.state.wanted;
    const std::string earlier = std::exchange(entry.state.reservation, "");
    if (entry.cgroup.empty() || !system_->exists(entry.cgroup)) {
        entry.cgroup = service.cgroup(*system_, containers_);
    }
    Reservation terms = wanted;
    terms.owner = cgroup_owner(*system_, entry.cgroup);
    entry.state.reservation = terms.name();
    entry.booked = entry.booked && earlier == terms.name();
    const Layout layout = find_layout(*system_, path, terms.write);
    if (earlier != terms.name() || missing_controller(*system_, entry.cgroup, terms.write)) {
        prepare_cgroup(*system_, entry.cgroup, terms.write);
    }
    const auto holds = [&](const Member& member) {
        return find_reservation(member.disk, terms.name()).has_value();
    };
    if (!entry.booked || !std::ranges::all_of(layout.members, holds)) {
        admit(layout, terms);
        entry.booked = true;
        log_({"reserved", service.name,
              fmt::format("{} on {}, as {}", to_text(terms.rate), layout.device, terms.name())});
    }
}

void StandingReservations::tick() {
    follow_files();
    for (Entry& entry : entries_) {
        std::string obstacle;
        try {
            keep(entry);
        } catch (const NotAdmitted&) {
            // Its message holds what is left, which changes all the time.
            obstacle = "the disk has no room for it; it will be reserved when there is";
        } catch (const std::exception& error) {
            obstacle = error.what();
        }
        if (std::exchange(entry.state.obstacle, obstacle) != obstacle && !obstacle.empty()) {
            log_({"unreserved", entry.state.wanted.service.name, obstacle});
        }
    }
}

void StandingReservations::release(const Entry& entry) {
    const auto& [wanted, name, obstacle] = entry.state;
    try {
        for (const Disk& disk :
             entry.booked ? find_backing(*system_, wanted.path).disks : std::vector<Disk>()) {
            if (find_reservation(disk, name) && unbook(disk, name)) {
                log_({"released", wanted.service.name, fmt::format("{} on {}", name, disk.name())});
            }
        }
    } catch (const std::exception& error) {
        log_({"failed", wanted.service.name, error.what()});
    }
}

std::vector<StandingState> StandingReservations::states() const {
    std::vector<StandingState> all(entries_.size());
    std::ranges::transform(entries_, all.begin(), &Entry::state);
    return all;
}

}  // namespace rondo
