// SPDX-License-Identifier: GPL-2.0
// Finds the mount that holds a path.
#pragma once

#include "system/system.hpp"

namespace rondo {

struct Mount {
    std::filesystem::path point;
    std::string type;
    std::string source;
};

/// `path` is absolute and has no links in it.
std::optional<Mount> mount_holding(const System& system, const std::filesystem::path& path);

}  // namespace rondo
