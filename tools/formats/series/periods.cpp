// SPDX-License-Identifier: GPL-2.0
// Lays the rows of a series out in time.
#include <fmt/format.h>

#include <algorithm>

#include "common/error.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"
#include "formats/series/series.hpp"

namespace rondo {
namespace {

using Rows = std::vector<Series::Row>;

/// The middle one of the steps by which the clock moves. Zero if it never does.
double usual_step(const Rows& rows) {
    std::vector<double> steps;
    for (std::size_t i = 1; i < rows.size(); ++i) {
        if (rows[i].time != rows[i - 1].time) {
            steps.push_back(std::abs(rows[i].time - rows[i - 1].time));
        }
    }
    std::ranges::sort(steps);
    return steps.empty() ? 0 : steps[(steps.size() - 1) / 2];
}

/// The rows in order of time, and one more that marks the end. Each holds bytes, and lasts until the next.
Rows timeline(const Series& series) {
    Rows rows = series.rows;
    const auto later = [](const Series::Row& one, const Series::Row& other) { return one.time > other.time; };
    const bool in_order =
        std::ranges::is_sorted(rows, {}, &Series::Row::time) || std::ranges::is_sorted(rows, later);
    const double step = usual_step(rows);
    if (step == 0 || (!in_order && series.clock != Series::Clock::packets)) {
        throw BadInput(series.name +
                       ": its times do not rise from row to row: sort the rows, or remove that column");
    }
    // A far longer leap is a splice or a pause in the measuring, and no quiet stretch of the stream.
    const double longest_leap = std::max(30.0, 10 * step);
    for (std::size_t i = 1; i < rows.size(); ++i) {
        const double leap = series.rows[i].time - series.rows[i - 1].time;
        rows[i].time = rows[i - 1].time +
                       (std::abs(leap) > longest_leap ? std::copysign(step, in_order ? leap : 1) : leap);
    }
    std::ranges::stable_sort(rows, {}, &Series::Row::time);
    rows.push_back({.value = 0, .time = rows.back().time + usual_step(rows)});
    for (std::size_t i = 0; i + 1 < rows.size() && !series.rate_unit.empty(); ++i) {
        rows[i].value *= rows[i + 1].time - rows[i].time;
    }
    return rows;
}

/// A clock with no unit is believed only if it agrees with the period, in seconds or milliseconds.
bool has_a_row_each(const Series& series, Duration period) {
    if (series.clock == Series::Clock::none || series.rows.size() == 1) {
        return true;
    }
    if (series.clock != Series::Clock::unitless) {
        return false;
    }
    const double ratio = usual_step(series.rows) / period.seconds();
    if (std::abs(ratio - 1) > 0.01 && std::abs(ratio / 1000 - 1) > 0.01) {
        throw BadInput(
            fmt::format("{}: its times have no unit, and do not step by {}: head them like time_s or time_ms",
                        series.name, to_text(period)));
    }
    return true;
}

}  // namespace

std::vector<Bytes> sizes_per_period(const Series& series, Duration period) {
    constexpr double most_periods = 4e6;
    if (series.histogram) {
        throw BadInput(series.name +
                       " has a column of counts, so its sizes are in no order: give one for each period");
    }
    std::vector<Bytes> sizes;
    if (has_a_row_each(series, period)) {
        for (const Series::Row& row : series.rows) {
            sizes.push_back(bytes(row.value * (series.rate_unit.empty() ? 1 : period.seconds())));
        }
        return sizes;
    }
    const Rows rows = timeline(series);
    const double length = (rows.back().time - rows.front().time) / period.seconds();
    if (length < 0.5 || length > most_periods) {
        throw BadInput(fmt::format(
            "{} lasts {}, which is too {} for periods of {}: check the unit of its times", series.name,
            to_text(period * length), length < 1 ? "short" : "long", to_text(period)));
    }
    // Whole periods: what is left over wraps round to the start, and all are scaled to keep the mean rate.
    sizes.resize(static_cast<std::size_t>(std::round(length)));
    const auto periods = static_cast<double>(sizes.size());
    const auto place = [&](std::size_t row) {
        return (rows[row].time - rows.front().time) / period.seconds();
    };
    for (std::size_t i = 0; i + 1 < rows.size(); ++i) {
        const double from = place(i);
        const double to = std::max(place(i + 1), from + 1e-6);
        for (auto index = static_cast<std::size_t>(from); static_cast<double>(index) < to; ++index) {
            const auto start = static_cast<double>(index);
            const double share = (std::min(to, start + 1) - std::max(from, start)) / (to - from);
            sizes[index % sizes.size()] += bytes(rows[i].value * share * periods / length);
        }
    }
    return sizes;
}

Series without_rates(Series series) {
    if (series.rate_unit.empty()) {
        return series;
    }
    if (series.clock < Series::Clock::seconds || series.rows.size() == 1) {
        throw BadInput(
            fmt::format("{}: {} is a rate, and nothing says how long a row lasts: give sizes, or add a "
                        "column headed time_s",
                        series.name, in_quotes(series.rate_unit)));
    }
    series.rows = timeline(series);
    series.rows.pop_back();
    series.rate_unit.clear();
    return series;
}

}  // namespace rondo
