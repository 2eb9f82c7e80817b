// SPDX-License-Identifier: GPL-2.0
// The spellings of each unit, and which of them are ambiguous.
#include "common/unit_names.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "common/text.hpp"

namespace rondo {
namespace {

/// A unit of data in two parts, each in the case it was typed in: "Mi" and "B".
struct DataName {
    std::string_view prefix;
    std::string_view base;
    int power = 0;
    bool binary = false;

    bool says_bits() const { return is_one_of(lower_case(base), "bit|bits"); }
    double multiple() const { return std::pow(binary ? 1024.0 : 1000.0, power); }
    /// As in Mb and Mib, whose writer told capitals from small letters.
    bool chose_small_b() const { return base == "b" && prefix != lower_case(prefix); }
};

std::optional<DataName> data_name(std::string_view text) {
    static constexpr std::array<std::string_view, 6> decimal{"",       "k|kilo", "m|mega",
                                                             "g|giga", "t|tera", "p|peta"};
    static constexpr std::array<std::string_view, 6> binary{"",        "ki|kibi", "mi|mebi",
                                                            "gi|gibi", "ti|tebi", "pi|pebi"};
    const std::string word = lower_case(text);
    for (const std::string_view base : {"bytes", "byte", "bits", "bit", "b", ""}) {
        if (!word.ends_with(base)) {
            continue;
        }
        const std::size_t length = word.size() - base.size();
        const std::string_view prefix = std::string_view(word).substr(0, length);
        for (std::size_t power = 0; power < decimal.size(); ++power) {
            if (const bool is_binary = is_one_of(prefix, binary[power]);
                is_binary || is_one_of(prefix, decimal[power])) {
                return DataName{text.substr(0, length), text.substr(length), static_cast<int>(power),
                                is_binary && power > 0};
            }
        }
    }
    return std::nullopt;
}

}  // namespace

bool is_one_of(std::string_view word, std::string_view spellings) {
    for (auto bar = spellings.find('|'); bar != std::string_view::npos; bar = spellings.find('|')) {
        if (spellings.substr(0, bar) == word) {
            return true;
        }
        spellings.remove_prefix(bar + 1);
    }
    return spellings == word;
}

std::optional<double> time_unit(std::string_view name) {
    static constexpr std::array<std::pair<std::string_view, double>, 7> units{{
        {"ns|nsec|nsecs|nanos|nanosec|nanosecs|nanosecond|nanoseconds", 1e-9},
        {"us|\u00b5s|\u03bcs|\u00b5sec|usec|usecs|micros|microsec|microsecs|microsecond|microseconds", 1e-6},
        {"ms|msec|msecs|millis|millisec|millisecs|millisecond|milliseconds", 1e-3},
        {"s|sec|secs|second|seconds", 1},
        {"m|min|mins|minute|minutes", 60},
        {"h|hr|hrs|hour|hours", 3600},
        {"d|day|days", 86400},
    }};
    const std::string word = lower_case(trimmed(name));
    for (const auto& [spellings, factor] : units) {
        if (is_one_of(word, spellings)) {
            return factor;
        }
    }
    return std::nullopt;
}

std::optional<DataUnit> size_unit(std::string_view name) {
    auto parts = data_name(name);
    if (!parts) {
        return std::nullopt;
    }
    parts->binary = parts->binary || parts->base.empty();
    return DataUnit{parts->multiple() / (parts->says_bits() ? 8 : 1), parts->chose_small_b(),
                    parts->base.empty()};
}

std::optional<DataUnit> rate_unit(std::string_view name) {
    const bool ends_in_ps = lower_case(name).ends_with("ps");
    const auto sides =
        ends_in_ps ? PerTime{std::string(trimmed(name.substr(0, name.size() - 2)))} : per_time(name);
    const auto parts = sides ? data_name(sides->what) : std::nullopt;
    if (!sides || !parts || parts->base.empty()) {
        return std::nullopt;
    }
    DataUnit unit{parts->multiple() / sides->seconds};
    bool bits = parts->says_bits() || parts->chose_small_b();
    if (parts->base == "b" && !bits) {
        // All in small letters: mbps is bits by custom, kb/s is how ffmpeg prints bits, and mib/s is bytes.
        bits = !parts->binary && (ends_in_ps || name == "kb/s");
        unit.doubtful = !bits && (ends_in_ps || !parts->binary);
    }
    unit.doubtful = unit.doubtful || (parts->base == "B" && name.ends_with("PS"));
    unit.factor /= bits ? 8 : 1;
    return unit;
}

std::optional<PerTime> per_time(std::string_view name) {
    for (const std::string_view divider : {"/", "per "}) {
        const auto at = lower_case(name).find(divider);
        if (at == std::string::npos) {
            continue;
        }
        if (const auto time = time_unit(name.substr(at + divider.size()))) {
            return PerTime{std::string(trimmed(name.substr(0, at))), *time};
        }
    }
    return std::nullopt;
}

}  // namespace rondo
