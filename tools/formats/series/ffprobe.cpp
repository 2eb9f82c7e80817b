// SPDX-License-Identifier: GPL-2.0
// Reads the lists of packets or frames that ffprobe prints as text.
#include <algorithm>

#include "common/error.hpp"
#include "common/text.hpp"
#include "common/unit_names.hpp"
#include "formats/series/cells.hpp"
#include "formats/series/forms.hpp"

namespace rondo::series {
namespace {

/// A spreadsheet may have saved it with another separator.
Cells ffprobe_fields(std::string_view line) {
    const std::size_t first = line.find_first_of("|,;\t");
    Cells fields = cells_of(line, first == std::string_view::npos ? no_separator : line[first]);
    fields.resize(std::max<std::size_t>(fields.size(), 1));
    return fields;
}

bool is_entry(std::string_view section) {
    return is_one_of(section, "packet|frame");
}

bool is_whole_number(std::string_view field) {
    return !field.empty() && field.find_first_not_of("-0123456789") == std::string_view::npos;
}

/// ffprobe prints every time with six decimals.
bool is_ffprobe_time(std::string_view field) {
    return field.size() > 7 && field.find_first_of(".,") == field.size() - 7;
}

/// Its CSV has no heading, but the fields come in a fixed order: the times, then the size, then the position.
Cells implied_heading(const std::vector<Cells>& rows) {
    constexpr std::size_t times_of_a_packet = 3;
    Cells heading(std::ranges::min(rows, {}, &Cells::size).size());
    std::size_t times = 0;
    std::vector<std::size_t> numbers;
    for (std::size_t i = 1; i < heading.size(); ++i) {
        heading[i] = rows.front()[i];
        if (std::ranges::any_of(rows, [&](const Cells& row) { return is_ffprobe_time(row[i]); })) {
            heading[i] = times++ == 0 ? "pts_time" : "a time";
            numbers.clear();
        } else if (std::ranges::all_of(rows, [&](const Cells& row) { return is_whole_number(row[i]); })) {
            numbers.push_back(i);
        }
    }
    heading[0] = rows.front()[0];
    if (numbers.size() == 1 || (!numbers.empty() && times == times_of_a_packet && heading[0] == "packet")) {
        const std::size_t column = numbers.front();
        const auto falls = [&](const Cells& one, const Cells& next) {
            return std::pair(one[column].size(), one[column]) >= std::pair(next[column].size(), next[column]);
        };
        // What only ever rises is a position.
        constexpr std::size_t beyond_chance = 10;
        if (rows.size() < beyond_chance || std::ranges::adjacent_find(rows, falls) != rows.end()) {
            heading[column] = "size";
        }
    }
    return heading;
}

void read_ffprobe_csv(Lines& lines, Collector& collector) {
    constexpr std::size_t sample = 200;
    std::vector<Cells> rows;
    for (const Lines::Line& line : lines.ahead(sample)) {
        if (Cells fields = ffprobe_fields(line.text); is_entry(fields[0])) {
            rows.push_back(std::move(fields));
        }
    }
    lines.number = lines.ahead(1).front().number;
    collector.start({.heading = implied_heading(rows), .example = {}, .remarks = {}});
    while (const auto line = lines.next()) {
        const Cells fields = ffprobe_fields(*line);
        if (is_entry(fields[0])) {
            collector.add(fields);
        } else if (!is_one_of(fields[0], "|side_data|stream|format|program")) {
            throw BadInput(in_quotes(*line) + " is not one of ffprobe's lines: save its output alone");
        }
    }
}

void add_pair(Record& record, std::string_view field) {
    if (const std::size_t sign = field.find('='); sign != std::string_view::npos) {
        record.emplace_back(field.substr(0, sign), field.substr(sign + 1));
    }
}

/// packet|pts_time=0.04|size=900
void read_ffprobe_compact(Lines& lines, Collector& collector) {
    while (const auto line = lines.next()) {
        const Cells fields = ffprobe_fields(*line);
        Record record;
        std::ranges::for_each(fields, [&](const std::string& field) { add_pair(record, field); });
        if (!record.empty() && !is_one_of(fields[0], "side_data|stream|format|program")) {
            collector.add(record);
        }
    }
}

/// [PACKET], a line for each key, and [/PACKET].
void read_ffprobe_sections(Lines& lines, Collector& collector) {
    constexpr std::size_t most_keys = 256;
    Record record;
    while (const auto line = lines.next()) {
        if (is_one_of(trimmed(*line), "[PACKET]|[FRAME]")) {
            record.clear();
        } else if (is_one_of(trimmed(*line), "[/PACKET]|[/FRAME]")) {
            collector.add(record);
        } else if (record.size() < most_keys) {
            add_pair(record, trimmed(*line));
        }
    }
}

}  // namespace

bool is_ffprobe_text(std::string_view line) {
    const Cells fields = ffprobe_fields(line);
    if (fields.size() == 1) {
        return is_one_of(line, "[PACKET]|[FRAME]");
    }
    const auto has_size = [](const std::string& field) {
        return field.starts_with("size=") || field.starts_with("pkt_size=");
    };
    // A heading such as "frame,size" has no number.
    return std::ranges::any_of(fields, has_size) ||
           (is_entry(fields[0]) && std::ranges::any_of(fields, is_whole_number));
}

void read_ffprobe_text(Lines& lines, Collector& collector) {
    const std::string first(trimmed(lines.ahead(1).front().text));
    if (first.starts_with('[')) {
        read_ffprobe_sections(lines, collector);
    } else if (first.find('=') != std::string::npos) {
        read_ffprobe_compact(lines, collector);
    } else {
        read_ffprobe_csv(lines, collector);
    }
}

}  // namespace rondo::series
