// SPDX-License-Identifier: GPL-2.0
// Finds the column of values, converts its cells, and keeps out rows that are no measurements.
#include "formats/series/collector.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/error.hpp"
#include "common/number.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"
#include "common/unit_names.hpp"

namespace rondo::series {
namespace {

constexpr std::size_t most_rows = 2'000'000;
constexpr double largest_value = 4e18;

template <class Test>
std::vector<std::size_t> cells_where(const Cells& cells, Test test) {
    std::vector<std::size_t> found;
    for (std::size_t i = 0; i < cells.size(); ++i) {
        if (test(cells[i])) {
            found.push_back(i);
        }
    }
    return found;
}

bool nearly_equal(double one, double other) {
    return std::abs(one - other) <= 1e-9 * other;
}

}  // namespace

std::size_t Collector::choose_column(const Layout& layout) const {
    if (query_.column && *query_.column >= 1 && std::cmp_less_equal(*query_.column, columns_)) {
        return static_cast<std::size_t>(*query_.column - 1);
    }
    auto named =
        cells_where(heading_, [&](const std::string& cell) { return names_values(cell, query_.measure); });
    if (named.empty() && query_.measure == Measure::sizes) {
        named = cells_where(heading_, has_data_unit);
    }
    const Cells& shown = heading_.empty() ? layout.example : heading_;
    const auto filled = cells_where(shown, [](const std::string& cell) { return !cell.empty(); });
    if (!query_.column && (named.size() == 1 || (filled.size() == 1 && filled.front() + 1 == columns_))) {
        return named.size() == 1 ? named.front() : filled.front();
    }
    if (columns_ == 1) {
        throw BadInput("there is only one column: leave its number out");
    }
    constexpr std::size_t most_shown = 12;
    Cells quoted(std::min(shown.size(), most_shown));
    std::transform(shown.begin(), shown.begin() + std::ssize(quoted), quoted.begin(), in_quotes);
    const std::string otherwise = fmt::format("; if each line is one number, put the heading {} above them",
                                              query_.measure == Measure::sizes ? "size" : "time_ms");
    throw BadInput(fmt::format("there are {} columns ({}): {}{}", columns_, fmt::join(quoted, ", "),
                               replace_all(query_.how_to_choose, "{}", std::to_string(columns_)),
                               layout.may_be_one_number ? otherwise : ""));
}

void Collector::start(const Layout& layout) {
    heading_ = layout.heading;
    semicolons_ = layout.semicolons;
    columns_ = std::max(heading_.size(), layout.example.size());
    value_ = choose_column(layout);
    for (std::size_t i = 0; i < heading_.size(); ++i) {
        const auto [clock, factor] = heading_clock(heading_[i]);
        if (i != value_ && clock > series_.clock) {
            series_.clock = clock;
            clock_factor_ = factor;
            clocks_.clear();
        }
        if (i != value_ && clock == series_.clock && factor == clock_factor_) {
            clocks_.push_back(i);
        }
        if (heading_has(heading_[i], "count|counts|weight|frequency") &&
            !names_values(heading_[i], query_.measure) && !has_data_unit(heading_[i])) {
            count_ = i;
        }
    }
    if (count_ == value_) {
        throw BadInput("the column chosen holds counts: choose the one with the values");
    }
    // Beside a clock, "packet_count" tells what a row holds and not how often it occurred.
    if (count_ && series_.clock != Series::Clock::none &&
        heading_has(heading_[*count_], "packet|frame|request")) {
        count_.reset();
    }
    series_.histogram = count_.has_value();
    unit_ = value_ < heading_.size() ? heading_unit(heading_[value_], query_.measure) : std::nullopt;
    for (auto remark = layout.remarks.rbegin(); remark != layout.remarks.rend() && !unit_; ++remark) {
        unit_ = remark_unit(*remark, query_.measure);
    }
}

/// A cell in its own unit, or else in the column's.
double Collector::value_of(const std::string& cell) {
    auto [number, name] = leading_number(cell);
    if (query_.measure == Measure::times && name.find_first_of("0123456789") != std::string::npos) {
        return parse_duration(cell).seconds();
    }
    if (!name.empty() && name != own_unit_.name) {
        own_unit_ = cell_unit(name, query_.measure);
    }
    if (query_.measure == Measure::times && name.empty() && !unit_ && number != 0) {
        throw BadInput(
            "a time has no unit: put one in the heading, such as time_ms, or give --disk-rate for a file of "
            "sizes");
    }
    const ColumnUnit unit = name.empty() ? unit_.value_or(ColumnUnit()) : own_unit_;
    const bool in_bytes = query_.measure == Measure::sizes && unit.factor <= 1;
    if (in_bytes && columns_ == 1 && cell.find(',') != std::string::npos && number != std::floor(number)) {
        throw BadInput(fmt::format(
            "{} is two columns, or a part of a byte: give each column a heading, or write whole numbers",
            in_quotes(cell)));
    }
    points_.see(std::string_view(cell).substr(0, cell.find_last_of("0123456789") + 1), in_bytes);
    if (number != 0 && sum_ != 0 && unit.is_rate == series_.rate_unit.empty()) {
        throw BadInput("the column mixes sizes and rates: give every value the same kind of unit");
    }
    if (unit.is_rate) {
        series_.rate_unit = unit.name;
    }
    if (number * unit.factor > (query_.measure == Measure::sizes ? largest_value : 1e9)) {
        throw BadInput(fmt::format("{} is too large: check the number and its unit", in_quotes(cell)));
    }
    return number * unit.factor;
}

/// A total that adds up is passed over. Any other summary could also be a row with an odd name.
bool Collector::is_total(const Cells& cells, double value) {
    constexpr std::string_view summaries =
        "total|totals|subtotal|grand "
        "total|sum|summe|gesamt|insgesamt|totale|totaal|somme|suma|mean|average|avg|"
        "median|min|minimum|max|maximum|stdev|stddev";
    for (const std::string& cell : cells) {
        const std::string label = lower_case(trimmed(std::string_view(cell).substr(0, cell.find(':'))));
        if (label.find_first_of("0123456789") == 0 ||
            !(is_one_of(label, summaries) || label.starts_with("total ") || label.ends_with(" total"))) {
            continue;
        }
        if (!nearly_equal(value, sum_) && !nearly_equal(value, sum_ - sum_at_total_)) {
            throw BadInput(fmt::format("the row {} looks like a summary of the others: remove or rename it",
                                       in_quotes(cell)));
        }
        sum_at_total_ = sum_;
        return true;
    }
    return false;
}

/// A packet whose time is N/A is taken to follow the one before at once.
double Collector::time_of(const Cells& cells) {
    for (const std::size_t column : clocks_) {
        const std::string_view cell = column < cells.size() ? std::string_view(cells[column]) : "";
        const std::string_view digits = cell.substr(cell.starts_with('-') ? 1 : 0);
        if (digits.find_first_of("0123456789") != 0 ||
            digits.find_first_not_of("0123456789.,eE+-") != digits.npos ||
            std::ranges::count(digits, '.') > 1 ||
            digits.substr(0, digits.find_first_of("eE")).find('-') != digits.npos) {
            continue;
        }
        const double time =
            std::min(parse_number(digits), largest_value) * clock_factor_ * (cell.starts_with('-') ? -1 : 1);
        if (untimed_ == series_.rows.size()) {
            std::ranges::for_each(series_.rows, [&](Series::Row& row) { row.time = time; });
        }
        return time;
    }
    ++untimed_;
    return series_.rows.empty() ? 0 : series_.rows.back().time;
}

void Collector::add(const Cells& cells) {
    if (cells.size() <= std::max(value_, count_.value_or(0)) || cells[value_].empty()) {
        throw BadInput(fmt::format("the row {} lacks a value: fill it in, or remove the row",
                                   in_quotes(fmt::to_string(fmt::join(cells, " ")))));
    }
    if (series_.rows.size() == most_rows) {
        throw BadInput("there are more than two million rows: give a part of them");
    }
    const double value = value_of(cells[value_]);
    if (!is_total(cells, value)) {
        const double weight = count_ ? parse_number(cells[*count_]) : 1;
        const double time = time_of(cells);
        series_.rows.push_back({value, weight, time});
        sum_ += value;
    }
}

void Collector::add(const Record& record) {
    if (columns_ == 0) {
        Layout layout;
        for (const auto& [key, value] : record) {
            layout.heading.push_back(key);
        }
        // ffprobe leaves out a time that one packet lacks.
        for (const char* key : {"pts_time", "dts_time"}) {
            if (std::ranges::count(layout.heading, key) == 0) {
                layout.heading.emplace_back(key);
            }
        }
        start(layout);
    }
    Cells cells(heading_.size());
    for (const auto& [key, value] : record) {
        if (const auto column = std::ranges::find(heading_, key); column != heading_.end()) {
            cells[static_cast<std::size_t>(column - heading_.begin())] = value;
        }
    }
    add(cells);
}

/// A total need not have a label, or one in English. Among a few rows such a sum may be chance.
void Collector::check_last_row() const {
    constexpr int beyond_chance = 5;
    if (std::ranges::count_if(series_.rows, [](const Series::Row& row) { return row.value > 0; }) >=
            beyond_chance &&
        nearly_equal(2 * series_.rows.back().value, sum_)) {
        throw BadInput("the last row is the sum of the others: remove it, or label it \"total\"");
    }
}

Series Collector::finish() {
    if (series_.rows.empty()) {
        throw BadInput("it is empty of values: give one a line, or JSON with nothing before it");
    }
    points_.finish(semicolons_);
    if (untimed_ == series_.rows.size()) {
        series_.clock = Series::Clock::none;
    } else if (untimed_ > 0 && series_.clock != Series::Clock::packets) {
        throw BadInput(
            fmt::format("the column {} lacks a number in {} of its rows: fill them in, or remove the column",
                        in_quotes(heading_[clocks_.front()]), untimed_));
    }
    return std::move(series_);
}

}  // namespace rondo::series
