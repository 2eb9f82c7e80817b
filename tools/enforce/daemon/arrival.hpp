// SPDX-License-Identifier: GPL-2.0
// What is done when a device appears or changes, for the disks that need no configuration file.
#pragma once

#include "enforce/daemon/event.hpp"
#include "system/disk.hpp"

namespace rondo {

/// Enables Rondo on those of `disks` that were chosen with --permanent and do not run it, and sees to the
/// read-ahead of the others that run it. A failure is logged and left for `status`. False if there was one.
bool welcome_disks(System& system, const std::vector<Disk>& disks, const EventLog& log);

}  // namespace rondo
