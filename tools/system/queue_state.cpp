// SPDX-License-Identifier: GPL-2.0
// Captures, restores and stores a queue's state.
#include "system/queue_state.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>

#include <array>
#include <cerrno>
#include <cstring>

#include "common/error.hpp"
#include "common/text.hpp"
#include "common/text_file.hpp"
#include "common/toml.hpp"

namespace rondo {
namespace {

constexpr const char* state_directory = "/run/rondo";
constexpr std::array queue_attributes{"nr_requests", "read_ahead_kb", "wbt_lat_usec"};

std::filesystem::path state_file(const Disk& disk) {
    return disk.system().locate(state_directory) / (disk.name() + ".toml");
}

void make_public_directory(const std::filesystem::path& directory, std::error_code& error) {
    if (!std::filesystem::exists(directory, error)) {
        make_public_directory(directory.parent_path(), error);
        if (std::filesystem::create_directory(directory, error)) {
            std::filesystem::permissions(directory, std::filesystem::perms(0755), error);
        }
    }
}

/// Writes only what differs: even an equal value takes wbt_lat_usec out of its automatic mode.
/// A setting that this kernel lacks has nothing to be put back.
void restore_values(const Disk& disk, const std::string& folder, const Attributes& values,
                    std::vector<std::string>& refused) {
    for (const auto& [name, value] : values) {
        if (disk.get(folder + name).value_or(value) == value) {
            continue;
        }
        if (const std::error_code error = disk.set(folder + name, value)) {
            refused.push_back(fmt::format("{}{} = {} ({})", folder, name, printable(value), error.message()));
        }
    }
}

std::string attribute_lines(const Attributes& values) {
    std::string lines;
    for (const auto& [name, value] : values) {
        lines += fmt::format("{} = {}\n", toml_string(name), toml_string(value));
    }
    return lines;
}

Attributes attributes_in(const TomlValue& table) {
    Attributes values;
    for (const TomlValue& entry : table.entries()) {
        entry.require(entry.key().find('/') == std::string::npos, "is not the name of a file");
        values[entry.key()] = entry.text();
    }
    return values;
}

}  // namespace

QueueState capture_state(const Disk& disk) {
    QueueState state{.scheduler = disk.scheduler(), .queue = {}, .tunables = disk.settings()};
    for (const char* name : queue_attributes) {
        if (const auto value = disk.get(name)) {
            state.queue[name] = *value;
        }
    }
    return state;
}

std::vector<std::string> restore_state(const Disk& disk, const QueueState& state) {
    if (disk.scheduler() != state.scheduler) {
        if (const std::error_code error = disk.set("scheduler", state.scheduler)) {
            return {fmt::format("scheduler = {} ({})", printable(state.scheduler), error.message())};
        }
    }
    // One value can reset or limit another (nr_requests and async_depth, strict_guarantees and
    // slice_idle), so only a second pass is final.
    std::vector<std::string> refused;
    for (int pass = 0; pass < 2; ++pass) {
        refused.clear();
        restore_values(disk, "", state.queue, refused);
        restore_values(disk, "iosched/", state.tunables, refused);
    }
    return refused;
}

std::optional<QueueState> saved_state(const Disk& disk) {
    std::error_code ignored;
    if (!std::filesystem::exists(state_file(disk), ignored)) {
        return std::nullopt;
    }
    try {
        const TomlValue file = read_toml(state_file(disk));
        if (file["identity"].text() != disk.identity()) {
            return std::nullopt;
        }
        return QueueState{file["scheduler"].text(), attributes_in(file["queue"]),
                          attributes_in(file["tunables"])};
    } catch (const BadInput& error) {
        throw Failure(
            fmt::format("the saved state of {} is damaged ({}): delete that file, and `rondoctl disable` "
                        "will select the kernel's default",
                        disk.name(), error.what()));
    }
}

void make_state_directory(const System& system, const std::filesystem::path& directory) {
    std::error_code error;
    make_public_directory(system.locate(directory), error);
    if (error) {
        throw Failure(fmt::format("cannot make {} ({}): run it as root, where that is writable",
                                  directory.string(), error.message()));
    }
}

void write_state_file(const System& system, const std::filesystem::path& file, const std::string& text) {
    const std::filesystem::path real = system.locate(file);
    std::error_code error;
    if (text.empty()) {
        std::filesystem::remove(real, error);
    } else {
        make_state_directory(system, file.parent_path());
        write_file_atomically(real, text);
        std::filesystem::permissions(real, std::filesystem::perms(0644), error);
    }
    if (error) {
        throw Failure(fmt::format("cannot change {} ({}): run it as root, where that is writable",
                                  file.string(), error.message()));
    }
}

void require_storable(const System& system, const std::filesystem::path& file) {
    std::filesystem::path directory = file.parent_path();
    while (!system.exists(directory) && directory.has_relative_path()) {
        directory = directory.parent_path();
    }
    if (const std::error_code error = system.check_writable(directory)) {
        throw Failure(
            fmt::format("cannot keep the choice in {} ({}): run it with sudo, where that is writable",
                        file.string(), error.message()));
    }
}

void save_state(const Disk& disk, const QueueState& state) {
    write_state_file(disk.system(), std::filesystem::path(state_directory) / state_file(disk).filename(),
                     fmt::format("# What `rondoctl disable` puts back.\nversion = 1\nidentity = {}\n"
                                 "scheduler = {}\n\n[queue]\n{}\n[tunables]\n{}",
                                 toml_string(disk.identity()), toml_string(state.scheduler),
                                 attribute_lines(state.queue), attribute_lines(state.tunables)));
}

void forget_state(const Disk& disk) {
    std::filesystem::remove(state_file(disk));
}

Descriptor lock_states(const System& system) {
    const auto directory = system.locate(state_directory);
    std::error_code error;
    make_public_directory(directory, error);
    Descriptor lock(::open((directory / "lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600));
    if (!lock || ::flock(lock.get(), LOCK_EX) != 0) {
        throw Failure(fmt::format("cannot keep state in {} ({}): run as root, with a writable /run",
                                  state_directory, error ? error.message() : std::strerror(errno)));
    }
    return lock;
}

}  // namespace rondo
