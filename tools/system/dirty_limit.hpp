// SPDX-License-Identifier: GPL-2.0
// dm-crypt decrypts reads in the queue in which it encrypts writeback, and that stops when its pool of pages
// is used up. A large write then holds every read up for seconds, where no scheduler sees it. The cure that
// needs no passphrase is to keep the dirty data within the pool.
#pragma once

#include "system/file_layers.hpp"

namespace rondo {

/// Limits each encrypted layer that has an enabled disk, and frees those that have none left. A limit that
/// somebody else set stays. Hold lock_states(). Throws Failure.
void settle_dirty_limits(System& system);

/// What settle_dirty_limits() set, if that is still in force.
std::optional<Bytes> dirty_limit(const FileLayer& layer);

/// Whether it needs a limit that the kernel cannot set, as before Linux 6.2.
bool lacks_dirty_limit(const FileLayer& layer);

}  // namespace rondo
