// SPDX-License-Identifier: GPL-2.0
// Looks owners up in /proc and /sys/fs/cgroup.
#include "system/owners.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <cstdlib>

#include "common/quantity.hpp"
#include "common/text.hpp"
#include "system/cgroups.hpp"

namespace rondo {
namespace {

std::filesystem::path process_directory(std::uint64_t process) {
    return "/proc/" + std::to_string(process);
}

/// The first number on the line that starts with `key`.
std::optional<std::uint64_t> number_in(const System& system, const std::filesystem::path& file,
                                       std::string_view key, int base = 10) {
    const std::string text = system.read(file).value_or("");
    for (const std::string_view line : split(text, '\n')) {
        if (line.starts_with(key)) {
            return std::strtoull(std::string(line.substr(key.size())).c_str(), nullptr, base);
        }
    }
    return std::nullopt;
}

}  // namespace

std::string OwnerNames::of(const Owner& owner) {
    const std::string number = std::to_string(owner.number);
    if (owner.kind == Owner::Kind::process) {
        return system_->read(process_directory(owner.number) / "comm").value_or(number);
    }
    if (!cgroups_.contains(owner.number)) {
        for (const std::filesystem::path& cgroup : all_cgroups(*system_)) {
            struct stat status {};
            if (::stat(system_->locate(cgroup_directory(cgroup)).c_str(), &status) == 0) {
                cgroups_[status.st_ino] = cgroup;
            }
        }
    }
    return cgroups_.try_emplace(owner.number, number).first->second;
}

std::vector<std::uint64_t> all_processes(const System& system) {
    std::vector<std::uint64_t> processes;
    for (const std::string& name : system.list("/proc")) {
        if (const std::uint64_t process = std::strtoull(name.c_str(), nullptr, 10)) {
            processes.push_back(process);
        }
    }
    return processes;
}

std::vector<std::uint64_t> processes_in(const System& system, const std::filesystem::path& cgroup) {
    std::vector<std::uint64_t> processes;
    for (const std::filesystem::path& each : all_cgroups(system, cgroup)) {
        const std::string list = system.read(cgroup_directory(each) / "cgroup.procs").value_or("");
        std::ranges::transform(split_words(list), std::back_inserter(processes),
                               [](std::string_view word) { return parse_count(word); });
    }
    return processes;
}

std::string program_of(const System& system, std::uint64_t process) {
    return system.read(process_directory(process) / "comm").value_or("");
}

std::vector<std::string> command_line_of(const System& system, std::uint64_t process) {
    const std::string line = system.read(process_directory(process) / "cmdline").value_or("");
    const auto words = split(line, '\0');
    // Each word ends with a zero, so the last piece is none.
    return {words.begin(), words.end() - (words.empty() || !words.back().empty() ? 0 : 1)};
}

std::filesystem::path cgroup_of(const System& system, std::uint64_t process) {
    constexpr std::string_view unified = "0::";
    const std::string lines = system.read(process_directory(process) / "cgroup").value_or("");
    for (const std::string_view line : split(lines, '\n')) {
        if (line.starts_with(unified)) {
            return line.substr(unified.size());
        }
    }
    return {};
}

std::uint64_t user_of(const System& system, std::uint64_t process) {
    return number_in(system, process_directory(process) / "status", "Uid:").value_or(UINT64_MAX);
}

bool process_exists(const System& system, std::uint64_t process) {
    return system.exists(process_directory(process));
}

std::uint64_t process_of_thread(const System& system, std::uint64_t thread) {
    return number_in(system, process_directory(thread) / "status", "Tgid:").value_or(thread);
}

std::uint64_t parent_of(const System& system, std::uint64_t process) {
    return number_in(system, process_directory(process) / "status", "PPid:").value_or(0);
}

std::optional<std::uint64_t> bytes_moved_by(const System& system, std::uint64_t process, bool write) {
    return number_in(system, process_directory(process) / "io", write ? "write_bytes:" : "read_bytes:");
}

/// It does not look at the files themselves, which would wait for their file system.
bool has_file_open_on(const System& system, std::uint64_t process, const Mount& mount, bool write) {
    std::vector<Mount> views = all_mounts(system, std::to_string(process));
    std::erase_if(views, [&](const Mount& view) { return view.device != mount.device; });
    const auto files = process_directory(process) / "fdinfo";
    return !views.empty() && std::ranges::any_of(system.list(files), [&](const std::string& file) {
        const std::string id = std::to_string(number_in(system, files / file, "mnt_id:").value_or(0));
        if (std::ranges::count(views, id, &Mount::id) == 0) {
            return false;
        }
        const std::uint64_t flags = number_in(system, files / file, "flags:", 8).value_or(O_PATH);
        return (flags & (O_DIRECTORY | O_PATH)) == 0 && (flags & O_ACCMODE) != (write ? O_RDONLY : O_WRONLY);
    });
}

}  // namespace rondo
