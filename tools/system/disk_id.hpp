// SPDX-License-Identifier: GPL-2.0
// Names for a disk that outlast a reboot, and where its profile is kept.
#pragma once

#include "system/disk.hpp"

namespace rondo {

/// Its name in /dev/disk/by-id, a world-wide name first; or the kernel's name if it has none there.
std::string stable_id(const Disk& disk);

/// Whether `id` is the kernel's name for the disk, or any of its names in /dev/disk/by-id.
bool has_id(const Disk& disk, const std::string& id);

/// The maker's name for it, or else the kernel's.
std::string model_of(const Disk& disk);

/// /var/lib/rondo/ID.toml, below the system's root.
std::filesystem::path stored_profile(const Disk& disk);

}  // namespace rondo
