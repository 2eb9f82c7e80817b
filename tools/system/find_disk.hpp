// SPDX-License-Identifier: GPL-2.0
// From what a user names, a device or any path, to the disks beneath it.
#pragma once

#include <set>

#include "system/disk.hpp"

namespace rondo {

struct Backing {
    std::vector<Disk> disks;
    std::vector<std::string> tops;  ///< The device that was named, or those that the file systems are on.
    std::set<std::string> spares;   ///< Those of the disks that an array only keeps in store.
    bool named_outright = false;    ///< The name was that of the disk itself, or of a partition.
    std::string relay;  ///< The type of a file system on the way down whose own threads do the I/O.
    std::vector<std::string> notes;  ///< On the parts of a pool or an overlay that lead to no local disk.
};

/// The directory in sysfs of `device`, or of the device that it is a partition of.
std::filesystem::path whole_device(const System& system, const std::string& device);

/// The kernel's name for the block device at `path`, such as md0 for /dev/md/films.
std::optional<std::string> device_at(const System& system, const std::filesystem::path& path);

/// The disks beneath a block device, by the kernel's name for it.
std::vector<Disk> disks_under(System& system, const std::string& device);

/// Takes sda, /dev/sda1, /dev/disk/by-id/..., UUID=..., LABEL=..., or a file or directory.
/// Throws BadInput if it does not exist, and Failure if no local disk holds it.
Backing find_backing(System& system, const std::string& name);

/// The one disk beneath `name`, also through LVM or dm-crypt. Throws BadInput if there are several.
Disk find_only_disk(System& system, const std::string& name);

/// Every disk that has media and takes a scheduler.
std::vector<Disk> all_disks(System& system);

bool includes(const std::vector<Disk>& disks, const Disk& disk);
void add_once(std::vector<Disk>& disks, const Disk& disk);

}  // namespace rondo
