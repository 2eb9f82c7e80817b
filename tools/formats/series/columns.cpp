// SPDX-License-Identifier: GPL-2.0
// Reads a table of text. Its first lines decide the separator, the heading and where the rows begin.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "common/error.hpp"
#include "common/number.hpp"
#include "common/text.hpp"
#include "formats/series/cells.hpp"
#include "formats/series/forms.hpp"

namespace rondo::series {
namespace {

constexpr std::size_t sample_lines = 200;

struct Shape {
    char separator = no_separator;
    std::size_t columns = 1;
    std::size_t first_row = 0;  ///< Its line's number.
    bool numbered = false;      ///< The rows start with a number.
    Layout layout;
};

/// An empty row, or a rule under the heading.
bool is_filler(std::string_view line) {
    const bool is_rule = line.find("---") != std::string_view::npos;
    return line.find_first_not_of(is_rule ? "-+|: \t" : ",;\t\" ") == std::string_view::npos;
}

bool any_number(const Cells& cells) {
    return std::ranges::any_of(cells, looks_like_number);
}

bool any_name(const Cells& cells, Measure measure) {
    return !any_number(cells) && std::ranges::any_of(cells, [&](const std::string& cell) {
        return names_values(cell, measure) || (measure == Measure::sizes && has_data_unit(cell));
    });
}

bool is_one_number(const std::string& line) {
    try {
        leading_number(line);
        return looks_like_number(trimmed(line));
    } catch (const BadInput&) {
        return false;
    }
}

/// Whether commas or spaces stand within numbers, as in 2,5 and 1 000, beyond doubt.
bool marks_are_within_numbers(const Cells& rows, char mark, const std::string& above, Measure measure) {
    if (!std::ranges::all_of(rows, is_one_number)) {
        return false;
    }
    const std::size_t columns = cells_of(rows.front(), mark).size();
    if (std::ranges::all_of(rows, [&](const std::string& row) { return cells_of(row, mark).size() == 1; })) {
        return false;
    }
    bool uneven = false;
    bool padded = false;
    bool long_fraction = false;
    bool counts_up = rows.size() > 2;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const Cells cells = cells_of(rows[i], mark);
        uneven = uneven || cells.size() != columns;
        for (std::size_t j = 1; j < cells.size(); ++j) {
            const std::size_t digits = std::min(cells[j].find_first_not_of("0123456789"), cells[j].size());
            padded = padded || (digits > 1 && cells[j][0] == '0');
            long_fraction = long_fraction || digits > 2;
        }
        counts_up = counts_up && std::strtod(cells[0].c_str(), nullptr) ==
                                     std::floor(std::strtod(cells_of(rows[0], mark)[0].c_str(), nullptr)) +
                                         static_cast<double>(i);
    }
    const Cells heading = cells_of(above, mark);
    if (uneven || padded) {
        return heading.size() != columns || columns == 1 || !any_name(heading, measure);
    }
    const bool has_units = mark == ',' && heading.size() < 2 && !leading_number(rows.front()).rest.empty();
    const bool one_heading = heading.size() == 1 && any_name(heading, measure);
    return (has_units || one_heading) && !(counts_up && long_fraction && (mark == ',' || columns == 2));
}

/// The first that at least half of the rows have.
char separator_of(const Cells& lines, const SeriesQuery& query, bool& may_be_one_number) {
    for (const char mark : {'\t', ';', '|', ',', ' '}) {
        Cells rows;
        std::string above;
        std::size_t marked = 0;
        std::size_t with_digits = 0;
        for (const std::string& line : lines) {
            const Cells cells = cells_of(line, mark);
            const bool is_row =
                any_number(cells) && (mark != ' ' || looks_like_number(cells[0]) || !rows.empty());
            above = rows.empty() && !is_row ? line : above;
            if (is_row) {
                rows.push_back(line);
            }
            with_digits += any_number(cells) || any_number(cells_of(line, ' ')) ? 1 : 0;
            marked +=
                any_number(cells) && (mark == ' ' ? cells.size() > 1 : has_unquoted(line, mark)) ? 1 : 0;
        }
        if (marked == 0 || marked * 2 < with_digits ||
            (marked * 2 == with_digits && !rows.empty() && mark == ' ' &&
             cells_of(rows.back(), mark).size() == 1)) {
            continue;
        }
        if ((mark != ',' && mark != ' ') || rows.empty() || query.column > 1) {
            return mark;
        }
        if (marks_are_within_numbers(rows, mark, above, query.measure)) {
            return no_separator;
        }
        may_be_one_number = std::ranges::all_of(rows, is_one_number);
        return mark;
    }
    return no_separator;
}

/// Words of a heading may stand one space apart where its columns stand two.
Cells heading_cells(const std::string& line, const Shape& shape) {
    Cells cells = cells_of(line, shape.separator);
    if (shape.separator == ' ' && cells.size() != shape.columns) {
        cells = cells_of(replace_all(line, "  ", "\t"), '\t');
        std::erase(cells, "");
    }
    const bool fits =
        shape.separator == ' ' ? cells.size() == shape.columns : cells.size() > 1 || shape.columns == 1;
    return fits && !any_number(cells) ? cells : Cells();
}

/// Sets the usual number of columns, and whether the first holds numbers.
void measure_rows(const Cells& lines, Shape& shape) {
    std::map<std::size_t, int> widths;
    int numbered = 0;
    for (const std::string& line : lines) {
        if (const Cells cells = cells_of(line, shape.separator); any_number(cells)) {
            if (++widths[cells.size()] >= widths[shape.columns]) {
                shape.columns = cells.size();
            }
            numbered += looks_like_number(cells[0]) ? 1 : -1;
        }
    }
    shape.numbered = numbered > 0;
}

/// Sorts what stands above the rows into a heading and remarks.
void read_preamble(const std::deque<Lines::Line>& sample, Measure measure, Shape& shape) {
    Layout& layout = shape.layout;
    Cells commented;
    // A title may hold a number, as in "Export 2024", if a heading follows it.
    const auto heading_follows = [&](auto from) {
        return std::any_of(
            from + 1, from + std::min<std::ptrdiff_t>(sample.end() - from, 6), [&](const Lines::Line& line) {
                return !comment_in(line.text) && any_name(heading_cells(line.text, shape), measure);
            });
    };
    for (auto line = sample.begin(); line != sample.end(); ++line) {
        if (const auto comment = comment_in(line->text)) {
            layout.remarks.push_back(*comment);
            const Cells cells = shape.columns > 1 ? heading_cells(*comment, shape) : Cells();
            commented = cells.size() == shape.columns && !any_name(commented, measure) ? cells : commented;
            continue;
        }
        if (is_filler(line->text)) {
            continue;
        }
        const Cells cells = cells_of(without_comment(line->text), shape.separator);
        const Cells heading = heading_cells(line->text, shape);
        // Below a heading that names the values, other text is a bad value and not a better heading.
        const bool headed = any_name(layout.heading, measure);
        const bool is_row = any_number(cells) && (looks_like_number(cells[0]) ||
                                                  (cells.size() == shape.columns && !heading_follows(line)));
        // With nothing to head the one column, "about 1000" and "0x400" are bad values and no titles.
        const bool is_bad_value =
            shape.columns == 1 && !any_name(cells, measure) && !heading_follows(line) &&
            (line->text.find_first_of("0123456789") == 0 || any_number(cells_of(line->text, ' ')));
        if (is_row || is_bad_value || (headed && !any_name(heading, measure) && !heading_follows(line))) {
            shape.first_row = line->number;
            layout.example = cells;
            break;
        }
        layout.remarks.push_back(fmt::to_string(fmt::join(layout.heading, " ")));
        layout.remarks.push_back(heading.empty() ? line->text : "");
        layout.heading = heading;
    }
    layout.heading = layout.heading.empty() ? commented : layout.heading;
    if (!layout.heading.empty()) {
        std::erase_if(layout.remarks, [&](const std::string& remark) {
            return heading_cells(remark, shape) == commented && !commented.empty();
        });
        layout.example.resize(layout.heading.size());
    }
    shape.columns = layout.example.size();
}

Shape shape_of(const std::deque<Lines::Line>& sample, const SeriesQuery& query) {
    Cells lines;
    for (const Lines::Line& line : sample) {
        if (!comment_in(line.text) && !is_filler(line.text)) {
            if (trimmed(line.text).starts_with('{')) {
                throw BadInput(
                    fmt::format("JSON starts on line {}: remove what stands before it", line.number));
            }
            lines.emplace_back(without_comment(line.text));
        }
    }
    Shape shape;
    shape.separator = separator_of(lines, query, shape.layout.may_be_one_number);
    shape.layout.semicolons = shape.separator == ';';
    measure_rows(lines, shape);
    read_preamble(sample, query.measure, shape);
    return shape;
}

void check_row(const std::string& line, const Cells& cells, const Shape& shape) {
    // Between spaces no cell can be empty, but a name at the end may be of several words.
    const bool long_name = shape.separator == ' ' && cells.size() > shape.columns &&
                           !looks_like_number(cells[shape.columns - 1]) && shape.numbered;
    if (cells.size() > shape.columns ? !long_name : cells.size() < shape.columns && shape.separator == ' ') {
        throw BadInput(fmt::format("{} has {} cells, where the table has {}: give every row the same columns",
                                   in_quotes(line), cells.size(), shape.columns));
    }
}

/// A cell in quotes may hold line breaks.
std::string whole_row(std::string line, Lines& lines, char separator) {
    constexpr int most_breaks = 20;
    const auto is_open = [&] {
        const bool quotes_a_cell =
            line.starts_with('"') || line.find(std::string{separator, '"'}) != std::string::npos;
        return quotes_a_cell && std::ranges::count(line, '"') % 2 == 1;
    };
    for (int breaks = 0; is_open(); ++breaks) {
        const auto more = lines.next();
        if (!more || breaks == most_breaks) {
            throw BadInput("a quote is opened above and never closed: close it");
        }
        line += " " + *more;
    }
    return line;
}

}  // namespace

void read_columns(Lines& lines, Collector& collector) {
    // Any number of comments may come first.
    std::size_t wanted = sample_lines;
    while (wanted < 64 * sample_lines && lines.ahead(wanted).size() >= wanted &&
           comment_in(lines.ahead(wanted)[wanted - sample_lines / 2].text)) {
        wanted *= 2;
    }
    const Shape shape = shape_of(lines.ahead(wanted), collector.query());
    if (shape.first_row == 0) {
        return;
    }
    lines.number = shape.first_row;
    collector.start(shape.layout);
    std::size_t last_row = 0;
    while (const auto line = lines.next()) {
        if (lines.number < shape.first_row || comment_in(*line) || is_filler(*line)) {
            continue;
        }
        const std::string row = whole_row(std::string(without_comment(*line)), lines, shape.separator);
        const Cells cells = cells_of(row, shape.separator);
        if (cells.empty() || cells == shape.layout.heading) {
            continue;
        }
        check_row(row, cells, shape);
        const std::size_t before = collector.rows();
        collector.add(cells);
        if (collector.rows() > before && shape.numbered && !cells[0].empty() &&
            cells[0].find_first_of("0123456789") == std::string::npos && !looks_like_number(cells[0])) {
            throw BadInput(fmt::format("the row {} has a word where the others have a number: remove it",
                                       in_quotes(row)));
        }
        last_row = lines.number;
    }
    lines.number = last_row;
    collector.check_last_row();
}

}  // namespace rondo::series
