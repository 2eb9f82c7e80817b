// SPDX-License-Identifier: GPL-2.0
// The read-ahead of the layers above a disk.
#pragma once

#include "system/file_layers.hpp"

namespace rondo {

/// Raises it on each of the disk's layers, and saves what it was. Hold lock_states(). Throws Failure.
void raise_read_ahead_above(const Disk& disk, std::uint64_t disk_kb);

/// Puts it back on each of those that has no disk under Rondo left, unless somebody has changed it since.
void restore_read_ahead_above(const Disk& disk);

}  // namespace rondo
