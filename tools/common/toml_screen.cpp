// SPDX-License-Identifier: GPL-2.0
// Looks at what stands outside strings and comments.
#include "common/toml_screen.hpp"

#include <algorithm>
#include <cctype>
#include <string>

namespace rondo {
namespace {

/// The index of the last character of the string that opens at `at`.
std::size_t end_of_string(std::string_view text, std::size_t at) {
    const char quote = text[at];
    const std::string mark(text.substr(at).starts_with(std::string(3, quote)) ? 3 : 1, quote);
    for (at += mark.size(); at < text.size() && !text.substr(at).starts_with(mark);) {
        at += quote == '"' && text[at] == '\\' ? 2 : 1;
    }
    return std::min(text.find_first_not_of(quote, at), text.size()) - 1;
}

bool header_has_key(std::string_view header) {
    const std::size_t first = header.find_first_not_of(" \t", header.starts_with("[[") ? 2 : 1);
    return first != std::string_view::npos &&
           (std::isalnum(static_cast<unsigned char>(header[first])) != 0 ||
            std::string_view("_-\"'").find(header[first]) != std::string_view::npos);
}

}  // namespace

std::optional<TomlFault> screen_toml(std::string_view text) {
    constexpr int most_dots = 16;
    int dots = 0;
    int brackets = 0;
    bool in_value = false;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char letter = text[at];
        if (letter == '"' || letter == '\'') {
            at = end_of_string(text, at);
        } else if (letter == '#') {
            at = std::min(text.find('\n', at), text.size()) - 1;
        } else if (static_cast<unsigned char>(letter) >= 0x80) {
            return TomlFault{at, "a character other than ASCII stands outside quotes"};
        } else if (letter == '\n' || letter == ',' || letter == '=') {
            dots = 0;
            in_value = letter != '\n' || brackets > 0;
        } else if (letter == '.' && ++dots > most_dots) {
            return TomlFault{at, "a key is nested too deeply"};
        } else if (letter == '[' && brackets++ == 0 && !in_value && !header_has_key(text.substr(at))) {
            return TomlFault{at, "a table's header does not start with a name"};
        } else if (letter == ']') {
            --brackets;
        }
    }
    return std::nullopt;
}

}  // namespace rondo
