// SPDX-License-Identifier: GPL-2.0
// Looks owners up in /proc and /sys/fs/cgroup.
#include "system/owners.hpp"

#include <sys/stat.h>

#include "common/quantity.hpp"
#include "common/text.hpp"

namespace rondo {
namespace {

std::filesystem::path process_directory(std::uint64_t process) {
    return "/proc/" + std::to_string(process);
}

/// The number on the line that starts with `key`.
std::optional<std::uint64_t> number_in(const System& system, const std::filesystem::path& file,
                                       std::string_view key) {
    const std::string text = system.read(file).value_or("");
    for (const std::string_view line : split(text, '\n')) {
        if (line.starts_with(key)) {
            return parse_count(trimmed(line.substr(key.size())));
        }
    }
    return std::nullopt;
}

}  // namespace

/// Cgroups come and go meanwhile, so an error skips one directory and no more.
void OwnerNames::find_cgroups() {
    const std::filesystem::path mount = system_->locate("/sys/fs/cgroup");
    for (std::vector<std::filesystem::path> left{"/"}; !left.empty();) {
        const std::filesystem::path name = std::move(left.back());
        left.pop_back();
        struct stat status {};
        if (::stat((mount / name.relative_path()).c_str(), &status) == 0) {
            cgroups_[status.st_ino] = name;
        }
        std::error_code error;
        for (std::filesystem::directory_iterator entry(mount / name.relative_path(), error), end;
             entry != end; entry.increment(error)) {
            if (!entry->is_symlink(error) && entry->is_directory(error)) {
                left.push_back(name / entry->path().filename());
            }
        }
    }
}

std::string OwnerNames::of(const Owner& owner) {
    const std::string number = std::to_string(owner.number);
    if (owner.kind == Owner::Kind::process) {
        return system_->read(process_directory(owner.number) / "comm").value_or(number);
    }
    if (!cgroups_.contains(owner.number)) {
        find_cgroups();
    }
    return cgroups_.try_emplace(owner.number, number).first->second;
}

bool process_exists(const System& system, std::uint64_t process) {
    return system.exists(process_directory(process));
}

std::uint64_t process_of_thread(const System& system, std::uint64_t thread) {
    return number_in(system, process_directory(thread) / "status", "Tgid:").value_or(thread);
}

std::optional<std::uint64_t> bytes_moved_by(const System& system, std::uint64_t process, bool write) {
    return number_in(system, process_directory(process) / "io", write ? "write_bytes:" : "read_bytes:");
}

}  // namespace rondo
