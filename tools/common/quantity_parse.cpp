// SPDX-License-Identifier: GPL-2.0
// Reads quantities: a number, and a unit of the right kind.
#include <fmt/format.h>

#include <charconv>

#include "common/error.hpp"
#include "common/number.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"
#include "common/unit_names.hpp"

namespace rondo {
namespace {

// These keep nanoseconds and bytes within 63 bits.
constexpr double most_seconds = 1e9;
constexpr double most_bytes = 4e18;
constexpr double most_per_second = 1e15;

[[noreturn]] void refuse(std::string_view text, std::string_view why) {
    throw BadInput(fmt::format("{} {}", in_quotes(text), why));
}

double at_most(double value, double most, std::string_view text) {
    if (value > most) {
        refuse(text, "is too large: check the number and its unit");
    }
    return value;
}

}  // namespace

Duration parse_duration(std::string_view text) {
    LeadingNumber part = leading_number(text);
    if (part.value == 0 && part.rest.empty()) {
        return {};
    }
    double total = 0;
    for (double larger_unit = most_seconds;;) {
        const auto next = part.rest.find_first_of("0123456789");
        const auto unit = time_unit(part.rest.substr(0, next));
        if (!unit || *unit >= larger_unit) {
            refuse(text, "is not a duration: give a number and us, ms, s, min or h, as in 250ms");
        }
        total += *unit < 1 ? part.value / std::round(1 / *unit) : part.value * *unit;
        if (next == std::string::npos) {
            return seconds(at_most(total, most_seconds, text));
        }
        larger_unit = *unit;
        part = leading_number(part.rest.substr(next));
    }
}

Bytes parse_bytes(std::string_view text) {
    const auto [value, rest] = leading_number(text);
    // No disk, cache or request is measured in bits, so 8Tb leaves no doubt here.
    const auto unit = size_unit(rest);
    if (!unit) {
        refuse(text, "is not a size: give a number and B, KiB, MiB, GiB, kB, MB, GB or TB, as in 64KiB");
    }
    return bytes(at_most(value * unit->factor, most_bytes, text));
}

ByteRate parse_byte_rate(std::string_view text) {
    const auto [value, rest] = leading_number(text);
    if (value == 0 && rest.empty()) {
        return {};
    }
    const auto unit = rate_unit(rest);
    if (!unit) {
        refuse(text, "is not a data rate: write it like 8Mbit/s, 4MB/s or 1.5MiB/s");
    }
    if (unit->doubtful) {
        refuse(text, "could be bits or bytes: write it like 8Mbit/s or 8MB/s");
    }
    return bytes_per_second(at_most(value * unit->factor, most_per_second, text));
}

Frequency parse_frequency(std::string_view text) {
    const auto [value, rest] = leading_number(text);
    const std::string unit = lower_case(rest);
    if (is_one_of(unit, "hz|iops") || (value == 0 && unit.empty())) {
        return per_second(at_most(value, most_per_second, text));
    }
    const auto parts = per_time(unit == "rpm" ? "/min" : unit);
    if (!parts || !is_one_of(parts->what, "|req|reqs|request|requests|io|ios|ops|reads|writes")) {
        refuse(text, "is not a frequency: write it like 80/s or 10/min");
    }
    return per_second(at_most(value / parts->seconds, most_per_second, text));
}

double parse_share(std::string_view text) {
    const auto [value, rest] = leading_number(text);
    const bool percent = is_one_of(lower_case(rest), "%|percent|pct");
    const double share = percent ? value / 100 : value;
    if ((!percent && !rest.empty()) || share > 1) {
        refuse(text, "is not a share from 0 to 100%: write it like 5% or 0.05");
    }
    return share;
}

double parse_number(std::string_view text) {
    const auto [value, rest] = leading_number(text);
    if (!rest.empty()) {
        refuse(text, "is not a plain number: leave out the unit");
    }
    return value;
}

std::uint64_t parse_count(std::string_view text, std::uint64_t least, std::uint64_t most) {
    std::uint64_t count = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
    if (error != std::errc() || end != text.data() + text.size()) {
        const double value = at_most(parse_number(text), 0x1p53, text);
        if (value != std::floor(value)) {
            refuse(text, "is not a whole number: leave out the fraction");
        }
        count = static_cast<std::uint64_t>(value);
    }
    if (count < least || count > most) {
        refuse(text, most == UINT64_MAX ? fmt::format("is too small: give {} or more", least)
                                        : fmt::format("is out of range: give {} to {}", least, most));
    }
    return count;
}

}  // namespace rondo
