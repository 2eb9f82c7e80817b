// SPDX-License-Identifier: GPL-2.0
// Reads the state of the watched disks, and names their streams.
#include "observe/watch/live_disks.hpp"

#include <fmt/format.h>

#include "common/error.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"
#include "system/disk_id.hpp"

namespace rondo::watch {
namespace {

std::uint32_t kernel_number(const Disk& disk) {
    constexpr int minor_bits = 20;
    const std::string text = disk.system().read(disk.directory() / "dev").value_or("");
    const auto parts = split(text, ':');
    if (parts.size() != 2) {
        throw Failure(fmt::format("{} has gone: name a disk that is attached", disk.name()));
    }
    return static_cast<std::uint32_t>(parse_count(parts[0]) << minor_bits | parse_count(parts[1]));
}

}  // namespace

LiveDisks::LiveDisks(std::vector<Disk> disks)
    : owners_(disks.front().system()), sources_(disks.front().system()) {
    for (Disk& disk : disks) {
        const std::uint32_t number = kernel_number(disk);
        const std::uint64_t overruns = disk.number("iosched/round_overruns");
        entries_.push_back({std::move(disk), number, overruns});
    }
}

std::vector<std::uint32_t> LiveDisks::numbers() const {
    std::vector<std::uint32_t> all;
    all.reserve(entries_.size());
    for (const Entry& entry : entries_) {
        all.push_back(entry.number);
    }
    return all;
}

std::vector<DiskState> LiveDisks::states() {
    std::vector<DiskState> all;
    for (auto& [disk, number, overruns] : entries_) {
        const double sectors = parse_number(disk.system().read(disk.directory() / "size").value_or("0"));
        DiskState state{number, disk.name(), model_of(disk), bytes(sectors * 512),
                        disk.has_media() ? disk.scheduler() : "removed"};
        const std::uint64_t now = disk.number("iosched/round_overruns");
        const std::uint64_t before = std::exchange(overruns, now);
        if (state.scheduler == scheduler_name) {
            const Room room = room_on(disk);
            // Selecting Rondo afresh resets its counters.
            state.rounds = {room.round, now >= before ? now - before : now, room.taken};
        }
        all.push_back(std::move(state));
    }
    return all;
}

StreamName LiveDisks::reservation_name(const watch_stream& stream) {
    Reservation terms;
    terms.owner = {stream.owner.kind == WATCH_RESERVED_CGROUP ? Owner::Kind::cgroup : Owner::Kind::process,
                   stream.owner.id};
    terms.write = stream.owner.write != 0;
    const std::string owner = owners_.of(terms.owner);
    const std::string container = sources_.container_suffix(owner);
    StreamName name{
        fmt::format("{} ({})", container.empty() ? printable(owner) : "all" + container, terms.name())};
    for (const Entry& entry : entries_) {
        if (const auto found =
                entry.number == stream.disk ? find_reservation(entry.disk, terms.name()) : std::nullopt) {
            name.reserved = found->rate;
        }
    }
    return name;
}

StreamName LiveDisks::name(const watch_stream& stream) {
    const watch_owner& owner = stream.owner;
    const std::string program = printable({owner.name, ::strnlen(owner.name, sizeof owner.name)});
    switch (owner.kind) {
        case WATCH_PROCESS:
            return {
                fmt::format("{} (pid {}){}", program, owner.id,
                            sources_.container_suffix(cgroup_of(entries_.front().disk.system(), owner.id)))};
        case WATCH_RECOGNISED:
            return {fmt::format("{} (recognised stream {})", program, owner.id)};
        case WATCH_CGROUP: {
            const std::string cgroup = owners_.of({Owner::Kind::cgroup, owner.id});
            const std::string container = sources_.container_suffix(cgroup);
            return {container.empty() ? "cgroup " + printable(cgroup) : "all" + container};
        }
        case WATCH_RESERVED_PROCESS:
        case WATCH_RESERVED_CGROUP:
            return reservation_name(stream);
        case WATCH_FLUSH:
            return {"cache flushes"};
        case WATCH_PASSTHROUGH:
            return {"passthrough commands"};
        default:
            return {"all others"};
    }
}

}  // namespace rondo::watch
