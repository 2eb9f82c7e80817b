// SPDX-License-Identifier: GPL-2.0
// Follows paths, partitions and stacked devices down to whole disks.
#include "system/find_disk.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include <algorithm>
#include <cerrno>

#include "common/error.hpp"
#include "common/text.hpp"
#include "system/unions.hpp"
#include "system/zfs.hpp"

namespace rondo {
namespace {

using Path = std::filesystem::path;

Path block_directory(const std::string& device) {
    return "/sys/class/block/" + device;
}

bool is_device_name(const System& system, const std::string& name) {
    return name.find('/') == std::string::npos && system.exists(block_directory(name) / "dev");
}

std::optional<std::string> device_numbered(const System& system, dev_t number) {
    const auto directory = system.resolve(fmt::format("/sys/dev/block/{}:{}", major(number), minor(number)));
    return directory ? std::optional(directory->filename().string()) : std::nullopt;
}

void descend(System& system, const std::string& device, Backing& backing, bool spare = false) {
    const Path whole = whole_device(system, device);
    const Disk disk(system, whole.filename());
    const auto members = system.list(whole / "slaves");
    // A multipath device has members, and is scheduled itself.
    if (members.empty() || disk.takes_scheduler()) {
        if (!spare) {
            backing.spares.erase(disk.name());
        } else if (!includes(backing.disks, disk)) {
            backing.spares.insert(disk.name());
        }
        add_once(backing.disks, disk);
        return;
    }
    for (const std::string& member : members) {
        descend(system, member, backing,
                spare || system.read(whole / "md" / ("dev-" + member) / "slot") == "none");
    }
}

/// A btrfs mount names only one of its devices.
void add_device(System& system, const std::string& device, Backing& backing, bool as_btrfs = false) {
    std::vector<std::string> devices{device};
    for (const std::string& id : system.list("/sys/fs/btrfs")) {
        const Path members = "/sys/fs/btrfs/" + id + "/devices";
        if (as_btrfs && system.exists(members / device)) {
            devices = system.list(members);
        }
    }
    for (const std::string& each : devices) {
        if (std::ranges::count(backing.tops, each) == 0) {
            backing.tops.push_back(each);
            descend(system, each, backing);
        }
    }
}

std::string_view remedy_for_file_system(const std::string& type) {
    if (type.starts_with("nfs") || type.starts_with("smb") || type == "cifs" || type == "ceph" ||
        type == "9p" || type == "virtiofs" || type == "fuse.sshfs") {
        return "run rondoctl on the machine that has the disk";
    }
    if (type == "overlay" || type.starts_with("fuse")) {
        return "name a path on each of the file systems beneath it";
    }
    return "name a disk, or a path on one";
}

[[noreturn]] void refuse_missing(System& system, const std::string& name, int error) {
    if (error == EACCES) {
        throw Failure(fmt::format("you may not look at {}: run it again with sudo", in_quotes(name)));
    }
    std::vector<std::string> known;
    for (const Disk& disk : all_disks(system)) {
        known.push_back(disk.name());
    }
    throw BadInput(fmt::format("there is no disk or path {}: {}", in_quotes(name),
                               known.empty()
                                   ? "no disk is in /sys; is it mounted?"
                                   : fmt::format("name a path, or one of {}", fmt::join(known, ", "))));
}

Path path_meant_by(const std::string& name) {
    for (const std::string tag : {"uuid", "label", "partuuid", "partlabel"}) {
        if (lower_case(name).starts_with(tag + "=")) {
            return "/dev/disk/by-" + tag + "/" + replace_all(name.substr(tag.size() + 1), " ", "\\x20");
        }
    }
    return name;
}

void add_path(System& system, const std::string& name, Backing& backing, int depth);

/// A part that leads nowhere is only noted, since the others still have their disks.
void add_union(System& system, const Mount& mount, Backing& backing, int depth) {
    constexpr int deepest = 8;
    for (const Path& part : depth < deepest ? directories_beneath(system, mount) : std::vector<Path>()) {
        try {
            if (part.is_relative() || !system.exists(part)) {
                throw Failure(in_quotes(part.string()) + " cannot be found");
            }
            add_path(system, part, backing, depth + 1);
        } catch (const std::runtime_error& error) {
            backing.notes.push_back(fmt::format("a part of {} was passed over: {}",
                                                printable(mount.point.string()), error.what()));
        }
    }
}

/// False if the pool has no block device, as when it is made of files.
bool add_zfs(System& system, const Mount& mount, Backing& backing) {
    bool found = false;
    for (const std::string& path : devices_of_dataset(system, mount.source)) {
        if (const auto device = device_at(system, path)) {
            add_device(system, *device, backing);
            found = true;
        }
    }
    return found;
}

void add_path(System& system, const std::string& name, Backing& backing, int depth) {
    const Path path = path_meant_by(name);
    struct stat status {};
    if (::stat(system.locate(path).c_str(), &status) != 0) {
        refuse_missing(system, name, errno);
    }
    const auto mount = mount_holding(system, system.resolve(path).value_or(path));
    if (mount && (mount->is_fuse() || mount->type == "zfs")) {
        backing.relay = mount->type;
    }
    if (mount) {
        add_union(system, *mount, backing, depth);
    }
    if (mount && mount->type == "zfs" && add_zfs(system, *mount, backing)) {
        return;
    }
    if (const auto device = device_numbered(system, status.st_dev)) {
        add_device(system, *device, backing);
    } else if (!mount) {
        throw Failure(fmt::format("cannot tell which disk holds {}: name the device", in_quotes(name)));
    } else if (const auto source =
                   mount->source.starts_with('/') ? device_at(system, mount->source) : std::nullopt) {
        add_device(system, *source, backing, mount->type == "btrfs");
    } else if (backing.disks.empty() || directories_beneath(system, *mount).empty()) {
        throw Failure(fmt::format("{} is on {}, not directly on a disk: {}", in_quotes(name),
                                  printable(mount->type),
                                  backing.notes.empty() || depth > 0 ? remedy_for_file_system(mount->type)
                                                                     : backing.notes.front()));
    }
}

}  // namespace

bool includes(const std::vector<Disk>& disks, const Disk& disk) {
    return std::ranges::find(disks, disk.name(), &Disk::name) != disks.end();
}

void add_once(std::vector<Disk>& disks, const Disk& disk) {
    if (!includes(disks, disk)) {
        disks.push_back(disk);
    }
}

/// A container may have a disk in sysfs and no node for it.
std::optional<std::string> device_at(const System& system, const Path& path) {
    struct stat status {};
    if (::stat(system.locate(path).c_str(), &status) == 0 && S_ISBLK(status.st_mode)) {
        return device_numbered(system, status.st_rdev);
    }
    const Path real = system.resolve(path).value_or(path);
    if (real.parent_path() == "/dev" && is_device_name(system, real.filename())) {
        return real.filename();
    }
    return std::nullopt;
}

std::vector<Disk> disks_under(System& system, const std::string& device) {
    Backing backing;
    descend(system, device, backing);
    return backing.disks;
}

Path whole_device(const System& system, const std::string& device) {
    const Path directory = system.resolve(block_directory(device)).value_or(block_directory(device));
    return system.exists(directory / "partition") ? directory.parent_path() : directory;
}

Backing find_backing(System& system, const std::string& name) {
    if (name.empty()) {
        refuse_missing(system, name, ENOENT);
    }
    Backing backing;
    if (const auto device = is_device_name(system, name) ? name : device_at(system, path_meant_by(name))) {
        add_device(system, *device, backing);
        backing.named_outright = backing.disks.size() == 1 &&
                                 backing.disks.front().name() == whole_device(system, *device).filename();
    } else {
        add_path(system, name, backing, 0);
    }
    return backing;
}

Disk find_only_disk(System& system, const std::string& name) {
    const Backing backing = find_backing(system, name);
    if (backing.disks.size() == 1) {
        return backing.disks.front();
    }
    std::vector<std::string> names(backing.disks.size());
    std::ranges::transform(backing.disks, names.begin(), &Disk::name);
    throw BadInput(fmt::format("{} lies on several disks: name each of {} in turn", in_quotes(name),
                               fmt::join(names, ", ")));
}

std::vector<Disk> all_disks(System& system) {
    std::vector<Disk> disks;
    for (const std::string& name : system.list("/sys/class/block")) {
        const Disk disk(system, name);
        if (disk.takes_scheduler() && disk.has_media()) {
            disks.push_back(disk);
        }
    }
    return disks;
}

}  // namespace rondo
