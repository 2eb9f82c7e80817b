// SPDX-License-Identifier: GPL-2.0
// The cgroups that own reservations.
#pragma once

#include "system/reservations.hpp"

namespace rondo {

/// The directory of a cgroup that is given as /proc/PID/cgroup gives it, from the root of the hierarchy.
std::filesystem::path cgroup_directory(const std::filesystem::path& cgroup);

/// `top` and all below it, given in that way.
std::vector<std::filesystem::path> all_cgroups(const System& system, const std::filesystem::path& top = "/");

/// Takes system.slice/nvr.service, with or without the mount point before it, or a bare nvr.service.
/// Throws BadInput if there is none.
std::filesystem::path find_cgroup(const System& system, const std::string& name);

Owner cgroup_owner(const System& system, const std::filesystem::path& cgroup);

/// The first missing controller of those without which the cgroup's I/O does not carry its name.
std::optional<std::string> missing_controller(const System& system, const std::filesystem::path& cgroup,
                                              bool write);

/// Turns those on, or has systemd do so. Throws Failure.
void prepare_cgroup(System& system, const std::filesystem::path& cgroup, bool write);

/// Moves this process into a new cgroup. Under systemd that is a scope, in which the program starts again
/// from its beginning; the call returns in that second run.
std::filesystem::path enter_own_cgroup(System& system);

/// Removes those whose processes have all ended.
void remove_spent_cgroups(const System& system);

}  // namespace rondo
