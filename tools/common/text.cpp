// SPDX-License-Identifier: GPL-2.0
// Small operations on UTF-8 text.
#include "common/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <numeric>

#include "common/error.hpp"

namespace rondo {
namespace {

constexpr std::string_view white_space = " \t\r\n\f\v";

std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 0; j < b.size(); ++j) {
            const std::size_t replaced = diagonal + (letter == b[j] ? 0 : 1);
            diagonal = row[j + 1];
            row[j + 1] = std::min({replaced, row[j] + 1, diagonal + 1});
        }
    }
    return row.back();
}

/// The bytes in the character that `text` starts with: 0 for a control character, or if it is not UTF-8.
std::size_t printable_length(std::string_view text) {
    const auto first = static_cast<unsigned char>(text.front());
    const auto length = static_cast<std::size_t>(std::countl_one(first));
    if (length == 0) {
        return first < 0x20 || first == 0x7f ? 0 : 1;
    }
    if (length < 2 || length > std::min<std::size_t>(4, text.size())) {
        return 0;
    }
    char32_t code = first & (0x7fU >> length);
    for (const char next : text.substr(1, length - 1)) {
        if ((next & 0xc0) != 0x80) {
            return 0;
        }
        code = code << 6 | static_cast<char32_t>(next & 0x3f);
    }
    const char32_t least = length == 2 ? 0xa0 : length == 3 ? 0x800 : 0x10000;
    return code >= least && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff) ? length : 0;
}

}  // namespace

std::string lower_case(std::string_view text) {
    std::string result(text);
    for (char& c : result) {
        if (c >= 'A' && c <= 'Z') {
            c = static_cast<char>(c - 'A' + 'a');
        }
    }
    return result;
}

std::string_view trimmed(std::string_view text) {
    const auto first = text.find_first_not_of(white_space);
    if (first == std::string_view::npos) {
        return {};
    }
    return text.substr(first, text.find_last_not_of(white_space) - first + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> pieces;
    for (auto end = text.find(separator); end != std::string_view::npos; end = text.find(separator)) {
        pieces.push_back(text.substr(0, end));
        text.remove_prefix(end + 1);
    }
    pieces.push_back(text);
    return pieces;
}

std::vector<std::string_view> split_words(std::string_view text) {
    std::vector<std::string_view> words;
    for (text = trimmed(text); !text.empty(); text = trimmed(text.substr(words.back().size()))) {
        words.push_back(text.substr(0, text.find_first_of(white_space)));
    }
    return words;
}

std::string replace_all(std::string text, std::string_view from, std::string_view to) {
    std::string result;
    std::size_t done = 0;
    for (auto at = text.find(from); at != std::string::npos; at = text.find(from, done)) {
        result.append(text, done, at - done).append(to);
        done = at + from.size();
    }
    return result.append(text.erase(0, done));
}

std::string printable(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        const std::size_t length = printable_length(text);
        result += length > 0 ? std::string(text.substr(0, length))
                             : fmt::format("\\x{:02x}", static_cast<unsigned char>(text.front()));
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return result;
}

std::string in_quotes(std::string_view text) {
    constexpr std::size_t longest = 80;
    return fmt::format("\"{}{}\"", printable(text.substr(0, longest)), text.size() > longest ? "..." : "");
}

std::string suggestion(std::string_view word, const std::vector<std::string>& known) {
    if (known.empty()) {
        return "remove it";
    }
    const std::string typed = lower_case(word);
    const auto& nearest = *std::ranges::min_element(
        known, {}, [&](const std::string& candidate) { return edit_distance(typed, candidate); });
    if (edit_distance(typed, nearest) <= std::max<std::size_t>(2, nearest.size() / 3)) {
        return fmt::format("did you mean \"{}\"?", nearest);
    }
    if (known.size() == 1) {
        return "use " + known.front();
    }
    return fmt::format("use {} or {}", fmt::join(known.begin(), known.end() - 1, ", "), known.back());
}

std::size_t parse_choice(std::string_view word, const std::vector<std::string>& known) {
    const auto found = std::ranges::find(known, lower_case(trimmed(word)));
    if (found == known.end()) {
        throw BadInput(fmt::format("{} is not known: {}", in_quotes(word), suggestion(word, known)));
    }
    return static_cast<std::size_t>(found - known.begin());
}

}  // namespace rondo
