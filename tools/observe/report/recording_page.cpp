// SPDX-License-Identifier: GPL-2.0
// The page of a recording.
#include <fmt/format.h>

#include "common/quantity.hpp"
#include "common/text.hpp"
#include "observe/report/page.hpp"
#include "observe/report/pages.hpp"
#include "observe/report/recording_charts.hpp"
#include "observe/watch/journal.hpp"

namespace rondo::report {
namespace {

constexpr std::size_t streams_shown = 25;

Cell p99_cell(const ClassTotal& total) {
    double left = 0.99 * static_cast<double>(total.requests);
    for (const auto& [start_s, count] : total.latencies) {
        if ((left -= count) <= 0) {
            // The middle of a bucket is within 3% of all of it.
            return time_cell(start_s * 1.023, true);
        }
    }
    return "";
}

/// With several schedulers in one recording, how they compare is the news.
std::optional<std::string> comparison_verdict(const Recording& recording) {
    std::vector<std::string> parts;
    std::vector<std::string> delays;
    std::string changing;
    for (const Phase& phase : recording.disks.front().phases) {
        const std::uint64_t requests = phase.judged;
        if (phase.scheduler == changeover) {
            changing = phase.late > 0 ? fmt::format(", and {} during {}", phase.late, changeover) : "";
        } else if (requests > 0) {
            delays.push_back(p99_cell(phase.classes[WATCH_DISCRETE]).text);
            parts.push_back(fmt::format(
                "{} of {}{} under {}", phase.late == 0 ? "none" : std::to_string(phase.late), requests,
                parts.empty() ? " stream requests came late" : "", printable(phase.scheduler)));
        }
    }
    if (recording.disks.size() > 1 || parts.size() < (recording.simulated ? 1U : 2U)) {
        return std::nullopt;
    }
    if (std::ranges::count(delays, "") == 0) {
        changing += fmt::format("; the discrete p99 was {}", fmt::join(delays, ", then "));
    }
    return fmt::format(
        "{}, {}{}.",
        recording.simulated ? "In the simulator" : "On " + printable(recording.disks.front().name),
        fmt::join(parts, ", "), changing);
}

std::string recording_source(const Recording& recording) {
    const std::string length = to_text(seconds(recording.length_s));
    const std::string how =
        recording.simulated
            ? fmt::format("All figures are from the simulator: {} in all.", length)
            : fmt::format(
                  "Measured for {} from {}, on Linux {}. {}", length, recording.started, recording.kernel,
                  recording.deadline_s
                      ? "A stream's request was allowed " + to_text(seconds(*recording.deadline_s)) + "."
                      : "Deadlines were Rondo's own, or else 1 s.");
    return recording.label +
           (recording.label.empty()          ? ""
            : recording.label.ends_with('.') ? " "
                                             : ". ") +
           how;
}

void add_warnings(Page& page, const Recording& recording) {
    if (!recording.complete) {
        page.warning(
            "The recording has no summary, so it was cut short or is still being written. This page shows "
            "its whole intervals, and no totals by stream.");
    }
    if (!recording.detailed) {
        page.warning(
            "Latency distributions and the head's position are only in a file written with --record.");
    }
    for (std::size_t loss = 0; loss < WATCH_LOSSES; ++loss) {
        if (recording.lost[loss] > 0) {
            page.warning(fmt::format("{} {}.", recording.lost[loss], watch::losses[loss].meaning));
        }
    }
}

void add_phases(Page& page, const RecordedDisk& disk) {
    std::vector<Row> rows;
    for (const Phase& phase : disk.phases) {
        rows.push_back({phase.scheduler, time_cell(phase.length_s),
                        count_cell(phase.classes[WATCH_CONTINUOUS].requests), count_cell(phase.late),
                        std::isinf(phase.least_slack_s) ? "" : time_cell(phase.least_slack_s),
                        p99_cell(phase.classes[WATCH_DISCRETE]),
                        rate_cell(phase.classes[WATCH_BULK].bytes / phase.length_s, true)});
    }
    page.table(disk.name + (disk.model == disk.name ? "" : ": " + disk.model),
               {"scheduler", "time", "stream requests", "late", "least slack", "discrete p99", "bulk"}, rows);
}

void add_plan(Page& page, const RecordedDisk& disk, Chart chart) {
    page.heading("Plan against measurement");
    if (chart.series.front().points.empty()) {
        page.paragraph("Rondo served no stream on " + disk.name + ", so nothing was planned.");
    }
    page.figure(std::move(chart));
    std::map<std::string, StreamTotal> reservations;
    for (const StreamTotal& stream : disk.streams) {
        if (stream.reserved_bytes_per_s) {
            StreamTotal& sum = reservations[stream.name];
            sum.reserved_bytes_per_s = stream.reserved_bytes_per_s;
            sum.bytes_per_s += stream.bytes_per_s;
            sum.late += stream.late;
            sum.excess += stream.excess;
        }
    }
    std::vector<Row> rows;
    rows.reserve(reservations.size());
    for (const auto& [name, sum] : reservations) {
        rows.push_back({name, rate_cell(sum.reserved_bytes_per_s.value_or(0)), rate_cell(sum.bytes_per_s),
                        count_cell(sum.excess), count_cell(sum.late)});
    }
    page.table("Reservations",
               {"owner", "reserved", "mean over the recording", "requests over the rate", "late"}, rows);
}

void add_misses_and_streams(Page& page, const RecordedDisk& disk, double length_s) {
    std::vector<Row> rows;
    for (const Miss& miss : disk.worst_misses) {
        rows.push_back({{fmt::format("{:.2f} s", miss.time_s), miss.time_s},
                        miss.stream,
                        time_cell(miss.late_by_s),
                        watch::cause_phrases[miss.cause],
                        miss.holders});
    }
    page.table("The worst misses on " + disk.name, {"at", "stream", "late by", "cause", "who held the disk"},
               rows);

    // The file has streams first. Whoever else took much of the disk must not fall off the end.
    rows.clear();
    std::map<std::string, std::size_t> shown;
    for (const StreamTotal& stream : disk.streams) {
        if (++shown[stream.io_class] <= streams_shown) {
            const double share = stream.disk_time_s / length_s;
            rows.push_back({stream.name,
                            stream.io_class,
                            count_cell(stream.requests),
                            count_cell(stream.late),
                            rate_cell(stream.bytes_per_s),
                            time_cell(stream.p99_s),
                            {fmt::format("{:.1f}%", 100 * share), share, true}});
        }
    }
    page.table(fmt::format("Who used {}{}", disk.name,
                           rows.size() < disk.streams.size()
                               ? fmt::format(": the first {} of each class", streams_shown)
                               : ""),
               {"who", "class", "requests", "late", "rate", "p99", "disk time"}, rows);
}

void add_causes(Page& page, const watch::Evidence& evidence) {
    std::vector<Row> rows;
    for (std::size_t cause = 0; cause < watch::cause_count; ++cause) {
        if (const std::uint64_t count = evidence.causes[cause]; count > 0) {
            rows.push_back(
                {watch::cause_phrases[cause], {std::to_string(count), static_cast<double>(count), true}});
        }
    }
    page.table("Why requests were late", {"cause", "misses"}, rows);
}

void add_found(Page& page, const std::vector<FoundRow>& found) {
    std::vector<Row> rows;
    rows.reserve(found.size());
    for (const FoundRow& stream : found) {
        rows.push_back({stream.reader,
                        stream.file,
                        stream.fate,
                        {watch::film_rate_text(bytes_per_second(stream.bytes_per_s)), stream.bytes_per_s},
                        stream.behind_s ? time_cell(*stream.behind_s) : Cell("never ahead")});
    }
    page.table("Streams that were found", {"reader", "file", "fared", "rate", "most behind"}, rows);
}

}  // namespace

Report recording_report(const Recording& recording) {
    const watch::Evidence& evidence = recording.evidence;
    const auto comparison = evidence.requests > 0 ? comparison_verdict(recording) : std::nullopt;
    const auto [answer, sentence] = watch::verdict(evidence);
    const std::string verdict = comparison.value_or(sentence);
    const bool mixed = comparison && recording.disks.front().phases.size() > 1 && evidence.late > 0;
    Page page(verdict,
              answer == watch::Answer::unknown || answer == watch::Answer::maybe || mixed ? Tone::neutral
              : answer == watch::Answer::yes || evidence.late > 0                         ? Tone::bad
                                                                                          : Tone::good,
              recording_source(recording));
    add_warnings(page, recording);
    add_found(page, recording.found);
    for (const RecordedDisk& disk : recording.disks) {
        add_phases(page, disk);
    }
    for (const RecordedDisk& disk : recording.disks) {
        const auto sourced = [&](Chart chart) {
            chart.source = (recording.simulated ? "Simulator, " : "") + disk.name +
                           (recording.label.empty() ? "" : ": " + recording.label);
            return chart;
        };
        page.figure(sourced(slack_chart(disk)));
        for (const watch_class io_class : {WATCH_DISCRETE, WATCH_CONTINUOUS}) {
            page.figure(sourced(latency_chart(disk, io_class)));
        }
        for (const Phase& phase : disk.phases) {
            if (phase.scheduler != changeover) {
                page.figure(sourced(head_chart(phase)));
            }
        }
        add_plan(page, disk, sourced(plan_chart(disk)));
    }
    page.heading("Misses and streams");
    add_causes(page, evidence);
    for (const RecordedDisk& disk : recording.disks) {
        add_misses_and_streams(page, disk, recording.length_s);
    }
    return {"recording", verdict, page.html()};
}

}  // namespace rondo::report
