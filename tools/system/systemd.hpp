// SPDX-License-Identifier: GPL-2.0
// Where systemd runs it owns the cgroup tree, so it is asked for what is needed there.
#pragma once

#include "system/system.hpp"

namespace rondo {

bool runs_systemd(const System& system);

/// The system's unit that is, or holds, the cgroup with this path from the root. Empty for a tree that
/// something else has made beside systemd's.
std::string unit_around(const std::filesystem::path& cgroup);

/// Has systemd keep the io controller on for the unit, and the memory controller if asked, until the next
/// boot. Throws Failure.
void request_controllers(const System& system, const std::string& unit, bool memory);

/// Starts this process's own command line again, under the same id, in a new scope. Throws Failure.
[[noreturn]] void restart_in_scope(const System& system, const std::string& scope);

}  // namespace rondo
