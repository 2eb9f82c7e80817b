// SPDX-License-Identifier: GPL-2.0
// Quotes, comments, and the units that belong to the number before them.
#include "formats/series/cells.hpp"

#include <algorithm>
#include <boost/tokenizer.hpp>

#include "common/text.hpp"
#include "common/unit_names.hpp"

namespace rondo::series {
namespace {

bool is_any_unit(std::string_view word) {
    return size_unit(word) || time_unit(word) || rate_unit(word);
}

/// A spreadsheet's error cells, such as #N/A and #DIV/0!, start as a comment does.
bool is_error_cell(std::string_view text) {
    const std::size_t end = text.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ", 1);
    return text.starts_with('#') && end >= 2 && end < text.size() &&
           std::string_view("/!?").find(text[end]) != std::string_view::npos;
}

/// "900 kB" and "Size (KiB)" are one cell each. Most single letters are more likely names.
Cells joined_with_units(const Cells& words) {
    Cells cells;
    for (const std::string& word : words) {
        const bool after_number = !cells.empty() &&
                                  cells.back().find_last_of("0123456789") + 1 == cells.back().size() &&
                                  looks_like_number(cells.back());
        if (word.empty()) {
            continue;
        }
        if ((after_number && is_any_unit(word) && !is_one_of(word, "b|d|g|h|m|p|t")) ||
            (!cells.empty() && word.find_first_of("([") == 0)) {
            cells.back() += " " + word;
        } else {
            cells.push_back(word);
        }
    }
    return cells;
}

}  // namespace

Cells cells_of(std::string_view line, char separator) {
    const std::string text(line);
    const boost::escaped_list_separator<char> rules("", separator == ' ' ? " \t" : std::string(1, separator),
                                                    "\"");
    Cells cells;
    for (const std::string& cell : boost::tokenizer<boost::escaped_list_separator<char>>(text, rules)) {
        cells.emplace_back(trimmed(replace_all(cell, "\u00a0", " ")));
    }
    while (!cells.empty() && cells.back().empty()) {
        cells.pop_back();
    }
    return separator == ' ' ? joined_with_units(cells) : cells;
}

bool has_unquoted(std::string_view line, char letter) {
    bool quoted = false;
    return std::ranges::any_of(line, [&](char c) {
        quoted = quoted != (c == '"');
        return c == letter && !quoted;
    });
}

bool looks_like_number(std::string_view cell) {
    constexpr std::size_t longest_misspelt_unit = 4;
    if (is_error_cell(cell) || is_one_of(lower_case(cell), "nan|n/a|na|null|none|inf|-")) {
        return true;
    }
    const std::size_t first = cell.find_first_of("0123456789");
    if (first == std::string_view::npos ||
        !is_one_of(cell.substr(0, first), "|+|-|.|,|-.|'|=|~|<|>|(|\u2212")) {
        return false;
    }
    // The marks between thousands include those of word processors, which are not ASCII.
    const std::string_view rest = cell.substr(
        std::min(cell.find_first_not_of("0123456789.,_' \u00a0\u2009\u202f\u2019", first), cell.size()));
    const bool exponent = rest.find_first_of("eE") == 0 && rest.find_first_of("+-0123456789") == 1;
    return exponent || is_any_unit(rest) ||
           (rest.size() <= longest_misspelt_unit &&
            rest.find_first_of("0123456789") == std::string_view::npos);
}

std::optional<std::string> comment_in(std::string_view line) {
    const std::string_view text = trimmed(line);
    if (text.find_first_of("#%") != 0 || is_error_cell(text)) {
        return std::nullopt;
    }
    return std::string(text.substr(std::min(text.find_first_not_of("#% "), text.size())));
}

std::string_view without_comment(std::string_view line) {
    for (auto mark = line.find_first_of("#%"); mark != std::string_view::npos;
         mark = line.find_first_of("#%", mark + 1)) {
        const std::string_view before = line.substr(0, mark);
        const std::string_view rest = line.substr(mark);
        const bool apart = before.ends_with(' ') || before.ends_with('\t');
        // "clip #2,500" and "50 % 300" are cells.
        const bool in_words = rest.size() > 2 && rest[1] == ' ' && rest.find_first_of("0123456789") != 2;
        const bool after_value = rest[0] == '#' && !is_error_cell(rest) && looks_like_number(trimmed(before));
        if (after_value ||
            (apart && in_words && before.find_first_of("0123456789") != std::string_view::npos)) {
            return before;
        }
    }
    return line;
}

}  // namespace rondo::series
