// SPDX-License-Identifier: GPL-2.0
// Runs systemctl and systemd-run, which reach systemd with or without D-Bus.
#include "system/systemd.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "common/error.hpp"
#include "common/text.hpp"
#include "system/owners.hpp"
#include "system/program.hpp"

namespace rondo {
namespace {

std::string systemd_program(const System& system, const std::string& name) {
    if (const auto path = find_program(system, name)) {
        return *path;
    }
    throw Failure(
        fmt::format("systemd runs here, but {} is missing: install it, or reserve for a process", name));
}

}  // namespace

bool runs_systemd(const System& system) {
    return system.exists("/run/systemd/system");
}

std::string unit_around(const std::filesystem::path& cgroup) {
    std::string unit;
    for (const std::filesystem::path& part : cgroup.relative_path()) {
        const auto kind = part.extension();
        if (kind == ".slice" || kind == ".service" || kind == ".scope" || kind == ".mount" ||
            kind == ".socket") {
            // systemd puts an underscore before a name that could be one of the kernel's files.
            unit = part.string().substr(part.string().starts_with('_') ? 1 : 0);
        }
        if (kind != ".slice") {
            break;
        }
    }
    return unit;
}

void request_controllers(const System& system, const std::string& unit, bool memory) {
    std::vector<std::string> command{
        systemd_program(system, "systemctl"), "set-property", "--runtime", "--", unit, "IOAccounting=yes"};
    if (memory) {
        command.emplace_back("MemoryAccounting=yes");
    }
    if (const ProgramRun run = run_program(command); !run.succeeded) {
        throw Failure(
            fmt::format("systemd would not turn on IOAccounting for {} ({}): see `systemctl status`",
                        printable(unit), printable(run.output)));
    }
}

void restart_in_scope(const System& system, const std::string& scope) {
    const std::string runner = systemd_program(system, "systemd-run");
    std::vector<std::string> command{runner,
                                     "--scope",
                                     "--quiet",
                                     "--collect",
                                     "--unit=" + scope,
                                     "--description=rondoctl run",
                                     "--property=IOAccounting=yes",
                                     "--property=MemoryAccounting=yes"};
    // Newer versions would replace $NAME in the user's words.
    if (run_program({runner, "--help"}).output.find("--expand-environment") != std::string::npos) {
        command.emplace_back("--expand-environment=no");
    }
    const auto own = command_line_of(system, static_cast<std::uint64_t>(::getpid()));
    command.insert(command.end(), {"--", std::filesystem::read_symlink(system.locate("/proc/self/exe"))});
    command.insert(command.end(), own.begin() + (own.empty() ? 0 : 1), own.end());
    throw Failure(
        fmt::format("cannot run {} ({}): add --process", runner, become_program(command).message()));
}

}  // namespace rondo
