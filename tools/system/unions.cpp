// SPDX-License-Identifier: GPL-2.0
// Asks mergerfs for its branches, and reads an overlay's options.
#include "system/unions.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <utility>

#include "common/text.hpp"
#include "system/owners.hpp"

namespace rondo {
namespace {

using Directories = std::vector<std::filesystem::path>;

/// A list such as a:b, in which a backslash makes a colon part of a name.
void add_overlay_layers(std::string_view list, Directories& layers) {
    std::string layer;
    for (std::size_t at = 0; at <= list.size(); ++at) {
        if (at < list.size() && list[at] != ':') {
            layer += list[list[at] == '\\' && at + 1 < list.size() ? ++at : at];
        } else if (!layer.empty()) {
            layers.emplace_back(std::exchange(layer, ""));
        }
    }
}

Directories overlay_layers(const Mount& mount) {
    Directories layers;
    for (const std::string& option : mount.options) {
        const std::string key = option.substr(0, option.find('=') + 1);
        if (key == "lowerdir=" || key == "upperdir=") {
            add_overlay_layers(std::string_view(option).substr(key.size()), layers);
        } else if (key == "lowerdir+=" || key == "datadir+=") {
            layers.emplace_back(option.substr(key.size()));
        }
    }
    return layers;
}

Directories matching_directories(const System& system, const std::filesystem::path& pattern) {
    Directories found{pattern.root_path()};
    for (const std::filesystem::path& part : pattern.relative_path()) {
        Directories next;
        for (const std::filesystem::path& directory : found) {
            for (const std::string& name :
                 part.empty() ? std::vector<std::string>{""} : system.list(directory)) {
                if (::fnmatch(part.c_str(), name.c_str(), FNM_PERIOD) == 0) {
                    next.push_back(directory / name);
                }
            }
        }
        found = std::move(next);
    }
    return found;
}

/// A list such as /a=RW:/b=NC,4G:/c.
Directories branches_in(std::string_view list) {
    Directories branches;
    for (const std::string_view branch : split(list, ':')) {
        const auto mode = std::min({branch.rfind("=RW"), branch.rfind("=RO"), branch.rfind("=NC")});
        branches.emplace_back(branch.substr(0, mode));
    }
    return branches;
}

/// With xattr=nosys mergerfs answers no questions, but its command line has the branches that it began with.
Directories branches_at_start(const System& system, const std::filesystem::path& point) {
    Directories branches;
    for (const std::uint64_t process : all_processes(system)) {
        if (program_of(system, process).find("mergerfs") == std::string::npos) {
            continue;
        }
        const auto words = command_line_of(system, process);
        const auto is_point = [&](const std::string& word) { return system.resolve(word) == point; };
        if (std::ranges::none_of(words, is_point)) {
            continue;
        }
        const auto list = std::find_if(words.begin() + 1, words.end(),
                                       [](const std::string& word) { return word.starts_with('/'); });
        for (const auto& pattern :
             list == words.end() || is_point(*list) ? Directories() : branches_in(*list)) {
            std::ranges::copy(matching_directories(system, pattern), std::back_inserter(branches));
        }
    }
    return branches;
}

Directories pool_branches(const System& system, const Mount& mount) {
    // Only a mount of the whole pool has the control file.
    for (const Mount& whole : all_mounts(system)) {
        if (whole.device != mount.device || whole.root != "/") {
            continue;
        }
        if (const auto list = system.attribute(whole.point / ".mergerfs", "user.mergerfs.branches")) {
            return branches_in(*list);
        }
        if (Directories branches = branches_at_start(system, whole.point); !branches.empty()) {
            return branches;
        }
    }
    return {};
}

}  // namespace

Directories directories_beneath(const System& system, const Mount& mount) {
    if (mount.type == "overlay") {
        return overlay_layers(mount);
    }
    return mount.type == "fuse.mergerfs" ? pool_branches(system, mount) : Directories();
}

}  // namespace rondo
