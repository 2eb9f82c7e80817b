// SPDX-License-Identifier: GPL-2.0
// Runs modprobe and explains its failures.
#include "system/module.hpp"

#include <fmt/format.h>

#include <sstream>

#include "common/error.hpp"
#include "common/text.hpp"
#include "system/program.hpp"

namespace rondo {
namespace {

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
    const auto modprobe = find_program(system, "modprobe");
    if (!modprobe) {
        throw Failure(
            "the rondo-iosched module is not loaded and there is no modprobe: install the kmod package");
    }
    if (const ProgramRun run = run_program({*modprobe, "rondo-iosched"}); !run.succeeded) {
        throw Failure(explain_modprobe(system, run.output));
    }
}

void unload_module(const System& system) {
    if (const auto modprobe = find_program(system, "modprobe")) {
        run_program({*modprobe, "-r", "rondo-iosched"});
    }
}

}  // namespace rondo
