// SPDX-License-Identifier: GPL-2.0
// Looks upwards from a disk, at what has been built on it.
#pragma once

#include <set>

#include "system/disk.hpp"
#include "system/mounts.hpp"

namespace rondo {

/// A device of md, device-mapper or bcache.
struct StackedDevice {
    std::string name;
    std::vector<Disk> disks;
    bool topmost = true;  ///< No other device is made of it, so files may lie on it.
};

std::vector<StackedDevice> stacked_devices(System& system);

/// What udev found on the disk, its partitions and the devices above them, such as ext4 or zfs_member.
std::set<std::string> contents_of(const Disk& disk);

inline bool is_in_zfs_pool(const Disk& disk) {
    return contents_of(disk).contains("zfs_member");
}

/// Names a layer, on any part of the disk, that would take a failed read for a bad disk or for bad data.
/// Only layers that are known to hand an error on are trusted.
std::optional<std::string> layer_that_minds_errors(const Disk& disk);

/// The FUSE file systems whose files lie on the disk.
std::vector<Mount> fuse_mounts_over(const Disk& disk);

}  // namespace rondo
