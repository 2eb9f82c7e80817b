// SPDX-License-Identifier: GPL-2.0
// Reads the number at the start of a quantity.
#include "common/number.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "common/error.hpp"
#include "common/text.hpp"

namespace rondo {
namespace {

constexpr std::string_view digit_separators = ".,_' ";

bool digit_at(std::string_view text, std::size_t at) {
    return at < text.size() && text[at] >= '0' && text[at] <= '9';
}

/// Word processors and spreadsheets put these in place of a space, a minus and an apostrophe.
std::string with_plain_punctuation(std::string_view typed) {
    std::string text(typed);
    for (const char* space : {"\u00a0", "\u2009", "\u202f", "\t"}) {
        text = replace_all(text, space, " ");
    }
    return std::string(trimmed(replace_all(replace_all(text, "\u2212", "-"), "\u2019", "'")));
}

std::size_t mantissa_length(std::string_view text) {
    std::size_t at = 0;
    while (digit_at(text, at) ||
           (digit_at(text, at + 1) && digit_separators.find(text[at]) != std::string_view::npos)) {
        ++at;
    }
    return at;
}

std::size_t exponent_length(std::string_view text) {
    if (!text.starts_with('e') && !text.starts_with('E')) {
        return 0;
    }
    const std::size_t first = text.size() > 1 && (text[1] == '-' || text[1] == '+') ? 2 : 1;
    std::size_t at = first;
    while (digit_at(text, at)) {
        ++at;
    }
    return at == first ? 0 : at;
}

/// Whether `whole` is digits in groups of three, such as 12,345,678.
bool well_grouped(std::string_view whole, char separator) {
    const auto groups = split(whole, separator);
    const auto plain = [](std::string_view group) {
        return group.find_first_of(digit_separators) == group.npos;
    };
    return std::ranges::all_of(groups, plain) && !groups[0].empty() && groups[0].size() <= 3 &&
           groups[0][0] != '0' &&
           std::all_of(groups.begin() + 1, groups.end(), [](auto group) { return group.size() == 3; });
}

/// `mantissa` with a decimal point and no grouping.
std::string plain_mantissa(std::string_view mantissa, std::string_view typed) {
    auto mark = mantissa.find_last_of(".,");
    if (mark != mantissa.npos && mantissa.find(mantissa[mark]) != mark) {
        mark = mantissa.npos;
    }
    std::string whole(mantissa.substr(0, mark));
    const std::string fraction(mark == mantissa.npos ? "" : mantissa.substr(mark + 1));
    if (mark != mantissa.npos && mantissa[mark] == ',' && well_grouped(mantissa, ',')) {
        throw BadInput(
            fmt::format("{0} is ambiguous: write {1}.{2} or {1}{2}", in_quotes(typed), whole, fraction));
    }
    const auto group = whole.find_first_of(digit_separators);
    if ((group != whole.npos && !well_grouped(whole, whole[group])) ||
        fraction.find_first_of(digit_separators) != fraction.npos) {
        throw BadInput(fmt::format("{} is not one number: write it like 1234.5", in_quotes(typed)));
    }
    std::erase_if(whole, [](char c) { return digit_separators.find(c) != std::string_view::npos; });
    return fmt::format("0{}.{}0", whole, fraction);
}

}  // namespace

LeadingNumber leading_number(std::string_view typed) {
    const std::string plain = with_plain_punctuation(typed);
    std::string_view text = plain;
    if (text.starts_with('-') && text.size() > 1) {
        throw BadInput(fmt::format("{} is negative: give zero or more", in_quotes(typed)));
    }
    text.remove_prefix(text.starts_with('+') ? 1 : 0);
    const std::size_t mantissa = mantissa_length(text);
    if (mantissa == 0) {
        throw BadInput(fmt::format("{} does not start with a number: write one like 1.5", in_quotes(typed)));
    }
    const std::size_t exponent = exponent_length(text.substr(mantissa));
    const std::string digits =
        plain_mantissa(text.substr(0, mantissa), typed).append(text.substr(mantissa, exponent));

    LeadingNumber number{.rest = std::string(trimmed(text.substr(mantissa + exponent)))};
    if (std::from_chars(digits.data(), digits.data() + digits.size(), number.value).ec != std::errc()) {
        throw BadInput(fmt::format("{} is out of range: check the exponent", in_quotes(typed)));
    }
    return number;
}

}  // namespace rondo
