// SPDX-License-Identifier: GPL-2.0
// Edits those two files under the lock.
#include "enforce/reserve/keep.hpp"

#include <algorithm>

#include "system/disk_id.hpp"
#include "system/find_disk.hpp"
#include "system/queue_state.hpp"

namespace rondo {
namespace {

std::vector<StandingTerms> remove_kept(System& system, const char* file, const ReleaseScope& scope) {
    std::vector<StandingTerms> all = load_standing_terms(system, file);
    const auto removed = std::stable_partition(all.begin(), all.end(), [&](const StandingTerms& standing) {
        return !scope.covers(system, standing);
    });
    std::vector<StandingTerms> gone(removed, all.end());
    if (!gone.empty()) {
        all.erase(removed, all.end());
        save_standing_terms(system, file, all);
    }
    return gone;
}

}  // namespace

bool ReleaseScope::covers(System& system, const StandingTerms& standing) const {
    if (standing.service != service || !(standing.terms.write ? write : read)) {
        return false;
    }
    try {
        return !disks || std::ranges::any_of(find_backing(system, standing.path).disks,
                                             [&](const Disk& disk) { return includes(*disks, disk); });
    } catch (const std::runtime_error&) {
        return false;
    }
}

StandingTerms prepare_to_keep(System& system, StandingTerms standing, bool permanent) {
    require_storable(system, permanent ? permanent_reservations_file : passing_reservations_file);
    with_kept_terms(system, {});
    std::string& path = standing.path;
    const auto device = device_at(system, path.find('/') == std::string::npos ? "/dev/" + path : path);
    // The kernel's names for devices may differ after a boot.
    if (const std::string id = device ? stable_id(Disk(system, *device)) : ""; device && id != *device) {
        path = "/dev/disk/by-id/" + id;
    } else if (device && !path.starts_with('/')) {
        path = "/dev/" + *device;
    } else if (system.exists(path)) {
        path = std::filesystem::absolute(path).lexically_normal();
    }
    standing.terms.owner = {};
    return standing;
}

void keep_reservation(System& system, const StandingTerms& standing, bool permanent) {
    const Descriptor lock = lock_states(system);
    const ReleaseScope replaced{standing.service, !standing.terms.write, standing.terms.write,
                                find_backing(system, standing.path).disks};
    const char* file = permanent ? permanent_reservations_file : passing_reservations_file;
    std::vector<StandingTerms> all = load_standing_terms(system, file);
    std::erase_if(all, [&](const StandingTerms& other) { return replaced.covers(system, other); });
    all.push_back(standing);
    save_standing_terms(system, file, all);
    if (permanent) {
        remove_kept(system, passing_reservations_file, replaced);
    }
}

std::vector<StandingTerms> stop_keeping(System& system, const ReleaseScope& scope) {
    if (!system.exists(permanent_reservations_file) && !system.exists(passing_reservations_file)) {
        return {};
    }
    const Descriptor lock = lock_states(system);
    std::vector<StandingTerms> gone = remove_kept(system, permanent_reservations_file, scope);
    std::ranges::copy(remove_kept(system, passing_reservations_file, scope), std::back_inserter(gone));
    return gone;
}

}  // namespace rondo
