// SPDX-License-Identifier: GPL-2.0
// Tables of sizes and times.
#include "formats/series/cells.cpp"
#include "formats/series/collector.cpp"
#include "formats/series/columns.cpp"
#include "formats/series/ffprobe.cpp"
#include "formats/series/heading.cpp"
#include "formats/series/json.cpp"
#include "formats/series/marks.cpp"
#include "formats/series/periods.cpp"
#include "formats/series/series.cpp"
#include "parsers.hpp"

namespace {

using namespace rondo;

const fuzz::Parser measured("measured", [](const std::string& text) {
    const Measure measure = text.size() % 2 == 0 ? Measure::sizes : Measure::times;
    const auto column = text.size() % 3 == 0 ? std::optional(2) : std::nullopt;
    const Series read = without_rates(read_series(fuzz::as_file(text), {measure, column, "choose {}"}));
    REQUIRE(!read.rows.empty());
    for (const Series::Row& row : read.rows) {
        REQUIRE(std::isfinite(row.value) && row.value >= 0 && row.weight >= 0);
    }
});

const fuzz::Parser sizes("sizes", [](const std::string& text) {
    const auto periods = sizes_per_period(read_series(fuzz::as_file(text), {}), seconds(1));
    REQUIRE(!periods.empty());
    for (const Bytes size : periods) {
        REQUIRE(std::isfinite(size.bytes()) && size >= Bytes());
    }
});

}  // namespace
