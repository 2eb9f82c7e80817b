// SPDX-License-Identifier: GPL-2.0
// What the system knows of the processes and cgroups that the kernel names by number.
#pragma once

#include "system/mounts.hpp"
#include "system/reservations.hpp"

namespace rondo {

class OwnerNames {
public:
    explicit OwnerNames(const System& system) : system_(&system) {}

    /// A process's name, or a cgroup's path as in /proc/PID/cgroup. The number, if the owner has gone.
    /// Anyone can choose such a name: it may hold any bytes.
    std::string of(const Owner& owner);

private:
    const System* system_;
    std::map<std::uint64_t, std::string> cgroups_;
};

std::vector<std::uint64_t> all_processes(const System& system);

/// Those of a cgroup and its descendants. `cgroup` is a path from the root of the hierarchy.
std::vector<std::uint64_t> processes_in(const System& system, const std::filesystem::path& cgroup);

bool process_exists(const System& system, std::uint64_t process);

/// These three are empty for a process that has gone, and the second for a thread of the kernel.
std::string program_of(const System& system, std::uint64_t process);
std::vector<std::string> command_line_of(const System& system, std::uint64_t process);
std::filesystem::path cgroup_of(const System& system, std::uint64_t process);

/// Its real user id.
std::uint64_t user_of(const System& system, std::uint64_t process);

/// Takes the id of any thread, as top and htop show them.
std::uint64_t process_of_thread(const System& system, std::uint64_t thread);
/// Zero if it has none, or has gone.
std::uint64_t parent_of(const System& system, std::uint64_t process);

/// What a process has had read from or written to any disk. Only root and its own user may know.
std::optional<std::uint64_t> bytes_moved_by(const System& system, std::uint64_t process, bool write);

/// Whether it has a file of that mount's file system open for this direction, under any path.
bool has_file_open_on(const System& system, std::uint64_t process, const Mount& mount, bool write);

}  // namespace rondo
