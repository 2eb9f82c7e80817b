// SPDX-License-Identifier: GPL-2.0
// The one reader of users' tables of sizes or times: columns of text, JSON, and ffprobe's lists.
// It refuses where it would have to guess. docs/reference/inputs.md gives the forms.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "common/units.hpp"

namespace rondo {

enum class Measure { sizes, times };

struct SeriesQuery {
    Measure measure = Measure::sizes;
    std::optional<int> column;  ///< Counts from 1.
    std::string how_to_choose;  ///< How this verb is told the column; {} stands for its number.
};

struct Series {
    struct Row {
        double value = 0;   ///< In bytes or seconds, or in bytes a second.
        double weight = 1;  ///< How often it occurred.
        double time = 0;    ///< When, if there is a clock.
    };
    enum class Clock {
        none,
        unitless,  ///< A column headed "time", with no unit.
        seconds,
        packets,  ///< ffprobe's, in seconds. Pictures are listed a little out of order.
    };

    std::string name;  ///< The file's, fit for a message.
    std::vector<Row> rows;
    Clock clock = Clock::none;
    bool histogram = false;
    std::string rate_unit;  ///< As the file spells it, if the values are rates.
};

/// At least one row. These throw BadInput with the file, the line and the cause.
Series read_series(const std::filesystem::path& file, const SeriesQuery& query);

/// The bytes in each `period`, by the series' clock. Without one, each row is a period.
std::vector<Bytes> sizes_per_period(const Series& series, Duration period);

/// Turns each rate into the bytes of its row, which needs a clock. Other series stay as they are.
Series without_rates(Series series);

/// Whether the file starts as text does, in any encoding.
bool is_text_file(const std::filesystem::path& file);

}  // namespace rondo
