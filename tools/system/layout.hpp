// SPDX-License-Identifier: GPL-2.0
// How a stream on a file system, LVM, dm-crypt or md comes to lie on the disks beneath it.
#pragma once

#include "system/disk.hpp"

namespace rondo {

struct Member {
    Disk disk;
    double share = 1;  ///< The most of the stream's rate that this disk may have to carry.
};

struct Layout {
    std::string device;  ///< The kernel's name for the topmost device.
    std::vector<Member> members;
};

/// Takes what find_backing() does. Throws Failure where I/O in this direction would reach the disks
/// without its owner's tag. SSDs beside hard disks are left out, unless they run Rondo.
Layout find_layout(System& system, const std::string& name, bool write);

/// Follows the reason why no reservation can reach some I/O.
constexpr const char* protected_instead =
    "`rondoctl enable` alone still protects such streams, as Rondo recognises them by how they move";

}  // namespace rondo
