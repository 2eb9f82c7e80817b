// SPDX-License-Identifier: GPL-2.0
// Puts together sysfs, udev's database and the mount table. It reads no disk, so it wakes none.
#include "system/layers.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/text.hpp"
#include "system/find_disk.hpp"

namespace rondo {
namespace {

const std::filesystem::path block_devices = "/sys/class/block";

/// With partitions, and the disk itself.
std::vector<std::string> devices_on(const Disk& disk) {
    std::vector<std::string> devices;
    for (const std::string& name : disk.system().list(block_devices)) {
        if (includes(disks_under(disk.system(), name), disk) ||
            disk.system().exists(whole_device(disk.system(), name) / "slaves" / disk.name())) {
            devices.push_back(name);
        }
    }
    return devices;
}

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::ranges::find(words, word) != words.end();
}

std::optional<std::string> device_that_minds_errors(const System& system, const std::string& device) {
    const std::filesystem::path directory = block_devices / device;
    if (const auto level = system.read(directory / "md/level")) {
        return is_among(*level, {"raid0", "linear"}) ? std::nullopt
                                                     : std::optional(fmt::format("the array {}", device));
    }
    if (const auto name = system.read(directory / "dm/name")) {
        for (const MapperTarget& target : system.mapper_targets(*name)) {
            if (!is_among(target.type, {"linear", "striped", "crypt"})) {
                return fmt::format("the {} volume {}", printable(target.type), printable(*name));
            }
        }
        return std::nullopt;
    }
    return device;
}

/// File systems with neither checksums of data nor copies, and the labels of layers that are judged by
/// themselves.
bool hands_errors_on(std::string_view content) {
    return is_among(content, {"ext2", "ext3", "ext4", "xfs", "vfat", "exfat", "ntfs", "ntfs3", "f2fs", "jfs",
                              "udf", "fuseblk", "swap", "crypto_LUKS", "LVM2_member"});
}

}  // namespace

std::vector<StackedDevice> stacked_devices(System& system) {
    std::vector<StackedDevice> devices;
    std::set<std::string> held;
    for (const std::string& name : system.list(block_devices)) {
        const auto members = system.list(block_devices / name / "slaves");
        held.insert(members.begin(), members.end());
        if (!members.empty() && !Disk(system, name).takes_scheduler()) {
            devices.push_back({name, disks_under(system, name)});
        }
    }
    for (StackedDevice& device : devices) {
        device.topmost = !held.contains(device.name);
    }
    return devices;
}

std::set<std::string> contents_of(const Disk& disk) {
    constexpr std::string_view key = "E:ID_FS_TYPE=";
    const System& system = disk.system();
    std::set<std::string> contents;
    for (const std::string& device : devices_on(disk)) {
        const std::string number = system.read(block_devices / device / "dev").value_or("");
        const std::string record = system.read("/run/udev/data/b" + number).value_or("");
        for (const std::string_view line : split(record, '\n')) {
            if (line.starts_with(key) && line != key) {
                contents.emplace(line.substr(key.size()));
            }
        }
    }
    return contents;
}

std::optional<std::string> layer_that_minds_errors(const Disk& disk) {
    System& system = disk.system();
    const std::vector<std::string> devices = devices_on(disk);
    std::set<std::string> contents = contents_of(disk);
    for (const std::string& device : devices) {
        if (device != disk.name() && !system.list(block_devices / device / "slaves").empty()) {
            if (auto layer = device_that_minds_errors(system, device)) {
                return layer;
            }
            // An array that runs has just been judged. One that does not may be of any level.
            if (system.exists(block_devices / device / "md")) {
                contents.erase("linux_raid_member");
            }
        }
        for (const std::string& id : system.list("/sys/fs/btrfs")) {
            if (system.exists(fmt::format("/sys/fs/btrfs/{}/devices/{}", id, device))) {
                contents.insert("btrfs");
            }
        }
    }
    for (const Mount& mount : all_mounts(system)) {
        // bcachefs lists its devices with colons between them.
        for (const std::string_view source : split(mount.source, ':')) {
            const auto device = source.starts_with("/dev/") ? device_at(system, source) : std::nullopt;
            if (device && std::ranges::count(devices, *device) != 0) {
                contents.insert(mount.type);
            }
        }
    }
    const auto minding = std::ranges::find_if_not(contents, hands_errors_on);
    return minding == contents.end() ? std::nullopt : std::optional(printable(*minding));
}

std::vector<Mount> fuse_mounts_over(const Disk& disk) {
    std::vector<Mount> mounts = all_mounts(disk.system());
    std::erase_if(mounts, [&](const Mount& mount) {
        // Any other kind has no local disk to be found, and may hang whoever looks at it.
        if (mount.type != "fuse.mergerfs" && mount.type != "fuseblk") {
            return true;
        }
        try {
            return !includes(find_backing(disk.system(), mount.point).disks, disk);
        } catch (const std::runtime_error&) {
            return true;
        }
    });
    return mounts;
}

}  // namespace rondo
