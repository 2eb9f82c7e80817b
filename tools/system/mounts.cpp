// SPDX-License-Identifier: GPL-2.0
// Reads /proc/self/mountinfo.
#include "system/mounts.hpp"

#include <algorithm>

#include "common/text.hpp"

namespace rondo {
namespace {

std::string without_mount_escapes(std::string_view field) {
    std::string text(field);
    text = replace_all(replace_all(text, "\\040", " "), "\\011", "\t");
    return replace_all(replace_all(text, "\\012", "\n"), "\\134", "\\");
}

bool lies_within(const std::filesystem::path& path, const std::filesystem::path& directory) {
    return std::ranges::mismatch(directory, path).in1 == directory.end();
}

}  // namespace

std::optional<Mount> mount_holding(const System& system, const std::filesystem::path& path) {
    constexpr std::ptrdiff_t point_field = 4;
    const std::string table = system.read("/proc/self/mountinfo").value_or("");
    std::optional<Mount> best;
    for (const std::string_view line : split(table, '\n')) {
        const auto fields = split(line, ' ');
        const auto dash = std::ranges::find(fields, "-");
        if (dash - fields.begin() <= point_field || fields.end() - dash < 3) {
            continue;
        }
        const Mount mount{without_mount_escapes(fields[point_field]), std::string(dash[1]),
                          without_mount_escapes(dash[2])};
        // Of two mounts on one point, the later hides the earlier.
        if (lies_within(path, mount.point) && (!best || lies_within(mount.point, best->point))) {
            best = mount;
        }
    }
    return best;
}

}  // namespace rondo
