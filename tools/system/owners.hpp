// SPDX-License-Identifier: GPL-2.0
// What the system knows of the processes and cgroups that the kernel names by number.
#pragma once

#include "system/reservations.hpp"

namespace rondo {

class OwnerNames {
public:
    explicit OwnerNames(const System& system) : system_(&system) {}

    /// A process's name, or a cgroup's path as in /proc/PID/cgroup. The number, if the owner has gone.
    /// Anyone can choose such a name: it may hold any bytes.
    std::string of(const Owner& owner);

private:
    void find_cgroups();

    const System* system_;
    std::map<std::uint64_t, std::string> cgroups_;
};

bool process_exists(const System& system, std::uint64_t process);

/// Takes the id of any thread, as top and htop show them.
std::uint64_t process_of_thread(const System& system, std::uint64_t thread);

/// What a process has had read from or written to any disk. Only root and its own user may know.
std::optional<std::uint64_t> bytes_moved_by(const System& system, std::uint64_t process, bool write);

}  // namespace rondo
