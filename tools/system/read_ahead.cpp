// SPDX-License-Identifier: GPL-2.0
// Keeps a file in /run/rondo for each layer that was changed, with its read-ahead before and after.
#include "system/read_ahead.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/error.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"
#include "system/find_disk.hpp"
#include "system/layers.hpp"
#include "system/queue_state.hpp"

namespace rondo {
namespace {

/// The kernel's own choice for a hard disk from Linux 6.17. More would only cost memory and time to start.
constexpr std::uint64_t most_striped_kb = 8192;

std::uint64_t stripes_of(const Disk& device) {
    constexpr std::uint64_t least_chunk = 16 << 10;
    const std::uint64_t chunk = device.number("minimum_io_size");
    return chunk < least_chunk ? 1 : std::max<std::uint64_t>(device.number("optimal_io_size") / chunk, 1);
}

std::filesystem::path read_ahead_record(const ReadAheadLayer& layer) {
    return "/run/rondo/read-ahead/" + layer.key;
}

struct RaisedReadAhead {
    std::string before_kb;
    std::string after_kb;
};

std::optional<RaisedReadAhead> recorded_read_ahead(const System& system, const ReadAheadLayer& layer) {
    const std::string text = system.read(read_ahead_record(layer)).value_or("");
    const auto words = split_words(text);
    return words.size() == 2 ? std::optional(RaisedReadAhead{std::string(words[0]), std::string(words[1])})
                             : std::nullopt;
}

void write_read_ahead(System& system, const ReadAheadLayer& layer, const std::string& kb) {
    if (const std::error_code error = system.write(layer.file, kb)) {
        throw Failure(
            fmt::format("the kernel refused read_ahead_kb = {} for {} ({}): `dmesg` may have its reason",
                        printable(kb), layer.name, error.message()));
    }
}

}  // namespace

std::uint64_t ReadAheadLayer::kb() const {
    return parse_count(disks.front().system().read(file).value_or("0"));
}

std::uint64_t ReadAheadLayer::wanted_kb(std::uint64_t disk_kb) const {
    return std::max(disk_kb, std::min(disk_kb * stripes, most_striped_kb));
}

std::vector<ReadAheadLayer> read_ahead_layers(const Disk& disk) {
    System& system = disk.system();
    std::vector<ReadAheadLayer> layers;
    for (const StackedDevice& stacked : stacked_devices(system)) {
        const Disk device(system, stacked.name);
        if (stacked.topmost) {
            layers.push_back({printable(system.read(device.directory() / "dm/name").value_or(device.name())),
                              device.name() + "@" + device.identity(),
                              device.directory() / "queue/read_ahead_kb", stacked.disks, stripes_of(device)});
        }
    }
    for (const std::string& id : system.list("/sys/fs/btrfs")) {
        const std::filesystem::path volume = "/sys/fs/btrfs/" + id;
        ReadAheadLayer layer{"btrfs " + id,
                             system.resolve(volume / "bdi").value_or("").filename().string() + "@" + id,
                             volume / "bdi/read_ahead_kb",
                             {}};
        for (const std::string& device : system.list(volume / "devices")) {
            std::ranges::copy(disks_under(system, device), std::back_inserter(layer.disks));
        }
        layers.push_back(std::move(layer));
    }
    std::erase_if(layers, [&](const ReadAheadLayer& layer) {
        return !includes(layer.disks, disk) || !system.exists(layer.file);
    });
    return layers;
}

void raise_read_ahead_above(const Disk& disk, std::uint64_t disk_kb) {
    System& system = disk.system();
    for (const ReadAheadLayer& layer : read_ahead_layers(disk)) {
        if (layer.kb() >= layer.wanted_kb(disk_kb)) {
            continue;
        }
        const auto earlier = recorded_read_ahead(system, layer);
        const std::string now = std::to_string(layer.kb());
        const std::string wanted = std::to_string(layer.wanted_kb(disk_kb));
        write_state_file(
            system, read_ahead_record(layer),
            fmt::format("{} {}\n", earlier && earlier->after_kb == now ? earlier->before_kb : now, wanted));
        write_read_ahead(system, layer, wanted);
    }
}

void restore_read_ahead_above(const Disk& disk) {
    System& system = disk.system();
    for (const ReadAheadLayer& layer : read_ahead_layers(disk)) {
        const auto record = recorded_read_ahead(system, layer);
        if (!record || std::ranges::any_of(layer.disks, &Disk::runs_rondo)) {
            continue;
        }
        if (std::to_string(layer.kb()) == record->after_kb) {
            write_read_ahead(system, layer, record->before_kb);
        }
        std::filesystem::remove(system.locate(read_ahead_record(layer)));
    }
}

}  // namespace rondo
