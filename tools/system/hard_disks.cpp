// SPDX-License-Identifier: GPL-2.0
// Passes over SSDs, and whatever else has no head for Rondo to move.
#include "system/hard_disks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "system/find_disk.hpp"
#include "system/layers.hpp"

namespace rondo {
namespace {

std::string note_on_unsuited(const Disk& disk) {
    if (suits_rondo(disk)) {
        return disk.name() +
               " was passed over, since it is in a ZFS pool; `rondoctl enable PATH` takes the pool's disks";
    }
    if (!disk.takes_scheduler() || disk.is_zoned()) {
        return fmt::format("{} was passed over, since it {}", disk.name(),
                           disk.is_zoned() ? "is a zoned disk" : "takes no I/O scheduler");
    }
    return fmt::format("{0} was passed over, since it is an SSD; `rondoctl enable {0}` takes it all the same",
                       disk.name());
}

/// Some say that they rotate, and are no hard disks. Of a multipath device, only the whole is one.
bool is_optical_or_virtual(const Disk& disk) {
    const auto is_multipath = [&](const std::string& holder) {
        return Disk(disk.system(), holder).takes_scheduler();
    };
    return std::ranges::any_of(std::array{"sr", "fd", "loop", "nbd", "rbd"},
                               [&](const char* kind) { return disk.name().starts_with(kind); }) ||
           std::ranges::any_of(disk.system().list(disk.directory() / "holders"), is_multipath);
}

}  // namespace

bool suits_rondo(const Disk& disk) {
    return disk.rotates() && disk.takes_scheduler() && !disk.is_zoned();
}

HardDisks hard_disks_beneath(System& system, const std::vector<std::string>& names) {
    HardDisks found;
    std::vector<Disk> passed;
    for (const std::string& name : names) {
        const Backing backing = find_backing(system, name);
        std::ranges::copy(backing.notes, std::back_inserter(found.notes));
        for (const Disk& disk : backing.disks) {
            // A lone disk that cannot take Rondo is left in, so that enabling it fails with the remedy.
            const bool refused = backing.disks.size() == 1 && (disk.is_zoned() || !disk.takes_scheduler());
            add_once(backing.named_outright || refused || suits_rondo(disk) ? found.disks : passed, disk);
        }
    }
    for (const Disk& disk : passed) {
        if (!includes(found.disks, disk)) {
            found.notes.push_back(note_on_unsuited(disk));
        }
    }
    return found;
}

/// Beneath ZFS, bulk work pays more for the viewers' gain, so that is left to the owner.
bool is_hard_disk(const Disk& disk) {
    return suits_rondo(disk) && !is_optical_or_virtual(disk) && !is_in_zfs_pool(disk);
}

HardDisks all_hard_disks(System& system) {
    HardDisks found;
    for (const Disk& disk : all_disks(system)) {
        if (is_hard_disk(disk)) {
            found.disks.push_back(disk);
        } else if (!is_optical_or_virtual(disk)) {
            found.notes.push_back(note_on_unsuited(disk));
        }
    }
    return found;
}

}  // namespace rondo
