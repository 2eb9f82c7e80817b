// SPDX-License-Identifier: GPL-2.0
// Small operations on UTF-8 text. Letter case means ASCII letter case.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace rondo {

std::string lower_case(std::string_view text);
std::string_view trimmed(std::string_view text);

/// The pieces between separators, empty ones included.
std::vector<std::string_view> split(std::string_view text, char separator);

/// The runs of characters between white space.
std::vector<std::string_view> split_words(std::string_view text);

std::string replace_all(std::string text, std::string_view from, std::string_view to);

/// `text` with control characters and what is not UTF-8 written as \xNN, so that it cannot drive a terminal.
std::string printable(std::string_view text);

/// A user's text for a message: printable, cut to a readable length and in double quotes.
std::string in_quotes(std::string_view text);

/// The remedy for a word that is not among `known`: `did you mean "x"?`, or else `use a, b or c`.
std::string suggestion(std::string_view word, const std::vector<std::string>& known);

/// The index of `word` in `known`, in any letter case. Throws BadInput with a suggestion.
std::size_t parse_choice(std::string_view word, const std::vector<std::string>& known);

}  // namespace rondo
