// SPDX-License-Identifier: GPL-2.0
// Turns a recorded disk's figures into series.
#include "observe/report/recording_charts.hpp"

#include <fmt/format.h>

#include <numeric>

namespace rondo::report {
namespace {

constexpr std::size_t most_points = 500;
/// A sweep takes a fraction of a second, and would be lost in a longer window.
constexpr double head_window_s = 2;

unsigned colour_of(const RecordedDisk& disk, const Phase& phase) {
    unsigned others = 0;
    for (const Phase* before = disk.phases.data(); before != &phase; ++before) {
        others += before->scheduler == "rondo" || before->scheduler == changeover ? 0 : 1;
    }
    return phase.scheduler == "rondo" ? 0 : phase.scheduler == changeover ? 6 : 1 + others % 5;
}

/// Merges neighbours, to the least of them if `keep_least` and else to their mean. A gap stays a gap.
std::vector<ChartPoint> over_time(const Phase& phase, double Moment::*figure, double scale, bool keep_least) {
    const std::size_t group = phase.moments.size() / most_points + 1;
    std::vector<ChartPoint> points;
    std::size_t merged = group;
    for (const Moment& moment : phase.moments) {
        const double value = moment.*figure * scale;
        if (std::isnan(moment.time_s)) {
            points.push_back({NAN, NAN});
            merged = group;
        } else if (!std::isnan(value) && merged == group) {
            points.push_back({moment.time_s, value});
            merged = 1;
        } else if (!std::isnan(value)) {
            double& y = points.back().y;
            ++merged;
            y = keep_least ? std::min(y, value) : y + (value - y) / static_cast<double>(merged);
        }
    }
    const bool empty =
        std::ranges::all_of(points, [](const ChartPoint& point) { return std::isnan(point.x); });
    return empty ? std::vector<ChartPoint>() : points;
}

ChartStyle style_for(const Phase& phase) {
    return phase.moments.size() <= 120 ? ChartStyle::marked_line : ChartStyle::line;
}

}  // namespace

Chart slack_chart(const RecordedDisk& disk) {
    Chart chart{"Slack over time", "", {"seconds"}, {"ms to spare; below 0 is late"}, {}};
    for (const Phase& phase : disk.phases) {
        chart.series.push_back({phase.scheduler + ", least", colour_of(disk, phase), false,
                                over_time(phase, &Moment::least_slack_s, 1e3, true), style_for(phase)});
        if (phase.scheduler != changeover) {
            chart.series.push_back({phase.scheduler + ", median", colour_of(disk, phase), true,
                                    over_time(phase, &Moment::median_slack_s, 1e3, false), ChartStyle::line});
        }
    }
    return chart;
}

Chart latency_chart(const RecordedDisk& disk, watch_class io_class) {
    Chart chart{fmt::format("Latency of {} requests", watch::class_names[io_class]),
                "",
                {"ms", true},
                {"% that took this long or longer", true},
                {}};
    for (const Phase& phase : disk.phases) {
        const auto& latencies = phase.classes[io_class].latencies;
        const double all =
            std::accumulate(latencies.begin(), latencies.end(), 0.0,
                            [](double sum, const auto& bucket) { return sum + bucket.second; });
        ChartSeries series{phase.scheduler,
                           colour_of(disk, phase),
                           false,
                           {},
                           latencies.size() < 3 ? ChartStyle::marked_line : ChartStyle::line};
        double left = all;
        for (const auto& [start_s, count] : latencies) {
            series.points.push_back({std::max(start_s, 1e-6) * 1e3, 100 * left / all});
            left -= count;
        }
        if (phase.scheduler != changeover) {
            chart.series.push_back(std::move(series));
        }
    }
    return chart;
}

Chart head_chart(const Phase& phase) {
    double first_s = INFINITY;
    double last_s = 0;
    for (const auto& points : phase.head) {
        for (const ChartPoint& point : points) {
            first_s = std::min(first_s, point.x);
            last_s = std::max(last_s, point.x);
        }
    }
    const double from_s = std::max(first_s, last_s - head_window_s);
    Chart chart{"Head position under " + phase.scheduler,
                "",
                {fmt::format("ms after {:.2f} s{}", from_s,
                             std::isinf(phase.least_slack_s) ? "" : ", when the slack was least")},
                {"% of the way across the disk"},
                {}};
    for (std::size_t i = 0; i < io_classes; ++i) {
        ChartSeries& series = chart.series.emplace_back(
            ChartSeries{watch::class_names[i], std::array{2U, 3U, 4U}[i], false, {}, ChartStyle::dots});
        for (const ChartPoint& point : phase.head[i]) {
            if (point.x >= from_s) {
                series.points.push_back({std::min(point.x - from_s, head_window_s) * 1e3, point.y * 100});
            }
        }
    }
    return chart;
}

Chart plan_chart(const RecordedDisk& disk) {
    Chart chart{
        "The streams' share of the disk's time",
        "",
        {"seconds"},
        {"%"},
        {{"measured", 0, false, {}}, {"predicted at dispatch", 4, true, {}}, {"reserved", 6, true, {}}}};
    constexpr std::array figures{&Moment::used_share, &Moment::predicted_share, &Moment::reserved_share};
    for (const Phase& phase : disk.phases) {
        if (phase.scheduler == changeover || over_time(phase, &Moment::predicted_share, 1, false).empty()) {
            continue;
        }
        for (std::size_t i = 0; i < figures.size(); ++i) {
            const std::vector<ChartPoint> points = over_time(phase, figures[i], 100, false);
            if (std::ranges::any_of(points, [](const ChartPoint& point) { return point.y > 0; })) {
                ChartSeries& series = chart.series[i];
                series.style = style_for(phase);
                series.points.insert(series.points.end(), points.begin(), points.end());
                series.points.push_back({NAN, NAN});
            }
        }
    }
    return chart;
}

}  // namespace rondo::report
