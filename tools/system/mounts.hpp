// SPDX-License-Identifier: GPL-2.0
// The mount table.
#pragma once

#include "system/system.hpp"

namespace rondo {

struct Mount {
    std::string id;
    std::string device;          ///< MAJOR:MINOR, the same for all mounts of one file system.
    std::filesystem::path root;  ///< What it shows of its file system: "/", unless it is a bind mount.
    std::filesystem::path point;
    std::string type;
    std::string source;
    std::vector<std::string> options;  ///< The file system's own.

    /// A program does its I/O, in that program's name.
    bool is_fuse() const { return type.starts_with("fuse") && type != "fusectl"; }
};

/// As the process with this id sees them.
std::vector<Mount> all_mounts(const System& system, const std::string& process = "self");

/// `path` is absolute and has no links in it.
std::optional<Mount> mount_holding(const System& system, const std::filesystem::path& path);

bool lies_within(const std::filesystem::path& path, const std::filesystem::path& directory);

}  // namespace rondo
