// SPDX-License-Identifier: GPL-2.0
// Reads udev's links.
#include "system/disk_id.hpp"

namespace rondo {

bool has_id(const Disk& disk, const std::string& id) {
    return id == disk.name() || disk.system().resolve("/dev/disk/by-id/" + id) == "/dev/" + disk.name();
}

std::string stable_id(const Disk& disk) {
    std::string best;
    for (const std::string& id : disk.system().list("/dev/disk/by-id")) {
        if (has_id(disk, id) && !id.starts_with("lvm-pv-") && (best.empty() || id.starts_with("wwn-"))) {
            best = id;
        }
    }
    return best.empty() ? disk.name() : best;
}

std::string model_of(const Disk& disk) {
    return disk.system().read(disk.directory() / "device/model").value_or(disk.name());
}

std::filesystem::path stored_profile(const Disk& disk) {
    return disk.system().locate("/var/lib/rondo/" + stable_id(disk) + ".toml");
}

}  // namespace rondo
