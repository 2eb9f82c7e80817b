// SPDX-License-Identifier: GPL-2.0
// From what a user names, a device or any path, to the disks beneath it.
#pragma once

#include "system/disk.hpp"

namespace rondo {

struct Backing {
    /// What spreads I/O over the disks, such as "md0" or "a btrfs file system". Empty if nothing does.
    std::string stack;
    std::vector<Disk> disks;
    std::vector<std::string> tops;  ///< The device that was named, or all those of a btrfs.
};

/// The directory in sysfs of `device`, or of the device that it is a partition of.
std::filesystem::path whole_device(const System& system, const std::string& device);

/// Takes sda, /dev/sda1, /dev/disk/by-id/..., UUID=..., LABEL=..., or a file or directory.
/// Throws BadInput if it does not exist, and Failure if no local disk holds it.
Backing find_backing(System& system, const std::string& name);

/// The disk that each name stands for, without repeats. A stack is refused with the `verb` command
/// that names its members.
std::vector<Disk> find_disks(System& system, const std::vector<std::string>& names, const std::string& verb);

/// The one disk beneath `name`, also through LVM or dm-crypt. Throws BadInput if there are several.
Disk find_only_disk(System& system, const std::string& name);

/// Every disk that has media and takes a scheduler.
std::vector<Disk> all_disks(System& system);

}  // namespace rondo
