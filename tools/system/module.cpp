// SPDX-License-Identifier: GPL-2.0
// Runs modprobe and explains its failures.
#include "system/module.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <sstream>

#include "common/descriptor.hpp"
#include "common/error.hpp"
#include "common/text.hpp"

namespace rondo {
namespace {

/// Not looked for in PATH, which under `su` lacks sbin.
std::string find_modprobe(const System& system) {
    for (const char* path : {"/usr/sbin/modprobe", "/sbin/modprobe", "/usr/bin/modprobe", "/bin/modprobe"}) {
        if (system.exists(path)) {
            return system.locate(path);
        }
    }
    throw Failure(
        "the rondo-iosched module is not loaded and there is no modprobe: install the kmod package");
}

/// What modprobe said, in English, if it failed.
std::optional<std::string> modprobe_complaint(std::string program) {
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) {
        return std::strerror(errno);
    }
    const Descriptor from_child(ends[0]);
    Descriptor to_parent(ends[1]);
    std::string module = "rondo-iosched";
    std::string locale = "LC_ALL=C";
    std::string search = "PATH=/usr/sbin:/usr/bin:/sbin:/bin";
    const std::array<char*, 3> arguments{program.data(), module.data(), nullptr};
    const std::array<char*, 3> environment{locale.data(), search.data(), nullptr};

    posix_spawn_file_actions_t actions;
    ::posix_spawn_file_actions_init(&actions);
    ::posix_spawn_file_actions_adddup2(&actions, to_parent.get(), STDOUT_FILENO);
    ::posix_spawn_file_actions_adddup2(&actions, to_parent.get(), STDERR_FILENO);
    pid_t child = 0;
    const int error =
        ::posix_spawn(&child, program.c_str(), &actions, nullptr, arguments.data(), environment.data());
    ::posix_spawn_file_actions_destroy(&actions);
    to_parent = Descriptor();
    if (error != 0) {
        return fmt::format("cannot run {}: {}", program, std::strerror(error));
    }

    std::string said;
    std::array<char, 512> block{};
    for (ssize_t length = 0; (length = ::read(from_child.get(), block.data(), block.size())) > 0;) {
        said.append(block.data(), static_cast<std::size_t>(length));
    }
    int status = 0;
    const bool succeeded = ::waitpid(child, &status, 0) == child && status == 0;
    return succeeded ? std::nullopt : std::optional(std::string(trimmed(said)));
}

/// The line of a build's log that says most of why it failed.
std::string first_error(const std::string& log) {
    std::istringstream lines(log);
    std::string line;
    while (std::getline(lines, line)) {
        if (line.starts_with("rondo: ") || line.find("error: ") != std::string::npos ||
            line.starts_with("ERROR: ") || line.find("BUILD_EXCLUSIVE") != std::string::npos) {
            return " (" + printable(line) + ")";
        }
    }
    return "";
}

std::string module_remedy(const System& system, const std::string& kernel) {
    const std::string log_file = "/var/log/rondo-dkms/" + kernel + ".log";
    if (const auto log = system.read(log_file)) {
        return fmt::format(
            "DKMS could not build it{}, and {} has the rest. "
            "Install a later Rondo or boot another kernel; until then disks keep their usual scheduler",
            first_error(*log), log_file);
    }
    if (!system.exists("/var/lib/dkms/rondo")) {
        return "install rondo-dkms, or run `make module` and `make install-module`";
    }
    if (!system.exists("/lib/modules/" + kernel + "/build")) {
        return fmt::format("DKMS has no headers to build it with, so install linux-headers-{}", kernel);
    }
    return "run `/usr/src/rondo-*/scripts/dkms-build`";
}

std::string explain_modprobe(const System& system, const std::string& said) {
    const auto mentions = [&](const char* words) { return said.find(words) != std::string::npos; };
    const std::string kernel = system.read("/proc/sys/kernel/osrelease").value_or("this kernel");
    const bool locked_down =
        !system.read("/sys/kernel/security/lockdown").value_or("[none]").starts_with("[none]");
    const std::string build = module_remedy(system, kernel);
    if (mentions("Key was rejected") || mentions("Required key") ||
        (locked_down && mentions("not permitted"))) {
        return "the kernel takes only signed modules (Secure Boot): sign rondo-iosched.ko with the kernel's "
               "sign-file, enrol the key with `mokutil --import` and reboot";
    }
    if (mentions("not found")) {
        return fmt::format("the rondo-iosched module is not installed for {}: {}", kernel, build);
    }
    if (mentions("Exec format") || mentions("Unknown symbol") || mentions("Invalid argument")) {
        return fmt::format("the rondo-iosched module was not built for {}: {}", kernel, build);
    }
    if (system.read("/proc/sys/kernel/modules_disabled") == "1") {
        return "kernel.modules_disabled is set: list rondo-iosched in /etc/modules-load.d/ and reboot";
    }
    return fmt::format("cannot load the rondo-iosched module ({}): `dmesg` has the kernel's reason",
                       printable(said));
}

}  // namespace

bool module_is_loaded(const System& system) {
    return system.exists("/sys/module/rondo_iosched");
}

std::optional<std::string> why_module_is_missing(const System& system) {
    const std::string kernel = system.read("/proc/sys/kernel/osrelease").value_or("");
    const auto index = system.read("/lib/modules/" + kernel + "/modules.dep");
    if (module_is_loaded(system) || !index || index->find("rondo-iosched.ko") != std::string::npos) {
        return std::nullopt;
    }
    return explain_modprobe(system, "not found");
}

void load_module(const System& system) {
    if (const auto complaint = modprobe_complaint(find_modprobe(system))) {
        throw Failure(explain_modprobe(system, *complaint));
    }
}

}  // namespace rondo
