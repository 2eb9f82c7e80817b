// SPDX-License-Identifier: GPL-2.0
// What the daemon says that it has done.
#pragma once

#include <functional>
#include <string>

namespace rondo {

struct DaemonEvent {
    std::string kind;     ///< One word, for programs.
    std::string subject;  ///< A disk, a cgroup or a file.
    std::string text;
};

using EventLog = std::function<void(const DaemonEvent&)>;

}  // namespace rondo
