// SPDX-License-Identifier: GPL-2.0
// Keeps a file in /run/rondo for each layer that was changed, with its read-ahead before and after.
#include "system/read_ahead.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/error.hpp"
#include "common/text.hpp"
#include "system/queue_state.hpp"

namespace rondo {
namespace {

/// The kernel's own choice for a hard disk from Linux 6.17. More would only cost memory and time to start.
constexpr std::uint64_t most_striped_kb = 8192;

/// What gives each disk requests of `disk_kb`, within reason.
std::uint64_t wanted_kb(const FileLayer& layer, std::uint64_t disk_kb) {
    return std::max(disk_kb, std::min(disk_kb * layer.stripes, most_striped_kb));
}

std::filesystem::path read_ahead_record(const FileLayer& layer) {
    return "/run/rondo/read-ahead/" + layer.key;
}

struct RaisedReadAhead {
    std::string before_kb;
    std::string after_kb;
};

std::optional<RaisedReadAhead> recorded_read_ahead(const System& system, const FileLayer& layer) {
    const std::string text = system.read(read_ahead_record(layer)).value_or("");
    const auto words = split_words(text);
    return words.size() == 2 ? std::optional(RaisedReadAhead{std::string(words[0]), std::string(words[1])})
                             : std::nullopt;
}

void write_read_ahead(System& system, const FileLayer& layer, const std::string& kb) {
    if (const std::error_code error = system.write(layer.read_ahead_file, kb)) {
        throw Failure(
            fmt::format("the kernel refused read_ahead_kb = {} for {} ({}): `dmesg` may have its reason",
                        printable(kb), layer.name, error.message()));
    }
}

}  // namespace

void raise_read_ahead_above(const Disk& disk, std::uint64_t disk_kb) {
    System& system = disk.system();
    for (const FileLayer& layer : file_layers(disk)) {
        if (layer.read_ahead_kb() >= wanted_kb(layer, disk_kb)) {
            continue;
        }
        const auto earlier = recorded_read_ahead(system, layer);
        const std::string now = std::to_string(layer.read_ahead_kb());
        const std::string wanted = std::to_string(wanted_kb(layer, disk_kb));
        write_state_file(
            system, read_ahead_record(layer),
            fmt::format("{} {}\n", earlier && earlier->after_kb == now ? earlier->before_kb : now, wanted));
        write_read_ahead(system, layer, wanted);
    }
}

void restore_read_ahead_above(const Disk& disk) {
    System& system = disk.system();
    for (const FileLayer& layer : file_layers(disk)) {
        const auto record = recorded_read_ahead(system, layer);
        if (!record || std::ranges::any_of(layer.disks, &Disk::runs_rondo)) {
            continue;
        }
        if (std::to_string(layer.read_ahead_kb()) == record->after_kb) {
            write_read_ahead(system, layer, record->before_kb);
        }
        std::filesystem::remove(system.locate(read_ahead_record(layer)));
    }
}

}  // namespace rondo
