// SPDX-License-Identifier: GPL-2.0
#include "formats/household/household.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "common/toml.hpp"

namespace rondo {
namespace {

const std::vector<std::string> thread_words{"own", "pool", "processes", "one"};
const std::vector<std::string> recorder_words{"segments", "synced"};
const std::vector<std::string> neighbour_words{"scan", "backup", "unpack", "database"};

template <class Enum>
Enum word_in(const TomlValue& table, std::string_view key, const std::vector<std::string>& words) {
    return static_cast<Enum>(table.has(key) ? table[key].choice(words) : 0);
}

unsigned number_in(const TomlValue& table, std::string_view key) {
    return table.has(key) ? static_cast<unsigned>(table[key].count(1, 1000)) : 1;
}

ByteRate stream_rate(const TomlValue& value) {
    value.require(value.byte_rate() >= bytes_per_second(4e3) && value.byte_rate() <= bytes_per_second(1e9),
                  "must be from 32 kbit/s to 8 Gbit/s");
    return value.byte_rate();
}

ViewerGroup read_viewers(const TomlValue& table) {
    table.allow({"count", "rate", "buffer", "burst", "seeks"});
    const ViewerGroup group{number_in(table, "count"), stream_rate(table["rate"]), table["buffer"].duration(),
                            table["burst"].duration(), table.has("seeks") && table["seeks"].boolean()};
    table.require(group.buffer >= seconds(1) && group.burst > Duration() && group.burst < group.buffer,
                  "the buffer must be at least 1 s, and the burst above 0 and shorter than the buffer");
    return group;
}

NeighbourGroup read_neighbours(const TomlValue& table) {
    table.allow({"kind", "count", "outstanding", "threads", "think", "in_service"});
    return {static_cast<NeighbourGroup::Kind>(table["kind"].choice(neighbour_words)),
            number_in(table, "count"),
            number_in(table, "outstanding"),
            word_in<Threads>(table, "threads", thread_words),
            table.has("think") ? table["think"].duration() : Duration(),
            table.has("in_service") && table["in_service"].boolean()};
}

}  // namespace

std::string NeighbourGroup::name() const {
    return neighbour_words[static_cast<std::size_t>(kind)];
}

Bytes NeighbourGroup::size() const {
    return kibibytes(std::array{64, 128, 1024, 8}.at(static_cast<std::size_t>(kind)));
}

Bytes NeighbourGroup::area() const {
    return mebibytes(std::array{64, 512, 65536, 32}.at(static_cast<std::size_t>(kind)));
}

void read_household(Household& household, const TomlValue& file, std::vector<std::string> other_keys) {
    other_keys.insert(other_keys.end(),
                      {"duration", "starts", "small_reads", "service", "viewers", "recorders", "neighbours"});
    file.allow(other_keys);
    if (file.has("duration")) {
        household.duration = file["duration"].duration();
        file["duration"].require(household.duration >= seconds(1), "must be at least 1 s");
    }
    household.starts = file.has("starts") ? file["starts"].duration() : household.starts;
    household.small_reads = file.has("small_reads") ? file["small_reads"].frequency() : household.small_reads;
    household.service =
        file.has("service") ? word_in<Threads>(file, "service", thread_words) : household.service;
    std::ranges::transform(file.list("viewers"), std::back_inserter(household.viewers), read_viewers);
    std::ranges::transform(file.list("neighbours"), std::back_inserter(household.neighbours),
                           read_neighbours);
    for (const TomlValue& table : file.list("recorders")) {
        table.allow({"count", "rate", "kind"});
        household.recorders.push_back({number_in(table, "count"), stream_rate(table["rate"]),
                                       word_in<RecorderGroup::Kind>(table, "kind", recorder_words)});
    }
}

std::string household_text(const Household& household) {
    const auto word = [](const std::vector<std::string>& words, auto value) {
        return words[static_cast<std::size_t>(value)];
    };
    std::string text =
        fmt::format("duration = \"{}s\"\nstarts = \"{}s\"\nsmall_reads = \"{}/s\"\nservice = \"{}\"\n",
                    household.duration.seconds(), household.starts.seconds(),
                    household.small_reads.per_second(), word(thread_words, household.service));
    text += "viewers = [\n";
    for (const ViewerGroup& group : household.viewers) {
        text += fmt::format(
            "  {{ count = {}, rate = \"{}Mbit/s\", buffer = \"{}s\", burst = \"{}s\", seeks = {} }},\n",
            group.count, group.rate.bytes_per_second() / 125000, group.buffer.seconds(),
            group.burst.seconds(), group.seeks);
    }
    text += "]\nrecorders = [\n";
    for (const RecorderGroup& group : household.recorders) {
        text += fmt::format("  {{ count = {}, rate = \"{}Mbit/s\", kind = \"{}\" }},\n", group.count,
                            group.rate.bytes_per_second() / 125000, word(recorder_words, group.kind));
    }
    text += "]\nneighbours = [\n";
    for (const NeighbourGroup& group : household.neighbours) {
        text += fmt::format(
            "  {{ kind = \"{}\", count = {}, outstanding = {}, threads = \"{}\", think = \"{}us\", "
            "in_service = {} }},\n",
            group.name(), group.count, group.outstanding, word(thread_words, group.threads),
            group.think.whole_microseconds(), group.in_service);
    }
    return text + "]\n";
}

Duration Playback::received(Bytes size, Duration now) {
    const Duration played = playing_ ? std::min(now - at_, held_) : Duration();
    if (shown_) {
        frozen_ += now - at_ - played;
    } else {
        first_picture_ = std::max(first_picture_, now - asked_);
    }
    at_ = now;
    held_ -= played;
    playing_ = playing_ && held_ > Duration();
    held_ += size / group_.rate;
    if (held_ >= seconds(1)) {
        playing_ = shown_ = true;
    }
    // One read of a slow stream may bring more than its buffer holds.
    return held_ < group_.buffer ? now : now + group_.burst + (held_ - group_.buffer);
}

void Playback::seek(Duration now) {
    received(Bytes(), now);
    held_ = Duration();
    asked_ = now;
    playing_ = shown_ = false;
}

}  // namespace rondo
