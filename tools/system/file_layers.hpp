// SPDX-License-Identifier: GPL-2.0
// A file on md, LVM, LUKS, bcache or btrfs is cached by that layer's settings, and not by its disk's.
#pragma once

#include "system/disk.hpp"

namespace rondo {

struct FileLayer {
    std::string name;  ///< As a user knows it.
    std::string key;   ///< Differs between two layers that had the same name one after the other.
    std::filesystem::path read_ahead_file;
    std::filesystem::path bdi;         ///< The directory of its other settings.
    std::vector<std::string> devices;  ///< It alone, or those of btrfs.
    std::vector<Disk> disks;
    std::uint64_t stripes = 1;  ///< How many of the disks share a long read.

    std::uint64_t read_ahead_kb() const;
};

std::vector<FileLayer> file_layers(System& system);

/// Those that lie on the disk, at least in part.
std::vector<FileLayer> file_layers(const Disk& disk);

}  // namespace rondo
