// SPDX-License-Identifier: GPL-2.0
// A disk's present state, as `enable`, `disable` and `status` print it.
#pragma once

#include "rondoctl/command.hpp"
#include "system/disk.hpp"

namespace rondo {

Json disk_json(const Disk& disk);

/// One line with the scheduler and the queue's settings, then a line for each thing that needs attention.
std::string disk_summary(const Disk& disk);

/// A line on what the disk has done under Rondo. Empty under another scheduler.
std::string disk_traffic(const Disk& disk);

/// All counters, and the scheduler's settings. Empty under another scheduler.
std::string disk_details(const Disk& disk);

}  // namespace rondo
