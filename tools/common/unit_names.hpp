// SPDX-License-Identifier: GPL-2.0
// The one reader of units' names, for flags, TOML values, and the cells and headings of tables.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace rondo {

struct DataUnit {
    double factor = 1;      ///< In bytes, or bytes a second.
    bool doubtful = false;  ///< Some people mean bits by it, and others bytes.
    bool bare = false;      ///< A prefix alone, or no name at all.
};

/// In seconds: ms, s, min, hours.
std::optional<double> time_unit(std::string_view name);

/// B, KiB, MB, megabytes, Mbit. A bare k or M is binary, as for dd and fio. Mb is doubtful, and counts as MB.
std::optional<DataUnit> size_unit(std::string_view name);

/// MiB/s, Mbit/s, Mbps, GB per hour.
std::optional<DataUnit> rate_unit(std::string_view name);

/// The two sides of "requests/s" or "GB per hour".
struct PerTime {
    std::string what;
    double seconds = 1;
};
std::optional<PerTime> per_time(std::string_view name);

/// Whether `word` is among `spellings`, which stand between bars: "s|sec|second".
bool is_one_of(std::string_view word, std::string_view spellings);

}  // namespace rondo
