// SPDX-License-Identifier: GPL-2.0
// Reads quantities: the spellings of each unit, and which of them are ambiguous.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>
#include <utility>

#include "common/error.hpp"
#include "common/number.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"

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

bool is_one_of(std::string_view word, std::string_view spellings) {
    const auto known = split(spellings, '|');
    return std::ranges::find(known, word) != known.end();
}

std::optional<double> seconds_in(std::string_view unit) {
    static constexpr std::array<std::pair<std::string_view, double>, 7> units{{
        {"ns|nsec|nanosecond|nanoseconds", 1e-9},
        {"us|\u00b5s|\u03bcs|usec|usecs|microsecond|microseconds", 1e-6},
        {"ms|msec|msecs|millisecond|milliseconds", 1e-3},
        {"s|sec|secs|second|seconds", 1},
        {"m|min|mins|minute|minutes", 60},
        {"h|hr|hrs|hour|hours", 3600},
        {"d|day|days", 86400},
    }};
    const std::string word = lower_case(trimmed(unit));
    for (const auto& [spellings, factor] : units) {
        if (is_one_of(word, spellings)) {
            return factor;
        }
    }
    return std::nullopt;
}

/// A unit of data, split into its prefix and the rest in the case it was typed in: "Mi" and "B".
struct DataUnit {
    int power = 0;
    bool binary = false;
    std::string base;

    double factor() const { return std::pow(binary ? 1024.0 : 1000.0, power); }
    bool says_bits() const { return is_one_of(lower_case(base), "bit|bits"); }
    bool says_bytes() const { return is_one_of(lower_case(base), "b|byte|bytes"); }
};

DataUnit data_unit(std::string_view text) {
    static constexpr std::array<std::string_view, 5> decimal{"kilo", "mega", "giga", "tera", "peta"};
    static constexpr std::array<std::string_view, 5> binary{"kibi", "mebi", "gibi", "tebi", "pebi"};
    const std::string word = lower_case(text);
    for (std::size_t i = 0; i < decimal.size(); ++i) {
        if (word.starts_with(decimal[i][0])) {
            const bool spelt_out = word.starts_with(decimal[i]) || word.starts_with(binary[i]);
            const bool is_binary = spelt_out ? word.starts_with(binary[i]) : word.substr(1, 1) == "i";
            const std::size_t short_length = is_binary ? 2 : 1;
            return {static_cast<int>(i) + 1, is_binary,
                    std::string(text.substr(spelt_out ? 4 : short_length))};
        }
    }
    return {0, false, std::string(text)};
}

/// What stands before "/s" or "per minute", and the seconds in what stands after.
std::optional<std::pair<std::string, double>> per_time(const std::string& unit) {
    for (const std::string_view divider : {"/", "per "}) {
        const auto at = lower_case(unit).find(divider);
        if (at == std::string::npos) {
            continue;
        }
        if (const auto time = seconds_in(unit.substr(at + divider.size()))) {
            return std::pair{std::string(trimmed(unit.substr(0, at))), *time};
        }
    }
    return std::nullopt;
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
        const auto unit = seconds_in(part.rest.substr(0, next));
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
    DataUnit unit = data_unit(rest);
    if (!unit.base.empty() && !unit.says_bytes() && !unit.says_bits()) {
        refuse(text, "is not a size: give a number and B, KiB, MiB, GiB, kB, MB, GB or TB, as in 64KiB");
    }
    unit.binary = unit.binary || unit.base.empty();
    return bytes(at_most(value * unit.factor() / (unit.says_bits() ? 8 : 1), most_bytes, text));
}

ByteRate parse_byte_rate(std::string_view text) {
    const auto [value, rest] = leading_number(text);
    if (value == 0 && rest.empty()) {
        return {};
    }
    const bool ends_in_ps = lower_case(rest).ends_with("ps");
    const auto parts = per_time(ends_in_ps ? rest.substr(0, rest.size() - 2) + "/s" : rest);
    const DataUnit unit = data_unit(parts ? parts->first : "");
    if (!parts || (!unit.says_bits() && !unit.says_bytes())) {
        refuse(text, "is not a data rate: write it like 8Mbit/s, 4MB/s or 1.5MiB/s");
    }
    // Mb/s, Mbps and mbps are bits by custom and MiB is bytes in any case; mb/s and MBPS could be either.
    const bool lone_b = unit.base == "b" && !unit.binary;
    if ((lone_b && !ends_in_ps && rest == lower_case(rest)) || (unit.base == "B" && rest.ends_with("PS"))) {
        refuse(text, "could be bits or bytes: write it like 8Mbit/s or 8MB/s");
    }
    const double size = value * unit.factor() / (unit.says_bits() || lone_b ? 8 : 1);
    return bytes_per_second(at_most(size / parts->second, most_per_second, text));
}

Frequency parse_frequency(std::string_view text) {
    const auto [value, rest] = leading_number(text);
    const std::string unit = lower_case(rest);
    if (is_one_of(unit, "hz|iops") || (value == 0 && unit.empty())) {
        return per_second(at_most(value, most_per_second, text));
    }
    const auto parts = per_time(unit == "rpm" ? "/min" : unit);
    if (!parts || !is_one_of(parts->first, "|req|reqs|request|requests|io|ios|ops|reads|writes")) {
        refuse(text, "is not a frequency: write it like 80/s or 10/min");
    }
    return per_second(at_most(value / parts->second, most_per_second, text));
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
