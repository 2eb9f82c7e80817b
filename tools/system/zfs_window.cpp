// SPDX-License-Identifier: GPL-2.0
// A file in /run/rondo says that the width is Rondo's doing.
#include "system/zfs_window.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/error.hpp"
#include "common/quantity.hpp"
#include "system/find_disk.hpp"
#include "system/layers.hpp"
#include "system/queue_state.hpp"

namespace rondo {
namespace {

constexpr const char* window_file = "/sys/module/zfs/parameters/zfs_vdev_sync_read_max_active";
constexpr const char* window_record = "/run/rondo/zfs/widened";

/// The wide one is half of the fewest tags that `enable` leaves a disk.
constexpr const char *stock_window = "10", *wide_window = "128";
/// Below this, a scan by a thread for each core may fill it.
constexpr std::uint64_t narrow_window = 32;

void set_window(System& system, const std::string& width) {
    if (const std::error_code error = system.write(window_file, width)) {
        throw Failure(fmt::format("ZFS refused {} for {} ({}): run it as root, on the host", width,
                                  window_file, error.message()));
    }
}

}  // namespace

std::optional<std::uint64_t> zfs_window(const Disk& disk) {
    const auto width = disk.system().read(window_file);
    if (!width || !is_in_zfs_pool(disk)) {
        return std::nullopt;
    }
    return parse_count(*width);
}

std::optional<std::string> note_on_zfs_window(const Disk& disk) {
    const std::uint64_t width = zfs_window(disk).value_or(narrow_window);
    if (width >= narrow_window) {
        return std::nullopt;
    }
    return fmt::format("ZFS sends only {} reads at a time, so a scan holds small reads up: {}", width,
                       std::to_string(width) == stock_window
                           ? fmt::format("run `rondoctl enable {}`", disk.name())
                           : fmt::format("write {} to {}", wide_window, window_file));
}

void settle_zfs_window(System& system) {
    const auto width = system.read(window_file);
    const bool wanted = width && std::ranges::any_of(all_disks(system), [](const Disk& disk) {
                            return is_enabled(disk) && is_in_zfs_pool(disk);
                        });
    if (wanted && width == stock_window) {
        // Noted first, so that `disable` also recovers from a kill in between.
        write_state_file(system, window_record, fmt::format("{}\n", wide_window));
        set_window(system, wide_window);
    } else if (const auto ours = system.read(window_record); ours && !wanted) {
        if (width == ours) {
            set_window(system, stock_window);
        }
        write_state_file(system, window_record, "");
    }
}

}  // namespace rondo
