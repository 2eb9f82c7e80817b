// SPDX-License-Identifier: GPL-2.0
// The cgroups that own reservations.
#pragma once

#include "system/reservations.hpp"

namespace rondo {

/// Takes system.slice/nvr.service, with or without the mount point before it, or a bare nvr.service.
/// Throws BadInput if there is none.
std::filesystem::path find_cgroup(const System& system, const std::string& name);

Owner cgroup_owner(const System& system, const std::filesystem::path& cgroup);

/// Turns on the controllers without which the cgroup's I/O would not carry its name. Throws Failure.
void prepare_cgroup(System& system, const std::filesystem::path& cgroup, bool write);

/// Moves this process into a new cgroup below /sys/fs/cgroup/rondo/.
std::filesystem::path enter_own_cgroup(System& system);

/// Removes those whose processes have all ended.
void remove_spent_cgroups(const System& system);

}  // namespace rondo
