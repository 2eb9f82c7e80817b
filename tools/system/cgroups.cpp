// SPDX-License-Identifier: GPL-2.0
// Finds, prepares, makes and removes cgroups of the unified hierarchy.
#include "system/cgroups.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <ctime>

#include "common/error.hpp"
#include "common/text.hpp"
#include "system/layout.hpp"
#include "system/owners.hpp"
#include "system/systemd.hpp"

namespace rondo {
namespace {

constexpr const char* cgroup_mount = "/sys/fs/cgroup";
constexpr const char* commands_cgroup = "/sys/fs/cgroup/rondo";

void require_unified_cgroups(const System& system) {
    if (!system.exists(std::filesystem::path(cgroup_mount) / "cgroup.controllers")) {
        throw Failure("cgroup v2 is not mounted on /sys/fs/cgroup: boot with it, or reserve for a process");
    }
}

bool has_controller(const System& system, const std::filesystem::path& cgroup, std::string_view controller) {
    const std::string present = system.read(cgroup / "cgroup.controllers").value_or("");
    return std::ranges::count(split_words(present), controller) != 0;
}

std::string unit_of_directory(const std::filesystem::path& cgroup) {
    return unit_around(cgroup.lexically_relative(cgroup_mount));
}

void enable_controller(System& system, const std::filesystem::path& cgroup, const std::string& controller) {
    if (has_controller(system, cgroup, controller)) {
        return;
    }
    if (cgroup == cgroup_mount) {
        throw Failure(fmt::format(
            "cgroup v2 has no {} controller here: boot with it, or reserve for a process", controller));
    }
    const auto parent = cgroup.parent_path();
    enable_controller(system, parent, controller);
    if (runs_systemd(system)) {
        // Below a user's manager, the io controller would also let that user make any I/O real-time.
        if (const std::string unit = unit_of_directory(cgroup); !unit.empty()) {
            throw Failure(
                fmt::format("{0} has no {1} controller, and what lies within {2} is not for Rondo to "
                            "change: reserve for {2} itself, or for a process",
                            printable(cgroup.string()), controller, printable(unit)));
        }
        // The root offers a controller to all of its children once any unit has a use for it.
        if (parent == cgroup_mount) {
            request_controllers(system, "system.slice", controller == "memory");
            return;
        }
    }
    if (const auto error = system.write(parent / "cgroup.subtree_control", "+" + controller)) {
        throw Failure(
            fmt::format("cannot turn on the {} controller below {} ({}): reserve for that cgroup "
                        "instead, or for a process",
                        controller, printable(parent.string()), error.message()));
    }
}

}  // namespace

std::filesystem::path cgroup_directory(const std::filesystem::path& cgroup) {
    return cgroup_mount / cgroup.relative_path();
}

/// Cgroups come and go meanwhile, so an error skips one directory and no more.
std::vector<std::filesystem::path> all_cgroups(const System& system, const std::filesystem::path& top) {
    std::vector<std::filesystem::path> found{top};
    for (std::size_t next = 0; next < found.size(); ++next) {
        std::error_code error;
        for (std::filesystem::directory_iterator entry(system.locate(cgroup_directory(found[next])), error),
             end;
             entry != end; entry.increment(error)) {
            if (!entry->is_symlink(error) && entry->is_directory(error)) {
                found.push_back(found[next] / entry->path().filename());
            }
        }
    }
    return found;
}

std::filesystem::path find_cgroup(const System& system, const std::string& name) {
    require_unified_cgroups(system);
    if (const auto unit = std::filesystem::path(name).stem();
        unit == "nfs-server" || unit == "nfs-kernel-server") {
        throw Failure(
            fmt::format("the NFS server's threads are the kernel's, so none of its I/O is in the name of "
                        "{}. {}",
                        printable(name), protected_instead));
    }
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
    // A unit's name is unique among the system's, whichever slice it is in.
    if (!below.has_parent_path() && !unit_around(below).empty()) {
        for (const std::filesystem::path& cgroup : all_cgroups(system)) {
            if (cgroup.filename() == below && unit_around(cgroup) == below) {
                return cgroup_directory(cgroup);
            }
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

/// Writeback finds the owner of a dirty page through the memory controller.
std::optional<std::string> missing_controller(const System& system, const std::filesystem::path& cgroup,
                                              bool write) {
    if (!has_controller(system, cgroup, "io")) {
        return "io";
    }
    return write && !has_controller(system, cgroup, "memory") ? std::optional("memory") : std::nullopt;
}

void prepare_cgroup(System& system, const std::filesystem::path& cgroup, bool write) {
    // Also if they are on already, which may be for the sake of a neighbour that will stop.
    if (const std::string unit = unit_of_directory(cgroup);
        runs_systemd(system) && !unit.empty() && (cgroup.filename() == unit || !unit.starts_with("user@"))) {
        request_controllers(system, unit, write);
    }
    enable_controller(system, cgroup, "io");
    if (write) {
        enable_controller(system, cgroup, "memory");
    }
}

std::filesystem::path enter_own_cgroup(System& system) {
    require_unified_cgroups(system);
    const std::string self = std::to_string(::getpid());
    if (runs_systemd(system)) {
        // An earlier command of this id may have left children behind, so the name has the time too.
        const std::filesystem::path own = cgroup_of(system, static_cast<std::uint64_t>(::getpid()));
        if (!own.filename().string().starts_with("rondo-run-" + self + "-")) {
            restart_in_scope(system, fmt::format("rondo-run-{}-{}.scope", self, std::time(nullptr)));
        }
        return cgroup_directory(own);
    }
    remove_spent_cgroups(system);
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
