// SPDX-License-Identifier: GPL-2.0
// Looks owners up in /proc and /sys/fs/cgroup.
#include "system/owners.hpp"

#include <sys/stat.h>

#include <algorithm>

#include "common/quantity.hpp"
#include "common/text.hpp"

namespace rondo {
namespace {

std::filesystem::path process_directory(std::uint64_t process) {
    return "/proc/" + std::to_string(process);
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

std::optional<std::uint64_t> bytes_moved_by(const System& system, std::uint64_t process, bool write) {
    const std::string text = system.read(process_directory(process) / "io").value_or("");
    const auto words = split_words(text);
    const auto key = std::ranges::find(words, write ? "write_bytes:" : "read_bytes:");
    return std::distance(key, words.end()) < 2 ? std::nullopt : std::optional(parse_count(*std::next(key)));
}

}  // namespace rondo
