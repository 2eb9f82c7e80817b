// SPDX-License-Identifier: GPL-2.0
// Finds, prepares, makes and removes cgroups of the unified hierarchy.
#include "system/cgroups.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "common/error.hpp"
#include "common/text.hpp"

namespace rondo {
namespace {

constexpr const char* cgroup_mount = "/sys/fs/cgroup";
constexpr const char* commands_cgroup = "/sys/fs/cgroup/rondo";

void require_unified_cgroups(const System& system) {
    if (!system.exists(std::filesystem::path(cgroup_mount) / "cgroup.controllers")) {
        throw Failure("cgroup v2 is not mounted on /sys/fs/cgroup: boot with it, or reserve for a process");
    }
}

void enable_controller(System& system, const std::filesystem::path& cgroup, const std::string& controller) {
    const std::string present = system.read(cgroup / "cgroup.controllers").value_or("");
    if (std::ranges::count(split_words(present), controller) != 0) {
        return;
    }
    if (cgroup == cgroup_mount) {
        throw Failure(fmt::format(
            "cgroup v2 has no {} controller here: boot with it, or reserve for a process", controller));
    }
    const auto parent = cgroup.parent_path();
    enable_controller(system, parent, controller);
    if (const auto error = system.write(parent / "cgroup.subtree_control", "+" + controller)) {
        throw Failure(
            fmt::format("cannot turn on the {} controller below {} ({}): reserve for that cgroup "
                        "instead, or for a process",
                        controller, printable(parent.string()), error.message()));
    }
}

}  // namespace

std::filesystem::path find_cgroup(const System& system, const std::string& name) {
    require_unified_cgroups(system);
    const std::filesystem::path mount = cgroup_mount;
    const auto below =
        std::filesystem::path(name.starts_with(cgroup_mount) ? name.substr(mount.string().size()) : name)
            .relative_path();
    for (const auto& candidate : {mount / below, mount / "system.slice" / below}) {
        const auto real = system.resolve(candidate);
        if (!name.empty() && real && real->string().starts_with(cgroup_mount) &&
            system.exists(*real / "cgroup.procs")) {
            return *real;
        }
    }
    throw BadInput(
        fmt::format("there is no cgroup {}: name one below /sys/fs/cgroup, or a running service, as in "
                    "jellyfin.service",
                    in_quotes(name)));
}

Owner cgroup_owner(const System& system, const std::filesystem::path& cgroup) {
    struct stat status {};
    if (::stat(system.locate(cgroup).c_str(), &status) != 0) {
        throw BadInput(
            fmt::format("the cgroup {} has gone: start its service first", in_quotes(cgroup.string())));
    }
    return {Owner::Kind::cgroup, status.st_ino};
}

void prepare_cgroup(System& system, const std::filesystem::path& cgroup, bool write) {
    enable_controller(system, cgroup, "io");
    // Writeback finds the owner of a dirty page through the memory controller.
    if (write) {
        enable_controller(system, cgroup, "memory");
    }
}

std::filesystem::path enter_own_cgroup(System& system) {
    require_unified_cgroups(system);
    remove_spent_cgroups(system);
    const std::string self = std::to_string(::getpid());
    // An earlier command of this id may have left children behind.
    auto cgroup = std::filesystem::path(commands_cgroup) / ("run-" + self);
    if (system.read("/proc/self/cgroup").value_or("").ends_with("/rondo/run-" + self)) {
        return cgroup;  // One `run` started another, to reserve on a second disk or in the other direction.
    }
    while (system.exists(cgroup)) {
        cgroup += "+";
    }
    std::error_code error;
    std::filesystem::create_directories(system.locate(cgroup), error);
    if (!error) {
        error = system.write(cgroup / "cgroup.procs", self);
    }
    if (error) {
        throw Failure(fmt::format("cannot enter a new cgroup, {} ({}): run it on the host, or add --process",
                                  cgroup.string(), error.message()));
    }
    return cgroup;
}

void remove_spent_cgroups(const System& system) {
    for (const std::string& name : system.list(commands_cgroup)) {
        // One whose maker lives may be about to be entered. The kernel keeps any that has a process.
        if (name.starts_with("run-") && !system.exists("/proc/" + replace_all(name.substr(4), "+", ""))) {
            ::rmdir(system.locate(std::filesystem::path(commands_cgroup) / name).c_str());
        }
    }
}

}  // namespace rondo
