// SPDX-License-Identifier: GPL-2.0
// Which of the disks beneath a path, or in the machine, Rondo is for.
#pragma once

#include "system/disk.hpp"

namespace rondo {

struct HardDisks {
    std::vector<Disk> disks;
    std::vector<std::string> notes;  ///< What was passed over, and why.
};

/// A device that is named outright is taken whatever it is. Throws as find_backing() does.
HardDisks hard_disks_beneath(System& system, const std::vector<std::string>& names);

HardDisks all_hard_disks(System& system);

/// Whether all_hard_disks() has it.
bool is_hard_disk(const Disk& disk);

/// Whether it rotates and can take Rondo.
bool suits_rondo(const Disk& disk);

}  // namespace rondo
