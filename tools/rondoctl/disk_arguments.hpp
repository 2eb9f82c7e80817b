// SPDX-License-Identifier: GPL-2.0
// The disks that a verb takes as its positional arguments.
#pragma once

#include "rondoctl/command.hpp"
#include "system/find_disk.hpp"

namespace rondo {

using DiskNames = std::vector<std::string>;

inline Flag add_disk_arguments(Command& verb, DiskNames& names) {
    const auto read = [&names](const std::string& name) { names.push_back(name); };
    return verb.custom("disk", "DISK", read, "A device, or any path on it").repeatable();
}

/// For verbs that only look: a stack stands for its members, and no name for every disk.
inline std::vector<Disk> disks_beneath(System& system, const DiskNames& names) {
    std::vector<Disk> disks = names.empty() ? all_disks(system) : std::vector<Disk>();
    for (const std::string& name : names) {
        for (const Disk& disk : find_backing(system, name).disks) {
            add_once(disks, disk);
        }
    }
    return disks;
}

}  // namespace rondo
