// SPDX-License-Identifier: GPL-2.0
// Finds the column and the unit of a measured file, and refuses where it would have to guess.
#include "rondoctl/model/measured_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/tokenizer.hpp>
#include <nlohmann/json.hpp>
#include <regex>

#include "common/number.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"
#include "common/text_file.hpp"
#include "predict/models/refusal.hpp"

namespace rondo::model_verb {
namespace {

using Bars = std::vector<models::Distribution::Bar>;
using Cells = std::vector<std::string>;
using models::require;

constexpr std::size_t most_measurements = 1'000'000;

std::size_t chosen_column(std::optional<int> column, std::size_t columns) {
    if (column ? *column < 1 || std::cmp_greater(*column, columns) : columns != 1) {
        throw BadInput(
            fmt::format("there are {0} columns: choose one from 1 to {0}, as in measured:FILE:{0}", columns));
    }
    return column.value_or(1) - 1;
}

/// A cell in its own unit, or else in `unit`.
double measured_value(const std::string& cell, const std::string& unit, Measure measure) {
    const auto [value, own_unit] = leading_number(cell);
    const std::string text = own_unit.empty() && !unit.empty() ? cell + " " + unit : cell;
    if (measure == Measure::times) {
        require(value == 0 || !own_unit.empty() || !unit.empty(),
                "a time has no unit: put one in the heading, such as time_ms, or give --disk-rate for a file "
                "of sizes");
        return parse_duration(text).seconds();
    }
    const std::string name = lower_case(own_unit.empty() ? unit : own_unit);
    return name == "bit" || name == "bits" ? value / 8 : parse_bytes(text).bytes();
}

/// The words of a heading such as "size_bits" or "Size (KiB)".
Cells heading_words(std::string heading) {
    std::ranges::replace_if(
        heading, [](char c) { return std::string_view("_-()[]/").find(c) != std::string_view::npos; }, ' ');
    const std::vector<std::string_view> words = split_words(heading);
    return {words.begin(), words.end()};
}

bool heading_has(const std::string& heading, const Cells& wanted) {
    return std::ranges::any_of(heading_words(lower_case(heading)),
                               [&](const std::string& word) { return std::ranges::count(wanted, word) > 0; });
}

/// The unit in a heading, or nothing.
std::string heading_unit(const std::string& heading, Measure measure) {
    static const std::regex size_unit("([kmgt]i?|kilo|mega|giga)?(b|bits?|bytes?)", std::regex::icase);
    static const std::regex time_unit("(m|u|n|µ|milli|micro|nano)?(s|secs?|seconds?)|min|minutes",
                                      std::regex::icase);
    const Cells words = heading_words(heading);
    const auto unit = std::find_if(words.rbegin(), words.rend(), [&](const std::string& word) {
        return word.size() < 16 && std::regex_match(word, measure == Measure::sizes ? size_unit : time_unit);
    });
    if (unit == words.rend()) {
        return "";
    }
    // "kilo bytes" is not bytes.
    const std::string joined = std::next(unit) == words.rend() ? "" : *std::next(unit) + *unit;
    return std::regex_match(joined, size_unit) || std::regex_match(joined, time_unit) ? joined : *unit;
}

bool starts_like_number(const std::string& cell) {
    return !cell.empty() && std::string_view("0123456789+-.,").find(cell[0]) != std::string_view::npos;
}

/// A spreadsheet's error cells, such as #N/A and #DIV/0!, start as a comment does.
bool is_comment(std::string_view line) {
    const std::size_t end = line.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ", 1);
    return line.starts_with('#') && (end < 2 || end >= line.size() ||
                                     std::string_view("/!?").find(line[end]) == std::string_view::npos);
}

/// Takes a table a line at a time: titles, a heading, and rows of a value with an optional count.
class MeasuredTable {
public:
    MeasuredTable(Measure measure, std::optional<int> column) : measure_(measure), column_(column) {}

    void add(std::string_view line) {
        if (is_comment(trimmed(line)) || line.find_first_not_of(",;\t\" ") == std::string_view::npos) {
            return;
        }
        if (bars.empty()) {
            // A heading settles the separator, so that a comma in the rows below it may be a decimal one.
            const char own = separator_of(line);
            const Cells cells = cells_of(line, own);
            // Below a heading that names the values, other text is a bad value and not a better heading.
            if (std::ranges::none_of(cells, starts_like_number) &&
                (any_names_values(cells) || !any_names_values(heading_))) {
                heading_ = cells;
                separator_ = own;
                return;
            }
            separator_ = heading_.empty() ? own : separator_;
            choose_columns(heading_.empty() ? cells.size() : heading_.size());
        }
        const Cells cells = cells_of(line, separator_);
        if (cells.size() > columns_ || cells.size() <= std::max(value_, count_.value_or(0))) {
            throw BadInput(
                fmt::format("{} has {} cells, where the table has {}: give every row the same columns",
                            in_quotes(line), cells.size(), columns_));
        }
        require(bars.size() < most_measurements,
                "there are more than a million rows: give a histogram instead");
        check_marks(cells[value_]);
        bars.push_back(
            {measured_value(cells[value_], unit_, measure_), count_ ? parse_number(cells[*count_]) : 1});
    }

    Bars bars;

private:
    static char separator_of(std::string_view line) {
        const std::string_view known = "\t;,";
        const auto* found =
            std::ranges::find_if(known, [&](char c) { return line.find(c) != std::string_view::npos; });
        return found == known.end() ? ';' : *found;
    }

    static Cells cells_of(std::string_view line, char separator) {
        const std::string text(line);
        const boost::escaped_list_separator<char> rules("", std::string(1, separator), "\"");
        Cells cells;
        for (const std::string& cell : boost::tokenizer<boost::escaped_list_separator<char>>(text, rules)) {
            cells.emplace_back(trimmed(cell));
        }
        while (!cells.empty() && cells.back().empty()) {
            cells.pop_back();
        }
        return cells;
    }

    bool names_values(const std::string& heading) const {
        return heading_has(heading, measure_ == Measure::sizes
                                        ? Cells{"size", "sizes", "bytes", "bits"}
                                        : Cells{"time", "times", "service", "latency"});
    }

    bool any_names_values(const Cells& cells) const {
        return std::ranges::any_of(cells, [&](const std::string& cell) { return names_values(cell); });
    }

    /// Beside decimal commas, 2.500 may well be thousands.
    void check_marks(const std::string& cell) {
        const std::size_t mark = cell.find_last_of(".,");
        if (mark != std::string::npos) {
            const std::size_t digits =
                std::min(cell.find_first_not_of("0123456789", mark + 1), cell.size()) - mark - 1;
            decimal_comma_ |= cell[mark] == ',' && digits != 3;
            grouping_point_ |= cell[mark] == '.' && digits == 3;
        }
        require(!decimal_comma_ || !grouping_point_,
                "the values have decimal commas, and points that may mark thousands: save them without "
                "thousands marks");
    }

    void choose_columns(std::size_t columns) {
        columns_ = columns;
        std::vector<int> named;
        for (std::size_t i = 0; i < heading_.size(); ++i) {
            if (names_values(heading_[i])) {
                named.push_back(static_cast<int>(i) + 1);
            } else if (heading_has(heading_[i], {"count", "counts", "weight", "frequency"})) {
                count_ = i;
            }
        }
        value_ = chosen_column(!column_ && named.size() == 1 ? named.front() : column_, columns);
        require(count_ != value_, "the column chosen holds counts: choose the one with the values");
        unit_ = heading_.empty() ? "" : heading_unit(heading_[value_], measure_);
    }

    Measure measure_;
    std::optional<int> column_;
    Cells heading_;
    char separator_ = ';';
    std::size_t columns_ = 0;
    std::size_t value_ = 0;
    std::optional<std::size_t> count_;
    std::string unit_;
    bool decimal_comma_ = false;
    bool grouping_point_ = false;
};

/// A list of values or of rows, alone or under the one key that has "sizes" or "times" in it.
Bars json_bars(const std::string& text, Measure measure, std::optional<int> column) {
    const nlohmann::json document = nlohmann::json::parse(text, nullptr, false);
    require(!document.is_discarded(), "it is not valid JSON: save it again, or give one value a line");
    const nlohmann::json* list = document.is_array() ? &document : nullptr;
    std::string unit;
    for (const auto& [key, value] : document.items()) {
        if (heading_has(key, {measure == Measure::sizes ? "sizes" : "times"})) {
            require(list == nullptr, "it has more than one list of measurements: keep one");
            list = &value;
            unit = heading_unit(key, measure);
        }
    }
    require(list != nullptr && list->is_array(),
            measure == Measure::sizes
                ? "it has no list of sizes: put one under a key such as sizes_bytes"
                : "it has no list of times: put one under a key such as times_ms, or give "
                  "--disk-rate for a file of sizes");
    Bars bars;
    for (const nlohmann::json& row : *list) {
        const std::size_t index = chosen_column(column, row.is_array() ? row.size() : 1);
        const nlohmann::json& cell = row.is_array() ? row[index] : row;
        require(cell.is_number() || cell.is_string(),
                "the list holds something other than a value: give numbers");
        bars.push_back(
            {measured_value(cell.is_string() ? cell.get<std::string>() : cell.dump(), unit, measure), 1});
    }
    return bars;
}

}  // namespace

models::Distribution read_measured_file(const std::filesystem::path& file, Measure measure,
                                        std::optional<int> column) {
    const std::string text = read_text_file(file, mebibytes(16));
    std::string where = printable(file.string());
    try {
        const std::size_t first = text.find_first_not_of(" \t\n");
        if (first != std::string::npos && (text[first] == '{' || text[first] == '[')) {
            return models::Distribution::measured(json_bars(text, measure, column));
        }
        MeasuredTable table(measure, column);
        const std::string name = where;
        int number = 0;
        for (const std::string_view line : split(text, '\n')) {
            where = fmt::format("{}:{}", name, ++number);
            table.add(line);
        }
        where = name;
        require(!table.bars.empty(),
                "it is empty of values: give one a line, or JSON with nothing before it");
        return models::Distribution::measured(std::move(table.bars));
    } catch (const BadInput& error) {
        throw BadInput(fmt::format("{}: {}", where, error.what()));
    }
}

}  // namespace rondo::model_verb
