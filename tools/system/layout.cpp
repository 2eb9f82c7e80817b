// SPDX-License-Identifier: GPL-2.0
// Shares a rate out, layer by layer, by what md and device-mapper say of themselves.
#include "system/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "common/error.hpp"
#include "common/text.hpp"
#include "system/find_disk.hpp"
#include "system/hard_disks.hpp"

namespace rondo {
namespace {

/// What one layer does with a stream.
struct Spread {
    double share = 1;      ///< For each device below it.
    bool at_once = false;  ///< They all work together, so two on one disk add up.
};

using Shares = std::map<std::string, double>;

[[noreturn]] void refuse_untagged(const std::string& device, const char* why) {
    throw Failure(
        fmt::format("writes to {} reach its disks without their owner's tag, because {}: Rondo can promise "
                    "them nothing; record to a plain, striped or mirrored volume to reserve. {}",
                    printable(device), why, protected_instead));
}

/// `level` is md's word, such as raid1, or device-mapper's, such as raid5_ls.
Spread raid_spread(const std::string& device, std::string_view level, double devices, double copies,
                   bool write) {
    if (level.starts_with("raid0")) {
        return {1 / devices, true};
    }
    if (level.starts_with("raid10")) {
        return {std::min(copies / devices, 1.0), true};
    }
    if (level.starts_with("raid4") || level.starts_with("raid5") || level.starts_with("raid6")) {
        if (write) {
            refuse_untagged(device, "a parity array writes whole stripes on its own behalf");
        }
        return {1 / std::max(devices - (level.starts_with("raid6") ? 2 : 1), 1.0), true};
    }
    // A mirror's reader stays with one copy, and a linear volume's with one part, but it may be any.
    return {1, write && level.starts_with("raid1")};
}

Spread md_spread(const System& system, const std::filesystem::path& directory, bool write) {
    const auto number = [&](const char* file) {
        return std::strtoul(system.read(directory / "md" / file).value_or("").c_str(), nullptr, 10);
    };
    const std::string level = system.read(directory / "md/level").value_or("");
    if (number("degraded") > 0 && level != "raid1" && level != "raid10") {
        throw Failure(
            fmt::format("{} is degraded, so it reads and rebuilds stripes on its own behalf: Rondo can "
                        "promise nothing until it is repaired",
                        directory.filename().string()));
    }
    // RAID-10 keeps its near and its far copies in the two low bytes of the layout.
    const auto copies = std::max((number("layout") & 0xff) * (number("layout") >> 8 & 0xff), 2UL);
    return raid_spread(directory.filename(), level, static_cast<double>(std::max(number("raid_disks"), 1UL)),
                       static_cast<double>(copies), write);
}

/// A volume may have segments of several kinds, and the stream may be in any.
Spread mapper_spread(const System& system, const std::string& name, bool write) {
    std::optional<Spread> widest;
    for (const auto& [type, status] : system.mapper_targets(name)) {
        const auto words = split_words(status);
        const auto count = [&words](std::size_t at) {
            return at < words.size() ? std::max(std::atof(std::string(words[at]).c_str()), 1.0) : 1.0;
        };
        Spread spread;
        if (write && (type == "integrity" || type == "writecache" || type == "vdo")) {
            refuse_untagged(name, "device-mapper writes a copy on its own behalf");
        } else if (type == "striped") {
            spread = {1 / count(0), true};
        } else if (type == "raid" && !words.empty()) {
            // Each image has a metadata volume on its disk, which must not count a second time.
            spread.share = raid_spread(name, words[0], count(1), 2, write).share;
        }
        if (!widest || spread.share > widest->share) {
            widest = spread;
        }
    }
    return widest.value_or(Spread());
}

Shares shares_below(System& system, const std::string& device, bool write) {
    const std::filesystem::path directory = whole_device(system, device);
    const auto below = system.list(directory / "slaves");
    if (below.empty() || Disk(system, directory.filename()).takes_scheduler()) {
        return {{directory.filename(), 1}};
    }
    Spread spread;
    if (const auto name = system.read(directory / "dm/name")) {
        spread = mapper_spread(system, *name, write);
    } else if (system.exists(directory / "md")) {
        spread = md_spread(system, directory, write);
    }
    Shares shares;
    for (const std::string& member : below) {
        if (system.read(directory / "md" / ("dev-" + member) / "slot") == "none") {
            continue;  // A spare.
        }
        for (const auto& [disk, share] : shares_below(system, member, write)) {
            const double part = share * spread.share;
            shares[disk] = spread.at_once ? shares[disk] + part : std::max(shares[disk], part);
        }
    }
    return shares;
}

void refuse_btrfs_parity(const System& system, const std::string& device) {
    for (const std::string& id : system.list("/sys/fs/btrfs")) {
        const std::filesystem::path volume = "/sys/fs/btrfs/" + id;
        if (system.exists(volume / "devices" / device) && (system.exists(volume / "allocation/data/raid5") ||
                                                           system.exists(volume / "allocation/data/raid6"))) {
            refuse_untagged("this btrfs", "its parity profile writes whole stripes on its own behalf");
        }
    }
}

}  // namespace

Layout find_layout(System& system, const std::string& name, bool write) {
    const Backing backing = find_backing(system, name);
    if (!backing.relay.empty()) {
        throw Failure(
            fmt::format("{} is on {}, whose own threads do the I/O, so a reservation would reach none of it: "
                        "to promise a rate, have the program use a file system {}, and reserve there. {}",
                        in_quotes(name), printable(backing.relay),
                        backing.relay == "zfs" ? "such as ext4 or XFS" : "beneath it", protected_instead));
    }
    // btrfs may keep a whole file on any of its devices, and an overlay in any of its layers.
    Shares shares;
    for (const std::string& top : backing.tops) {
        if (write) {
            refuse_btrfs_parity(system, top);
        }
        for (const auto& [disk, share] : shares_below(system, top, write)) {
            shares[disk] = write ? shares[disk] + share : std::max(shares[disk], share);
        }
    }
    Layout layout{.device = whole_device(system, backing.tops.front()).filename(), .members = {}};
    const bool has_hard_disk = std::ranges::any_of(
        backing.disks, [&](const Disk& disk) { return suits_rondo(disk) && shares.contains(disk.name()); });
    for (const auto& [member, share] : shares) {
        if (const Disk disk(system, member); !has_hard_disk || disk.rotates() || disk.runs_rondo()) {
            layout.members.push_back({disk, share});
        }
    }
    return layout;
}

}  // namespace rondo
