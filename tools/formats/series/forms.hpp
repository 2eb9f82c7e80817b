// SPDX-License-Identifier: GPL-2.0
// The forms of file that a series is read from. Each hands its rows to a collector.
#pragma once

#include <deque>

#include "common/text_file.hpp"
#include "formats/series/collector.hpp"

namespace rondo::series {

/// The lines of a file that are not blank, with a look ahead.
class Lines {
public:
    struct Line {
        std::size_t number = 0;
        std::string text;
    };

    explicit Lines(const std::filesystem::path& file) : reader_(file) {}

    /// At least `count` of the lines to come, if there are so many within a few MiB.
    const std::deque<Line>& ahead(std::size_t count);
    std::optional<std::string> next();

    /// The line that a refusal is about: the last that next() gave. Zero stands for the whole file.
    std::size_t number = 0;
    /// The decoder's own refusals name their place.
    bool decoding = false;

private:
    LineReader reader_;
    std::deque<Line> ahead_;
    std::size_t lines_read_ = 0;
    std::size_t bytes_read_ = 0;
    std::size_t bytes_ahead_ = 0;
};

/// Columns between tabs, semicolons, bars, commas or spaces.
void read_columns(Lines& lines, Collector& collector);

/// A list of values, rows or objects: alone, under a key that names it, or under ffprobe's "packets".
void read_json(Lines& lines, Collector& collector);

/// Whether the first line is of one of ffprobe's forms of text: csv, compact, or its default.
bool is_ffprobe_text(std::string_view line);
void read_ffprobe_text(Lines& lines, Collector& collector);

}  // namespace rondo::series
