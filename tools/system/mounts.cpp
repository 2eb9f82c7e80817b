// SPDX-License-Identifier: GPL-2.0
// Reads /proc/PID/mountinfo.
#include "system/mounts.hpp"

#include <algorithm>

#include "common/text.hpp"

namespace rondo {
namespace {

/// The kernel writes a character that would split a field as \ooo.
std::string without_mount_escapes(std::string_view field) {
    std::string text;
    for (std::size_t at = 0; at < field.size(); ++at) {
        const std::string_view digits = field.substr(at + 1, 3);
        if (field[at] == '\\' && digits.size() == 3 && digits.find_first_not_of("01234567") > 2) {
            text += static_cast<char>(std::stoi(std::string(digits), nullptr, 8));
            at += 3;
        } else {
            text += field[at];
        }
    }
    return text;
}

}  // namespace

bool lies_within(const std::filesystem::path& path, const std::filesystem::path& directory) {
    return std::ranges::mismatch(directory, path).in1 == directory.end();
}

std::vector<Mount> all_mounts(const System& system, const std::string& process) {
    constexpr std::ptrdiff_t point_field = 4;
    const std::string table = system.read("/proc/" + process + "/mountinfo").value_or("");
    std::vector<Mount> mounts;
    for (const std::string_view line : split(table, '\n')) {
        const auto fields = split(line, ' ');
        const auto dash = std::ranges::find(fields, "-");
        if (dash - fields.begin() <= point_field || fields.end() - dash < 3) {
            continue;
        }
        Mount& mount = mounts.emplace_back(Mount{.id = std::string(fields[0]),
                                                 .device = std::string(fields[2]),
                                                 .root = without_mount_escapes(fields[3]),
                                                 .point = without_mount_escapes(fields[point_field]),
                                                 .type = std::string(dash[1]),
                                                 .source = without_mount_escapes(dash[2]),
                                                 .options = {}});
        for (const std::string_view option : split(fields.end() - dash > 3 ? dash[3] : "", ',')) {
            mount.options.push_back(without_mount_escapes(option));
        }
    }
    return mounts;
}

std::optional<Mount> mount_holding(const System& system, const std::filesystem::path& path) {
    std::optional<Mount> best;
    for (const Mount& mount : all_mounts(system)) {
        // Of two mounts on one point, the later hides the earlier.
        if (lies_within(path, mount.point) && (!best || lies_within(mount.point, best->point))) {
            best = mount;
        }
    }
    return best;
}

}  // namespace rondo
