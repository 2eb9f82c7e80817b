// SPDX-License-Identifier: GPL-2.0
#include "system/file_layers.hpp"

#include <algorithm>

#include "common/quantity.hpp"
#include "common/text.hpp"
#include "system/find_disk.hpp"
#include "system/layers.hpp"

namespace rondo {
namespace {

std::uint64_t stripes_of(const Disk& device) {
    constexpr std::uint64_t least_chunk = 16 << 10;
    const std::uint64_t chunk = device.number("minimum_io_size");
    return chunk < least_chunk ? 1 : std::max<std::uint64_t>(device.number("optimal_io_size") / chunk, 1);
}

}  // namespace

std::uint64_t FileLayer::read_ahead_kb() const {
    return parse_count(disks.front().system().read(read_ahead_file).value_or("0"));
}

std::vector<FileLayer> file_layers(System& system) {
    std::vector<FileLayer> layers;
    for (const StackedDevice& stacked : stacked_devices(system)) {
        const Disk device(system, stacked.name);
        if (stacked.topmost) {
            layers.push_back({printable(system.read(device.directory() / "dm/name").value_or(device.name())),
                              device.name() + "@" + device.identity(),
                              device.directory() / "queue/read_ahead_kb",
                              device.directory() / "bdi",
                              {device.name()},
                              stacked.disks,
                              stripes_of(device)});
        }
    }
    for (const std::string& id : system.list("/sys/fs/btrfs")) {
        const std::filesystem::path volume = "/sys/fs/btrfs/" + id;
        FileLayer layer{"btrfs " + id,
                        system.resolve(volume / "bdi").value_or("").filename().string() + "@" + id,
                        volume / "bdi/read_ahead_kb",
                        volume / "bdi",
                        system.list(volume / "devices"),
                        {}};
        for (const std::string& device : layer.devices) {
            std::ranges::copy(disks_under(system, device), std::back_inserter(layer.disks));
        }
        layers.push_back(std::move(layer));
    }
    std::erase_if(layers, [&](const FileLayer& layer) {
        return layer.disks.empty() || !system.exists(layer.read_ahead_file);
    });
    return layers;
}

std::vector<FileLayer> file_layers(const Disk& disk) {
    std::vector<FileLayer> layers = file_layers(disk.system());
    std::erase_if(layers, [&](const FileLayer& layer) { return !includes(layer.disks, disk); });
    return layers;
}

}  // namespace rondo
