// SPDX-License-Identifier: GPL-2.0
// Sums a recording's intervals, so that one without a summary can still be shown.
#include "observe/report/recording.hpp"

#include <fmt/format.h>

#include "common/quantity.hpp"
#include "common/text.hpp"
#include "observe/watch/journal.hpp"

namespace rondo::report {
namespace {

constexpr std::size_t misses_kept = 15;

/// A recognised stream's requests have no deadline to be judged by. Older recordings have none of them.
std::uint64_t judged_in(const Object& streams) {
    const std::uint64_t recognised =
        streams.contains("recognised_requests") ? count_at(streams, "recognised_requests") : 0;
    if (recognised > count_at(streams, "requests")) {
        throw Malformed("more requests were recognised than were made");
    }
    return count_at(streams, "requests") - recognised;
}

/// Each covers the whole time so far.
void take_findings(const Object& found, Recording& recording) {
    const auto answer = std::ranges::find(watch::answer_names, text_at(found, "answer"));
    if (answer == watch::answer_names.end()) {
        throw Malformed(in_quotes(text_at(found, "answer")) + " is no answer");
    }
    recording.evidence.found = {static_cast<watch::Answer>(answer - watch::answer_names.begin()),
                                printable(text_at(found, "verdict"))};
    recording.found.clear();
    for (const Object& stream : list_at(found, "streams")) {
        recording.found.push_back(
            {text_at(stream, "reader"), text_at(stream, "file"), text_at(stream, "fate"),
             number_at(stream, "bytes_per_s"),
             stream.contains("behind_s") ? std::optional(number_at(stream, "behind_s")) : std::nullopt});
    }
}

class RecordingReader {
public:
    explicit RecordingReader(const Object& start);

    void add(const Object& line);
    const Recording& recording() const { return recording_; }

private:
    /// What the last interval of a disk left for its detail line and for the next interval.
    struct Cursor {
        std::size_t disk = 0;
        std::string scheduler;
        std::optional<std::size_t> phase{};
        bool tightest = false;
        HeadTrace head{};
    };

    Cursor& cursor_for(const Object& line);
    Phase& enter_phase(Cursor& cursor, const std::string& scheduler);
    void add_interval(const Object& line, const Object& disk);
    void add_detail(const Object& line);
    void add_miss(const Object& line);
    void add_streams(const Object& disk);

    Recording recording_;
    std::map<std::string, Cursor> cursors_;
};

RecordingReader::RecordingReader(const Object& start) {
    if (text_at(start, "type") != "start") {
        throw Malformed("the recording lacks its first line");
    }
    if (count_at(start, "version") != watch::recording_version) {
        throw Malformed("the recording is from another version of rondoctl");
    }
    recording_.simulated = text_at(start, "source") == "simulator";
    recording_.label = text_at(start, "label");
    if (!recording_.simulated) {
        recording_.started = text_at(start, "started");
        recording_.kernel = text_at(start, "kernel");
    }
    if (start.contains("deadline_s")) {
        recording_.deadline_s = number_at(start, "deadline_s");
    }
    recording_.evidence.least_slack = seconds(INFINITY);
    for (const Object& disk : list_at(start, "disks")) {
        cursors_[text_at(disk, "disk")] = {recording_.disks.size(), text_at(disk, "scheduler")};
        recording_.disks.push_back({text_at(disk, "disk"), text_at(disk, "model")});
    }
}

RecordingReader::Cursor& RecordingReader::cursor_for(const Object& line) {
    const auto found = cursors_.find(text_at(line, "disk"));
    if (found == cursors_.end()) {
        throw Malformed("the first line does not list the disk " + in_quotes(text_at(line, "disk")));
    }
    return found->second;
}

/// On a real disk the scheduler changes at an unknown time within an interval. Neither gets the blame.
Phase& RecordingReader::enter_phase(Cursor& cursor, const std::string& scheduler) {
    const bool changed = std::exchange(cursor.scheduler, scheduler) != scheduler;
    const std::string name = changed && !recording_.simulated ? changeover : scheduler;
    std::vector<Phase>& phases = recording_.disks[cursor.disk].phases;
    const auto index =
        static_cast<std::size_t>(std::ranges::find(phases, name, &Phase::scheduler) - phases.begin());
    if (index == phases.size()) {
        phases.push_back({name});
    }
    if (std::exchange(cursor.phase, index) != index) {
        cursor.head = {};
        if (!phases[index].moments.empty()) {
            phases[index].moments.push_back({.time_s = NAN});
        }
    }
    return phases[index];
}

void RecordingReader::add_interval(const Object& line, const Object& disk) {
    Cursor& cursor = cursor_for(disk);
    Phase& phase = enter_phase(cursor, text_at(disk, "scheduler"));
    const double length_s = std::max(number_at(line, "length_s"), 1e-6);
    phase.length_s += length_s;
    for (std::size_t i = 0; i < io_classes; ++i) {
        const Object& figures = object_at(disk, watch::class_names[i]);
        ClassTotal& total = phase.classes[i];
        total.requests += count_at(figures, "requests");
        total.bytes += number_at(figures, "bytes");
    }

    const Object& streams = object_at(disk, "continuous");
    Moment moment{.time_s = number_at(line, "time_s"),
                  .used_share = number_at(streams, "disk_time_s") / length_s};
    const std::uint64_t judged = judged_in(streams);
    if (count_at(streams, "late") > judged) {
        throw Malformed("more requests are late than were made");
    }
    phase.late += count_at(streams, "late");
    phase.judged += judged;
    recording_.evidence.requests += judged;
    recording_.evidence.late += count_at(streams, "late");
    recording_.evidence.errors += count_at(streams, "errors");
    if (judged > 0) {
        moment.least_slack_s = signed_at(streams, "slack_min_s");
        moment.median_slack_s = signed_at(streams, "slack_p50_s");
    }
    if (disk.contains("round_s")) {
        moment.reserved_share = number_at(disk, "reserved_s") / std::max(number_at(disk, "round_s"), 1e-6);
    }
    if (count_at(streams, "rondo_requests") > 0) {
        moment.predicted_share = number_at(streams, "predicted_s") / length_s;
    }
    cursor.tightest = moment.least_slack_s < phase.least_slack_s ||
                      (std::isinf(phase.least_slack_s) && phase.moments.size() < 2);
    phase.least_slack_s = std::fmin(phase.least_slack_s, moment.least_slack_s);
    recording_.evidence.least_slack = std::min(recording_.evidence.least_slack, seconds(phase.least_slack_s));
    phase.moments.push_back(moment);
}

void RecordingReader::add_detail(const Object& line) {
    Cursor& cursor = cursor_for(line);
    if (!cursor.phase) {
        throw Malformed("a detail line comes before its interval");
    }
    recording_.detailed = true;
    Phase& phase = recording_.disks[cursor.disk].phases[*cursor.phase];
    HeadTrace head;
    for (const Object& item : list_at(line, "head")) {
        const std::vector<double> point = numbers_in(item, 3, "head");
        if (point[2] >= io_classes) {
            throw Malformed("\"head\" has a point of no known class");
        }
        head[static_cast<std::size_t>(point[2])].push_back({point[0], point[1]});
    }
    for (std::size_t i = 0; i < io_classes; ++i) {
        if (cursor.tightest) {
            phase.head[i] = cursor.head[i];
            phase.head[i].insert(phase.head[i].end(), head[i].begin(), head[i].end());
        }
        for (const Object& item : list_at(object_at(line, "latency"), watch::class_names[i])) {
            const std::vector<double> bucket = numbers_in(item, 2, "latency");
            phase.classes[i].latencies[bucket[0]] += bucket[1];
        }
    }
    cursor.head = std::move(head);
}

void RecordingReader::add_miss(const Object& line) {
    const auto cause = std::ranges::find(watch::cause_names, text_at(line, "cause"));
    if (cause == watch::cause_names.end()) {
        throw Malformed(in_quotes(text_at(line, "cause")) + " is no cause of a miss");
    }
    Miss miss{number_at(line, "time_s"), number_at(line, "late_by_s"), text_at(line, "stream"),
              static_cast<watch::Cause>(cause - watch::cause_names.begin()), ""};
    ++recording_.evidence.causes[miss.cause];
    for (const Object& holder : list_at(line, "held_by")) {
        const Duration time = seconds(number_at(holder, "time_s"));
        recording_.evidence.add_holder(text_at(holder, "stream"), time);
        miss.holders += fmt::format("{}{}: {}", miss.holders.empty() ? "" : "; ", text_at(holder, "stream"),
                                    to_text(time));
    }
    std::vector<Miss>& worst = recording_.disks[cursor_for(line).disk].worst_misses;
    const auto place = std::ranges::upper_bound(worst, miss.late_by_s, std::greater(), &Miss::late_by_s);
    worst.insert(place, std::move(miss));
    worst.resize(std::min(worst.size(), misses_kept));
}

void RecordingReader::add_streams(const Object& disk) {
    for (const Object& stream : list_at(disk, "streams")) {
        StreamTotal total{
            text_at(stream, "stream"),           text_at(stream, "class"),
            count_at(stream, "requests"),        stream.contains("late") ? count_at(stream, "late") : 0,
            count_at(stream, "excess_requests"), number_at(stream, "bytes_per_s"),
            number_at(stream, "disk_time_s"),    stream.contains("p99_s") ? number_at(stream, "p99_s") : 0};
        if (stream.contains("reserved_bytes_per_s")) {
            total.reserved_bytes_per_s = number_at(stream, "reserved_bytes_per_s");
        }
        recording_.disks[cursor_for(disk).disk].streams.push_back(std::move(total));
    }
}

void RecordingReader::add(const Object& line) {
    const std::string type = text_at(line, "type");
    if (type == "start" || recording_.complete) {
        throw Malformed("a second recording begins here, and a page shows one");
    }
    if (line.contains("found")) {
        take_findings(object_at(line, "found"), recording_);
    }
    if (type == "interval") {
        if (number_at(line, "time_s") < recording_.length_s) {
            throw Malformed("the intervals are out of order");
        }
        recording_.length_s = number_at(line, "time_s");
        for (const Object& disk : list_at(line, "disks")) {
            add_interval(line, disk);
        }
        for (std::size_t loss = 0; loss < WATCH_LOSSES; ++loss) {
            recording_.lost[loss] += count_at(object_at(line, "lost"), watch::losses[loss].key);
        }
        recording_.evidence.untracked = recording_.lost[WATCH_LOST_TRACK];
    } else if (type == "detail") {
        add_detail(line);
    } else if (type == "miss") {
        add_miss(line);
    } else if (type == "summary") {
        recording_.complete = true;
        for (const Object& disk : list_at(line, "disks")) {
            add_streams(disk);
        }
        if (recording_.evidence.requests != judged_in(object_at(line, "continuous"))) {
            throw Malformed("the intervals do not add up to the summary, so lines are missing or doubled");
        }
    } else {
        throw Malformed(in_quotes(type) + " is no type of line");
    }
}

}  // namespace

Recording read_recording(ObjectReader& reader) {
    RecordingReader sums(reader.object());
    while (reader.next()) {
        sums.add(reader.object());
    }
    if (sums.recording().length_s == 0) {
        throw Malformed("the recording ends before its first interval");
    }
    return sums.recording();
}

}  // namespace rondo::report
