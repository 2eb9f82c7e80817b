// SPDX-License-Identifier: GPL-2.0
// A recording, boiled down to what its page shows.
#pragma once

#include "observe/chart/chart.hpp"
#include "observe/report/objects.hpp"
#include "observe/watch/verdict.hpp"

namespace rondo::report {

constexpr std::size_t io_classes = 3;

/// One interval. Shares are of its length.
struct Moment {
    double time_s = 0;
    double least_slack_s = NAN;
    double median_slack_s = NAN;
    double reserved_share = NAN;
    double predicted_share = NAN;
    double used_share = 0;  ///< By the streams.
};

/// Times in seconds and places as shares of the disk, by class.
using HeadTrace = std::array<std::vector<ChartPoint>, io_classes>;

struct ClassTotal {
    std::uint64_t requests = 0;
    double bytes = 0;
    std::map<double, double> latencies;  ///< Counts by the start of their bucket.
};

/// All the time that a disk spent under one scheduler.
struct Phase {
    std::string scheduler;
    double length_s = 0;
    std::uint64_t judged = 0;  ///< The requests of streams, less those of recognised ones.
    std::uint64_t late = 0;
    double least_slack_s = INFINITY;
    std::array<ClassTotal, io_classes> classes{};
    std::vector<Moment> moments{};
    HeadTrace head{};  ///< Up to the end of the interval with the least slack.
};

struct Miss {
    double time_s = 0;
    double late_by_s = 0;
    std::string stream;
    watch::Cause cause = watch::cause_drive;
    std::string holders;
};

struct StreamTotal {
    std::string name;
    std::string io_class;
    std::uint64_t requests = 0;
    std::uint64_t late = 0;
    std::uint64_t excess = 0;
    double bytes_per_s = 0;
    double disk_time_s = 0;
    double p99_s = 0;
    std::optional<double> reserved_bytes_per_s{};
};

struct RecordedDisk {
    std::string name;
    std::string model;
    std::vector<Phase> phases{};
    std::vector<Miss> worst_misses{};
    std::vector<StreamTotal> streams{};  ///< From the summary.
};

/// A stream that `watch` found by itself.
struct FoundRow {
    std::string reader;
    std::string file;
    std::string fate;
    double bytes_per_s = 0;
    std::optional<double> behind_s{};
};

/// The name of the phase that holds the intervals in which the scheduler changed.
constexpr const char* changeover = "the changeover";

struct Recording {
    bool simulated = false;
    std::string label;
    std::string started;
    std::string kernel;
    std::optional<double> deadline_s;
    double length_s = 0;
    bool complete = false;
    bool detailed = false;
    std::vector<RecordedDisk> disks;
    watch::Evidence evidence;
    std::vector<FoundRow> found;
    std::array<std::uint64_t, WATCH_LOSSES> lost{};
};

/// Memory grows with the intervals, and not with the requests or the misses. Throws Malformed.
Recording read_recording(ObjectReader& reader);

}  // namespace rondo::report
