// SPDX-License-Identifier: GPL-2.0
// A file on md, LVM, LUKS, bcache or btrfs reads ahead by that layer's setting, and not by its disk's.
#pragma once

#include "system/disk.hpp"

namespace rondo {

struct ReadAheadLayer {
    std::string name;  ///< As a user knows it.
    std::string key;   ///< Differs between two layers that had the same name one after the other.
    std::filesystem::path file;
    std::vector<Disk> disks;
    std::uint64_t stripes = 1;  ///< How many of the disks share a long read.

    std::uint64_t kb() const;
    /// What gives each disk requests of `disk_kb`, within reason.
    std::uint64_t wanted_kb(std::uint64_t disk_kb) const;
};

/// Those that lie on the disk, at least in part.
std::vector<ReadAheadLayer> read_ahead_layers(const Disk& disk);

/// Raises it on each of the disk's layers, and saves what it was. Hold lock_states(). Throws Failure.
void raise_read_ahead_above(const Disk& disk, std::uint64_t disk_kb);

/// Puts it back on each of those that has no disk under Rondo left, unless somebody has changed it since.
void restore_read_ahead_above(const Disk& disk);

}  // namespace rondo
