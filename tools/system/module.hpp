// SPDX-License-Identifier: GPL-2.0
// Loads the scheduler's kernel module.
#pragma once

#include "system/system.hpp"

namespace rondo {

bool module_is_loaded(const System& system);

/// The cause and the remedy, if the running kernel has no such module to load.
std::optional<std::string> why_module_is_missing(const System& system);

/// Runs the modprobe that is below the system's root. Throws Failure with the cause and the remedy.
void load_module(const System& system);

/// It stays if a disk still uses it.
void unload_module(const System& system);

}  // namespace rondo
