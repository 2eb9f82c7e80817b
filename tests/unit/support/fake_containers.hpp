// SPDX-License-Identifier: GPL-2.0
// Cgroups and containers as Podman and systemd leave them, in a FakeKernel's tree.
#pragma once

#include <fmt/format.h>

#include "support/fake_kernel.hpp"

namespace rondo::test {

inline void add_cgroup(const FakeKernel& kernel, const std::filesystem::path& cgroup,
                       const std::string& controllers = "io memory") {
    kernel.create("sys/fs/cgroup" / cgroup / "cgroup.controllers", controllers);
    kernel.create("sys/fs/cgroup" / cgroup / "cgroup.procs", "");
    if (!cgroup.empty() && !kernel.exists("/sys/fs/cgroup" / cgroup.parent_path() / "cgroup.procs")) {
        add_cgroup(kernel, cgroup.parent_path());
    }
}

/// Its id is 64 times `digit`. Returns its cgroup.
inline std::string start_podman_container(const FakeKernel& kernel, const std::string& name, char digit,
                                          int user = 0) {
    const std::string id(64, digit);
    const std::string slice = user == 0 ? "machine.slice" : fmt::format("user.slice/user@{}.service", user);
    const std::string monitor = fmt::format("proc/{}/", 1000 + digit);
    add_cgroup(kernel, slice + "/libpod-conmon-" + id + ".scope");
    add_cgroup(kernel, slice + "/libpod-" + id + ".scope");
    kernel.create(monitor + "comm", "conmon\n");
    kernel.create(monitor + "status", fmt::format("Uid:\t{0}\t{0}\n", user));
    kernel.create(monitor + "cmdline", fmt::format("conmon{0}-c{0}{1}{0}-n{0}{2}{0}", '\0', id, name));
    return "/sys/fs/cgroup/" + slice + "/libpod-" + id + ".scope";
}

}  // namespace rondo::test
