// SPDX-License-Identifier: GPL-2.0
// Asks ZFS which devices a pool is made of, since sysfs does not show it.
#pragma once

#include "system/system.hpp"

namespace rondo {

/// The paths of the block devices beneath `dataset`, such as tank/films. Throws Failure if ZFS will not say.
std::vector<std::string> devices_of_dataset(const System& system, const std::string& dataset);

}  // namespace rondo
