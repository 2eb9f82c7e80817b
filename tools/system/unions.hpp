// SPDX-License-Identifier: GPL-2.0
// File systems that are made of directories of others: mergerfs and overlayfs.
#pragma once

#include "system/mounts.hpp"

namespace rondo {

/// A pool's branches or an overlay's layers. None for any other mount, or if they cannot be told.
std::vector<std::filesystem::path> directories_beneath(const System& system, const Mount& mount);

}  // namespace rondo
