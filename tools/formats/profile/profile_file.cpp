// SPDX-License-Identifier: GPL-2.0
// Reads, checks and writes disk profiles.
#include <fmt/format.h>

#include <algorithm>

#include "common/error.hpp"
#include "common/quantity.hpp"
#include "common/text_file.hpp"
#include "common/toml.hpp"
#include "formats/profile/profile.hpp"
#include "formats/profile/rotation.hpp"
#include "formats/shipped/shipped.hpp"

namespace rondo {
namespace {

constexpr unsigned deepest_queue = 1024, most_actuators = 4, most_segments = 65535;

/// No mechanical step takes this long, so a larger value is a slip of the unit.
Duration mechanical_time(const TomlValue& value) {
    value.require(value.duration() <= seconds(10), "is over 10 s: check the unit");
    return value.duration();
}

Duration read_rotation(const TomlValue& value) {
    const std::string& text = value.text();
    Duration turn;
    try {
        turn = parse_rotation(text);
    } catch (const BadInput& error) {
        value.refuse(error.what());
    }
    value.require(turn >= microseconds(1) && turn <= seconds(10),
                  "is no platter's turn: check the unit, as in \"7200rpm\" or \"8.33ms\"");
    return turn;
}

/// Measured seeks scatter. Each run of points that falls is given its mean, which is the nearest rising
/// curve.
void level_dips(std::vector<SeekPoint>& curve) {
    struct Run {
        Duration mean;
        double points;
    };
    std::vector<Run> runs;
    for (const SeekPoint& point : curve) {
        Run run{point.time, 1};
        for (; !runs.empty() && runs.back().mean > run.mean; runs.pop_back()) {
            const double points = run.points + runs.back().points;
            run = {(run.mean * run.points + runs.back().mean * runs.back().points) / points, points};
        }
        runs.push_back(run);
    }
    auto point = curve.begin();
    for (const Run& run : runs) {
        point = std::for_each_n(point, static_cast<int>(run.points),
                                [&](SeekPoint& each) { each.time = run.mean; });
    }
}

std::vector<SeekPoint> read_seek_curve(const TomlValue& table) {
    table.allow({"distance", "time"});
    const auto distances = table.list("distance");
    const auto times = table.list("time");
    table["distance"].require(distances.size() >= 2, "needs at least two points, 0% and 100%");
    table["time"].require(
        times.size() == distances.size(),
        fmt::format("has {} values for {} distances: give one for each", times.size(), distances.size()));
    constexpr double deepest_dip = 0.15;
    std::vector<SeekPoint> curve;
    Duration longest;
    for (std::size_t i = 0; i < times.size(); ++i) {
        const SeekPoint point{distances[i].share(), mechanical_time(times[i])};
        if (!curve.empty()) {
            distances[i].require(point.distance > curve.back().distance, "must rise from point to point");
        }
        times[i].require(point.time >= longest * (1 - deepest_dip),
                         fmt::format("must not fall by over {} as the distance grows, but point {} has {} at "
                                     "{}, after {}: check it",
                                     share_text(deepest_dip), i + 1, to_text(point.time),
                                     share_text(point.distance), to_text(longest)));
        longest = std::max(longest, point.time);
        curve.push_back(point);
    }
    table["distance"].require(curve.front().distance == 0 && curve.back().distance == 1,
                              "must start at 0% and end at 100%");
    level_dips(curve);
    return curve;
}

std::vector<ByteRate> read_zone_rates(const TomlValue& table) {
    table.allow({"rate", "largest_request", "segments"});
    std::vector<ByteRate> rates;
    for (const TomlValue& rate : table.list("rate")) {
        rates.push_back(rate.byte_rate());
        rate.require(rates.back() >= bytes_per_second(1000), "is under 1 kB/s: check the unit");
    }
    table["rate"].require(!rates.empty(), "needs at least one rate");
    return rates;
}

SweepCurve read_sweep_curve(const TomlValue& table, unsigned previous_depth) {
    constexpr unsigned longest_batch = 65536;
    table.allow({"depth", "batch", "time"});
    SweepCurve curve{static_cast<unsigned>(table["depth"].count(1, deepest_queue)), {}};
    table["depth"].require(previous_depth == 0 ? curve.depth == 1 : curve.depth > previous_depth,
                           "must be 1 in the first [[sweep]], and rise from one to the next");
    const auto batches = table.list("batch");
    const auto times = table.list("time");
    table["batch"].require(!batches.empty(), "needs at least one batch length");
    table["time"].require(
        times.size() == batches.size(),
        fmt::format("has {} values for {} batches: give one for each", times.size(), batches.size()));
    for (std::size_t i = 0; i < times.size(); ++i) {
        const SweepPoint point{static_cast<unsigned>(batches[i].count(1, longest_batch)),
                               times[i].duration()};
        batches[i].require(i == 0 || point.batch > curve.points.back().batch,
                           "must rise from point to point");
        times[i].require(point.time >= microseconds(point.batch) && point.time <= seconds(point.batch),
                         "must come to between 1 us and 1 s a request: check the unit");
        curve.points.push_back(point);
    }
    return curve;
}

template <class Items, class Writer>
std::string quoted_list(const Items& items, Writer write) {
    std::vector<std::string> texts;
    texts.reserve(items.size());
    for (const auto& item : items) {
        texts.push_back(toml_string(write(item)));
    }
    return fmt::format("[{}]", fmt::join(texts, ", "));
}

std::string sweeps_text(const std::vector<SweepCurve>& sweeps) {
    std::string text;
    for (const SweepCurve& curve : sweeps) {
        std::vector<unsigned> batches(curve.points.size());
        std::ranges::transform(curve.points, batches.begin(), &SweepPoint::batch);
        text += fmt::format(
            "\n{}[[sweep]]\ndepth = {}\nbatch = [{}]\ntime = {}\n",
            text.empty() ? "# The time of a sweep over a batch of small reads, with so many in the "
                           "drive at once.\n"
                         : "",
            curve.depth, fmt::join(batches, ", "),
            quoted_list(curve.points, [](const SweepPoint& point) { return to_exact_text(point.time); }));
    }
    return text;
}

}  // namespace

Profile read_profile(const TomlValue& file) {
    file.allow({"name", "capacity", "rotation", "actuators", "seek", "transfer", "queue", "cache", "sweep"});
    Profile profile;
    profile.name = file.has("name") ? file["name"].text() : "";
    profile.capacity = file["capacity"].size();
    file["capacity"].require(profile.capacity >= mebibytes(1), "is under 1 MiB: give a unit, as in \"8TB\"");
    profile.rotation = read_rotation(file["rotation"]);
    profile.seek_curve = read_seek_curve(file["seek"]);
    profile.zone_rates = read_zone_rates(file["transfer"]);
    if (file["transfer"].has("largest_request")) {
        const TomlValue& largest = file["transfer"]["largest_request"];
        profile.largest_request = largest.size();
        largest.require(largest.size() >= kibibytes(4), "is under 4 KiB: give a unit, as in \"1280KiB\"");
    }
    if (file["transfer"].has("segments")) {
        profile.segments = static_cast<unsigned>(file["transfer"]["segments"].count(1, most_segments));
    }
    if (file.has("actuators")) {
        profile.actuators = static_cast<unsigned>(file["actuators"].count(1, most_actuators));
    }
    for (const TomlValue& table : file.list("sweep")) {
        profile.sweeps.push_back(
            read_sweep_curve(table, profile.sweeps.empty() ? 0 : profile.sweeps.back().depth));
    }
    if (file.has("queue")) {
        const TomlValue& queue = file["queue"];
        queue.allow({"depth", "age_limit"});
        profile.queue_depth = static_cast<unsigned>(queue["depth"].count(1, deepest_queue));
        profile.age_limit = queue.has("age_limit") ? queue["age_limit"].duration() : Duration();
    }
    if (file.has("cache")) {
        const TomlValue& cache = file["cache"];
        cache.allow({"write", "flush", "read_ahead"});
        profile.write_cache = cache.has("write") ? cache["write"].size() : Bytes();
        profile.flush = cache.has("flush") ? mechanical_time(cache["flush"]) : Duration();
        profile.read_ahead = cache.has("read_ahead") ? cache["read_ahead"].size() : Bytes();
    }
    return profile;
}

Profile load_profile(const std::filesystem::path& file) {
    return read_profile(read_file_or_shipped(Shelf::disks, file));
}

Profile default_profile() {
    return read_profile(shipped_file(Shelf::disks, "hdd-8tb").read());
}

std::string profile_text(const Profile& profile) {
    return fmt::format(
        R"(version = 1
name = {}
capacity = "{}"
rotation = "{}"
{}
# Seek time against distance, as a share of the full stroke. Between two points the time is
# linear in the square root of the distance.
[seek]
distance = {}
time = {}

# Media rate at evenly spaced positions, from the first sector to the last; linear in between.
[transfer]
rate = {}
largest_request = "{}"
{}
[queue]
depth = {}
age_limit = "{}"

[cache]
write = "{}"
flush = "{}"
read_ahead = "{}"
{})",
        toml_string(profile.name), to_exact_text(profile.capacity), to_exact_text(profile.rotation),
        profile.actuators > 1 ? fmt::format("actuators = {}\n", profile.actuators) : "",
        quoted_list(profile.seek_curve,
                    [](const SeekPoint& point) { return exact_share_text(point.distance); }),
        quoted_list(profile.seek_curve, [](const SeekPoint& point) { return to_exact_text(point.time); }),
        quoted_list(profile.zone_rates, [](ByteRate rate) { return to_exact_text(rate); }),
        to_exact_text(profile.largest_request),
        profile.segments > 0 ? fmt::format("segments = {}\n", profile.segments) : "", profile.queue_depth,
        to_exact_text(profile.age_limit), to_exact_text(profile.write_cache), to_exact_text(profile.flush),
        to_exact_text(profile.read_ahead), sweeps_text(profile.sweeps));
}

void save_profile(const Profile& profile, const std::filesystem::path& file) {
    const std::string text = profile_text(profile);
    read_profile(parse_toml(text, file.string()));
    write_file_atomically(file, text);
}

}  // namespace rondo
