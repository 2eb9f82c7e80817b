// SPDX-License-Identifier: GPL-2.0
// What a good configuration names, and this machine does not have.
#pragma once

#include "enforce/daemon/config.hpp"

namespace rondo {

/// They are only warnings, since a disk may be plugged in and a service started later.
std::vector<std::string> configuration_warnings(System& system, const DaemonConfig& config);

}  // namespace rondo
