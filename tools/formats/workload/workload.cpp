// SPDX-License-Identifier: GPL-2.0
// Reads and checks workload files.
#include "formats/workload/workload.hpp"

#include <algorithm>
#include <numeric>

#include "common/error.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"
#include "formats/series/series.hpp"
#include "formats/shipped/shipped.hpp"

namespace rondo {
namespace {

constexpr unsigned most_clients = 65536;
constexpr unsigned most_outstanding = 4096;
constexpr Bytes smallest_request = bytes(512);
constexpr Bytes largest_request = mebibytes(1024);

unsigned count_or(const TomlValue& table, std::string_view key, unsigned least, unsigned most,
                  unsigned fallback) {
    return table.has(key) ? static_cast<unsigned>(table[key].count(least, most)) : fallback;
}

/// The first of `names` is the default.
template <class Enum>
Enum choice_in(const TomlValue& table, std::string_view key, const std::vector<std::string>& names) {
    return static_cast<Enum>(table.has(key) ? table[key].choice(names) : 0);
}

Direction direction_in(const TomlValue& table) {
    return choice_in<Direction>(table, "direction", {"read", "write"});
}

Duration time_span(const TomlValue& value) {
    value.require(value.duration() >= milliseconds(1), "must be at least 1 ms");
    return value.duration();
}

Bytes request_size(const TomlValue& value) {
    const Bytes size = value.size();
    value.require(size >= smallest_request && size <= largest_request,
                  "must be from 512 B to 1 GiB, as in \"16KiB\"");
    return size;
}

std::vector<Bytes> read_trace(const TomlValue& table, const std::filesystem::path& directory,
                              Duration period) {
    SeriesQuery query{Measure::sizes, {}, "say which has the sizes, as with column = {} beside the trace"};
    if (table.has("column")) {
        query.column = static_cast<int>(table["column"].count(1, 4096));
    }
    const Series series = read_series(directory / table["trace"].text(), query);
    std::vector<Bytes> sizes = sizes_per_period(series, period);
    const Bytes largest = std::ranges::max(sizes);
    if (largest == Bytes() || largest > largest_request) {
        throw BadInput(series.name + (largest == Bytes() ? " holds no data: give each period's size on a line"
                                                         : " has over 1 GiB in a period: check its unit"));
    }
    return sizes;
}

StreamGroup read_streams(const TomlValue& table, const std::filesystem::path& directory, Duration round) {
    table.allow({"count", "rate", "trace", "column", "period", "direction", "level", "placement", "phase"});
    table.require(table.has("rate") != table.has("trace"), "give either a rate or a trace");
    table.require(table.has("trace") || !table.has("column"), "a column needs a trace: add one");
    StreamGroup group;
    group.count = count_or(table, "count", 0, most_clients, 1);
    // A trace means nothing without the time that each of its sizes lasts.
    group.period = table.has("period") || table.has("trace") ? time_span(table["period"]) : round;
    if (table.has("trace")) {
        group.trace = read_trace(table, directory, group.period);
        const Bytes total = std::accumulate(group.trace.begin(), group.trace.end(), Bytes());
        group.rate = total / (group.period * static_cast<double>(group.trace.size()));
    } else {
        group.rate = table["rate"].byte_rate();
        const Bytes size = group.size_in_period(0);
        table["rate"].require(size >= smallest_request && size <= largest_request,
                              "must come to between 512 B and 1 GiB a period: change it or the period");
    }
    group.direction = direction_in(table);
    group.level = count_or(table, "level", 0, 7, default_level);
    group.placement = choice_in<Placement>(table, "placement", {"sequential", "random"});
    group.phase = choice_in<Phase>(table, "phase", {"random", "aligned"});
    return group;
}

DiscreteGroup read_discrete(const TomlValue& table) {
    table.allow({"arrivals", "outstanding", "size", "direction", "deadline", "level"});
    table.require(table.has("arrivals") != table.has("outstanding"), "give either arrivals or outstanding");
    table.require(table.has("deadline") || !table.has("level"), "a level needs a deadline: add one");
    DiscreteGroup group;
    if (table.has("arrivals")) {
        group.arrivals = table["arrivals"].frequency();
        table["arrivals"].require(group.arrivals <= per_second(1e6), "must be at most 1000000/s");
    }
    group.outstanding = count_or(table, "outstanding", 1, most_outstanding, 0);
    group.size = request_size(table["size"]);
    group.direction = direction_in(table);
    if (table.has("deadline")) {
        group.deadline = time_span(table["deadline"]);
    }
    group.level = count_or(table, "level", 0, 7, default_level);
    return group;
}

BulkGroup read_bulk(const TomlValue& table) {
    table.allow({"count", "size", "outstanding", "direction"});
    return {.count = count_or(table, "count", 0, 256, 1),
            .size = request_size(table["size"]),
            .outstanding = count_or(table, "outstanding", 1, most_outstanding, 1),
            .direction = direction_in(table)};
}

}  // namespace

Workload read_workload(const TomlValue& file, const std::filesystem::path& directory,
                       std::vector<std::string> other_keys) {
    other_keys.insert(other_keys.begin(),
                      {"name", "duration", "round", "streams", "discrete", "bulk", "settings"});
    file.allow(other_keys);
    Workload workload;
    workload.name = file.has("name") ? file["name"].text() : "";
    workload.duration = file.has("duration") ? time_span(file["duration"]) : seconds(60);
    if (file.has("round")) {
        workload.round = time_span(file["round"]);
    }
    for (const TomlValue& table : file.list("streams")) {
        workload.streams.push_back(read_streams(table, directory, workload.round.value_or(seconds(1))));
    }
    for (const TomlValue& table : file.list("discrete")) {
        workload.discrete.push_back(read_discrete(table));
    }
    for (const TomlValue& table : file.list("bulk")) {
        workload.bulk.push_back(read_bulk(table));
    }
    if (file.has("settings")) {
        for (const TomlValue& entry : file["settings"].entries()) {
            workload.settings.push_back({entry.key(), entry.text()});
        }
    }
    file.require(!workload.streams.empty() || !workload.discrete.empty() || !workload.bulk.empty(),
                 "there is no load: add [[streams]], [[discrete]] or [[bulk]]");
    return workload;
}

std::vector<std::string> planning_keys() {
    return {"goal", "rewards"};
}

Workload load_workload(const std::filesystem::path& file) {
    Workload workload =
        read_workload(read_file_or_shipped(Shelf::workloads, file), file.parent_path(), planning_keys());
    if (workload.name.empty()) {
        workload.name = file.stem().string();
    }
    return workload;
}

}  // namespace rondo
