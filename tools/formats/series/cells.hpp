// SPDX-License-Identifier: GPL-2.0
// Cuts one line of a table into cells.
#pragma once

#include "formats/series/collector.hpp"

namespace rondo::series {

/// Stands for the separator of a table with one column.
constexpr char no_separator = '\n';

/// A space stands for any run of white space. Empty cells at the end are left out.
Cells cells_of(std::string_view line, char separator);

/// Whether `letter` stands outside quotes.
bool has_unquoted(std::string_view line, char letter);

/// Whether the cell is meant as a number, even if it is a bad one such as -1, 1,000 or NaN.
bool looks_like_number(std::string_view cell);

/// The text of a line that is a comment, after its # or %.
std::optional<std::string> comment_in(std::string_view line);

/// A row without the comment at its end.
std::string_view without_comment(std::string_view line);

}  // namespace rondo::series
