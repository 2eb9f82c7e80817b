// SPDX-License-Identifier: GPL-2.0
// Aligned tables and CSV.
#include "common/table.hpp"

#include <algorithm>
#include <charconv>
#include <utility>

#include "common/text.hpp"

namespace rondo {
namespace {

std::size_t characters_in(const std::string& text) {
    return static_cast<std::size_t>(std::ranges::count_if(text, [](char c) { return (c & 0xc0) != 0x80; }));
}

bool looks_numeric(const std::string& cell) {
    return cell.empty() || cell.find_first_of("0123456789-+<>") == 0;
}

std::string csv_cell(std::string cell) {
    double number = 0;
    const char* end = cell.data() + cell.size();
    const bool is_number = std::from_chars(cell.data(), end, number).ptr == end;
    if (!is_number && (trimmed(cell).find_first_of("=+-@") == 0 || cell.find_first_of("\t\r") == 0)) {
        cell.insert(cell.begin(), '\'');
    }
    if (cell.find_first_of(",;\"\r\n") == std::string::npos) {
        return cell;
    }
    return '"' + replace_all(cell, "\"", "\"\"") + '"';
}

}  // namespace

Table::Table(Row header) : has_header_(!header.empty()) {
    if (has_header_) {
        add(std::move(header));
    }
}

void Table::add(Row row) {
    rows_.push_back(std::move(row));
}

std::string Table::text() const {
    struct Column {
        std::size_t width = 0;
        bool numeric = true;
    };
    std::vector<Column> columns;
    for (const Row& row : rows_) {
        columns.resize(std::max(columns.size(), row.size()));
        const bool is_header = has_header_ && &row == &rows_.front();
        for (std::size_t i = 0; i < row.size(); ++i) {
            columns[i].width = std::max(columns[i].width, characters_in(printable(row[i])));
            columns[i].numeric = columns[i].numeric && has_header_ && (is_header || looks_numeric(row[i]));
        }
    }
    std::string result;
    for (const Row& row : rows_) {
        std::string line;
        for (std::size_t i = 0; i < row.size(); ++i) {
            const std::string cell = printable(row[i]);
            const std::string padding(columns[i].width - characters_in(cell), ' ');
            line.append(columns[i].numeric ? padding + cell : cell + padding).append("  ");
        }
        result.append(line, 0, line.find_last_not_of(' ') + 1).push_back('\n');
    }
    return result;
}

std::string Table::csv() const {
    std::string result;
    for (const Row& row : rows_) {
        for (std::size_t i = 0; i < row.size(); ++i) {
            result.append(i == 0 ? "" : ",").append(csv_cell(row[i]));
        }
        result += '\n';
    }
    return result;
}

}  // namespace rondo
