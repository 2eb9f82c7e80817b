// SPDX-License-Identifier: GPL-2.0
// What the heading of a column, or a key in JSON, says about its values.
#pragma once

#include "formats/series/series.hpp"

namespace rondo::series {

struct ColumnUnit {
    std::string name;
    double factor = 1;
    bool is_rate = false;
};

/// Whether one of its words, in small letters, is among `spellings`. "frameSize" has the word "size".
bool heading_has(const std::string& heading, std::string_view spellings);

/// "size" or "bytes" for sizes, "latency" for times.
bool names_values(const std::string& heading, Measure measure);

/// Whether it has a unit of data, as "kbps" does, however doubtful.
bool has_data_unit(const std::string& heading);

/// The unit in "size_bits", "sizeKB" or "Rate (Mbit/s)". Throws BadInput for one that is unknown, doubtful or
/// of another kind.
std::optional<ColumnUnit> heading_unit(const std::string& heading, Measure measure);

/// The same for a title or a comment, in which a unit counts only where it is plainly that of the values.
std::optional<ColumnUnit> remark_unit(const std::string& remark, Measure measure);

/// The unit after a cell's number. Throws BadInput.
ColumnUnit cell_unit(const std::string& name, Measure measure);

/// What kind of clock the column is, and the seconds in one of its units.
std::pair<Series::Clock, double> heading_clock(const std::string& heading);

}  // namespace rondo::series
