// SPDX-License-Identifier: GPL-2.0
// Draws mixes, and keeps them in files.
#include <fmt/format.h>

#include "common/toml.hpp"
#include "losses/losses.hpp"

namespace rondo::losses {
namespace {

class Dice {
public:
    explicit Dice(std::uint64_t seed) : random_(seed, 99) {}

    template <class T>
    T one_of(std::initializer_list<T> values) {
        return values.begin()[random_.below(values.size())];
    }
    unsigned up_to(unsigned most) { return static_cast<unsigned>(random_.below(most + 1)); }

private:
    sim::Random random_;
};

/// From a laptop's disk in a USB case to a fast one in a server.
Profile draw_disk(Dice& dice) {
    Profile disk = default_profile();
    const double rate = dice.one_of({0.45, 0.6, 0.8, 1.0, 1.1}), seek = dice.one_of({0.6, 1.0, 1.2, 1.6});
    disk.name = "drawn at random";
    disk.capacity = bytes(dice.one_of({2e12, 4e12, 8e12, 20e12}));
    disk.rotation = microseconds(dice.one_of({6000, 8333, 8333, 10170, 11111}));
    for (ByteRate& zone : disk.zone_rates) {
        zone = bytes_per_second(std::round(zone.bytes_per_second() * rate));
    }
    for (SeekPoint& point : disk.seek_curve) {
        point.time = microseconds(std::round(point.time.seconds() * seek * 1e6));
    }
    disk.queue_depth = dice.one_of({1U, 4U, 32U, 32U});
    disk.age_limit = seconds(disk.queue_depth == 1 ? 0 : dice.one_of({0.5, 1.0, 2.0, 4.0}));
    disk.write_cache = mebibytes(dice.one_of({0, 16, 64, 256}));
    disk.largest_request = kibibytes(dice.one_of({120, 672, 1280, 1280}));
    return disk;
}

ViewerGroup draw_viewers(Dice& dice) {
    // As mpv, Kodi, a browser, and Android's newer and older players.
    const auto [buffer, burst] =
        dice.one_of<std::pair<double, double>>({{1.2, 0.1}, {4, 0.5}, {8, 2}, {50, 1}, {50, 35}});
    const double mbit = dice.one_of({0.32, 4.0, 10.0, 25.0, 25.0, 60.0, 100.0});
    return {1 + dice.up_to(mbit > 50 ? 2 : 5), bytes_per_second(mbit * 125000), seconds(buffer),
            seconds(burst), dice.up_to(2) == 0};
}

NeighbourGroup draw_neighbours(Dice& dice) {
    using enum NeighbourGroup::Kind;
    NeighbourGroup group;
    group.kind = dice.one_of({scan, scan, backup, backup, unpack, database});
    group.count = group.kind == scan ? dice.one_of({1U, 2U, 8U, 16U}) : dice.one_of({1U, 1U, 2U, 4U});
    group.in_service = group.kind != database && dice.up_to(3) == 0;
    if (group.kind == scan) {
        group.threads = dice.one_of({Threads::own, Threads::own, Threads::pool, Threads::processes});
        group.think = microseconds(dice.one_of({0, 0, 500, 3000}));
        group.outstanding = group.count <= 2 && group.threads == Threads::own ? dice.one_of({1U, 32U}) : 1;
    } else if (group.kind == backup) {
        group.threads = dice.one_of({Threads::own, Threads::pool});
    }
    return group;
}

}  // namespace

sim::Home draw_mix(std::uint64_t seed) {
    Dice dice(seed);
    sim::Home home;
    Household& household = home.household;
    home.seed = seed;
    home.disk = draw_disk(dice);
    // Newer kernels read further ahead where requests are large, and a sequential hint doubles it.
    home.read_ahead = home.read_ahead * (home.disk.largest_request > mebibytes(1) ? dice.one_of({1, 2, 4, 8})
                                                                                  : dice.one_of({1, 2}));
    home.extent = mebibytes(dice.one_of({0, 0, 16, 2}));
    home.reserved = dice.up_to(3) == 0;
    household.starts = seconds(dice.one_of({5, 20}));
    household.small_reads = per_second(dice.one_of({0, 2, 5, 10}));
    household.service = dice.one_of({Threads::own, Threads::own, Threads::pool, Threads::one});
    for (unsigned groups = dice.up_to(3); groups > 0; --groups) {
        household.viewers.push_back(draw_viewers(dice));
    }
    if (dice.up_to(2) == 0) {
        household.recorders.push_back(
            {1 + dice.up_to(5), bytes_per_second(dice.one_of({2, 8, 16}) * 125000),
             dice.one_of({RecorderGroup::Kind::segments, RecorderGroup::Kind::synced})});
    }
    for (unsigned groups = 1 + dice.up_to(2); groups > 0; --groups) {
        household.neighbours.push_back(draw_neighbours(dice));
    }
    // Drives with two actuators are large, and have a deep queue.
    home.disk.actuators =
        home.disk.capacity > bytes(4e12) && home.disk.queue_depth > 4 ? 1 + dice.up_to(1) : 1;
    // A buffer that fills slowly, or writeback that falls behind, shows only after minutes.
    household.duration = seconds(dice.one_of({60, 60, 60, 400}));
    return home;
}

std::string mix_text(const sim::Home& home) {
    return fmt::format(
        "version = 1\nseed = {}\nread_ahead = \"{}KiB\"\nextent = \"{}KiB\"\nreserved = {}\n{}disk = "
        "'''\n{}'''\n",
        home.seed, home.read_ahead.bytes() / 1024, home.extent.bytes() / 1024, home.reserved,
        household_text(home.household), profile_text(home.disk));
}

void read_mix(sim::Home& home, const std::filesystem::path& file) {
    const TomlValue mix = read_toml(file);
    read_household(home.household, mix, {"seed", "read_ahead", "extent", "reserved", "disk"});
    home.seed = mix.has("seed") ? mix["seed"].count() : home.seed;
    home.read_ahead = mix.has("read_ahead") ? mix["read_ahead"].size() : home.read_ahead;
    home.extent = mix.has("extent") ? mix["extent"].size() : home.extent;
    home.reserved = mix.has("reserved") ? mix["reserved"].boolean() : home.reserved;
    if (mix.has("disk")) {
        home.disk = read_profile(parse_toml(mix["disk"].text(), file.string()));
    }
}

}  // namespace rondo::losses
