// SPDX-License-Identifier: GPL-2.0
// Reads a series from JSON. Objects are taken as they are parsed, since a film has a million packets.
#include <istream>
#include <nlohmann/json.hpp>

#include "common/error.hpp"
#include "common/text.hpp"
#include "common/unit_names.hpp"
#include "formats/series/forms.hpp"

namespace rondo::series {
namespace {

using Document = nlohmann::json;

class LineBuffer final : public std::streambuf {
public:
    explicit LineBuffer(Lines& lines) : lines_(&lines) {}

private:
    int_type underflow() override {
        const auto next = lines_->next();
        if (!next) {
            return traits_type::eof();
        }
        line_ = *next + "\n";
        setg(line_.data(), line_.data(), line_.data() + line_.size());
        return traits_type::to_int_type(line_.front());
    }

    Lines* lines_;
    std::string line_;
};

std::string json_cell(const Document& value) {
    if (!value.is_number() && !value.is_string()) {
        throw BadInput("the list holds something other than a value: give numbers");
    }
    // With an exponent, the decimals of 1.125 cannot pass for thousands.
    const std::string text = value.is_string() ? value.get<std::string>() : value.dump();
    return value.is_number_float() && text.find('e') == std::string::npos ? text + "e0" : text;
}

Record json_record(const Document& object) {
    Record record;
    for (const auto& [key, value] : object.items()) {
        if (value.is_number() || value.is_string()) {
            record.emplace_back(key, json_cell(value));
        }
    }
    return record;
}

void read_list(const Document& list, const std::string& key, Collector& collector) {
    std::size_t columns = 0;
    for (const Document& row : list) {
        Cells cells;
        if (row.is_array()) {
            std::ranges::transform(row, std::back_inserter(cells), json_cell);
        } else {
            cells.push_back(json_cell(row));
        }
        if (cells.empty() || (columns != 0 && cells.size() != columns)) {
            throw BadInput("its rows are empty or differ in length: give every row the same columns");
        }
        if (std::exchange(columns, cells.size()) == 0) {
            collector.start(
                {.heading = key.empty() ? Cells() : Cells(columns, key), .example = cells, .remarks = {}});
        }
        collector.add(cells);
    }
}

}  // namespace

void read_json(Lines& lines, Collector& collector) {
    constexpr std::size_t most_kept = 4'000'000;
    const bool of_sizes = collector.query().measure == Measure::sizes;
    const auto names_list = [&](const std::string& key) {
        return heading_has(key, of_sizes ? "sizes" : "times");
    };
    const int list_depth = trimmed(lines.ahead(1).front().text).starts_with('[') ? 0 : 1;
    bool in_list = list_depth == 0;
    std::size_t kept = 0;
    std::size_t kept_before_row = 0;
    const auto take = [&](int depth, Document::parse_event_t event, const Document& parsed) {
        using Event = Document::parse_event_t;
        if (++kept > most_kept) {
            throw BadInput("there are millions of values: give a part of them");
        }
        if (event == Event::key && depth == 1) {
            const std::string key = parsed.get<std::string>();
            if (in_list = is_one_of(lower_case(key), "packets|frames") || names_list(key);
                in_list && collector.rows() > 0) {
                throw BadInput("it has more than one list of measurements: keep one");
            }
        }
        const bool is_row = in_list && depth == list_depth + 1;
        kept_before_row = is_row && event == Event::object_start ? kept : kept_before_row;
        if (!is_row || event != Event::object_end) {
            return true;
        }
        collector.add(json_record(parsed));
        kept = kept_before_row;
        return false;
    };
    LineBuffer buffer(lines);
    std::istream input(&buffer);
    const Document document = Document::parse(input, take, false);
    if (document.is_discarded()) {
        throw BadInput("it is not valid JSON: save it again, or give one value a line");
    }
    lines.number = 0;
    const auto take_list = [&](const Document& list, const std::string& key) {
        if (!list.empty() && collector.rows() > 0) {
            throw BadInput("it has more than one list of measurements: keep one");
        }
        read_list(list, key, collector);
    };
    if (document.is_array()) {
        take_list(document, "");
        return;
    }
    for (const auto& [key, value] : document.items()) {
        if (value.is_array() && names_list(key)) {
            take_list(value, key);
        }
    }
    if (collector.rows() == 0) {
        throw BadInput(of_sizes ? "it has no list of sizes: put one under a key such as sizes_bytes"
                                : "it has no list of times: put one under a key such as times_ms, or give "
                                  "--disk-rate for a file of sizes");
    }
}

}  // namespace rondo::series
