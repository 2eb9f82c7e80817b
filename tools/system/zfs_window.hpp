// SPDX-License-Identifier: GPL-2.0
// ZFS gives a disk ten awaited reads at a time. A scan fills those places, and a small read then waits in
// ZFS, where no scheduler sees it, for reads that Rondo is putting off. The limit is one for all pools.
#pragma once

#include "system/disk.hpp"

namespace rondo {

/// Widens the window while a disk of some pool is enabled, and puts it back afterwards. A width that somebody
/// else set stays. Hold lock_states(). Throws Failure.
void settle_zfs_window(System& system);

/// How many awaited reads ZFS gives the disk at a time. Nothing if it is in no pool, or ZFS is not loaded.
std::optional<std::uint64_t> zfs_window(const Disk& disk);

/// What to do about a window that is too narrow for the disk, if it is.
std::optional<std::string> note_on_zfs_window(const Disk& disk);

}  // namespace rondo
