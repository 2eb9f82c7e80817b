// SPDX-License-Identifier: GPL-2.0
// Cuts a heading into words, and looks among them for a name and a unit.
#include "formats/series/heading.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "common/error.hpp"
#include "common/text.hpp"
#include "common/unit_names.hpp"

namespace rondo::series {
namespace {

using Words = std::vector<std::string>;

constexpr std::string_view size_words = "size|sizes|bytes|bits";
constexpr std::string_view time_words = "time|times|service|latency";
constexpr std::string_view rate_words = "rate|rates|bitrate|bitrates|throughput|bandwidth|speed";
/// They scale the values, by a factor that depends on who wrote them.
constexpr std::string_view vague_words =
    "sectors|blocks|pages|clusters|thousand|thousands|million|millions|x1000|x1024|1000s|ko|mo|go|kio|mio";

bool starts_with_digit(std::string_view word) {
    return word.find_first_of("0123456789") == 0;
}

bool is_unit_word(std::string_view word) {
    return size_unit(word) || rate_unit(word) || time_unit(word) || is_one_of(lower_case(word), vague_words);
}

bool capital_follows_small(std::string_view word, std::size_t at) {
    return std::islower(static_cast<unsigned char>(word[at - 1])) != 0 &&
           std::isupper(static_cast<unsigned char>(word[at])) != 0;
}

/// Where the unit starts in "sizeKB", "sizeinkb", "nbits" or iostat's "rkB"; or else the word's length.
std::size_t start_of_glued_unit(std::string_view word) {
    constexpr std::size_t longest_unit = 16;
    for (std::size_t at = word.size() > longest_unit ? word.size() - longest_unit : 0; at < word.size();
         ++at) {
        const std::string head = lower_case(word.substr(0, at));
        const std::string_view tail = word.substr(at);
        const auto named = [&](const std::string& name) {
            return head.ends_with(name) || head.ends_with(name + "in");
        };
        const bool after_name =
            tail.size() > 1 &&
            std::ranges::any_of(Words{"size", "sizes", "time", "rate", "latency", "length"}, named);
        const std::string small = lower_case(tail);
        const bool plain = small.starts_with("kb") || small.ends_with("bits") || small.ends_with("bytes") ||
                           small.ends_with("bps");
        if ((at == 0 || after_name || plain || capital_follows_small(word, at)) && is_unit_word(tail)) {
            return at;
        }
    }
    return word.size();
}

Words heading_words(const std::string& heading) {
    constexpr std::size_t longest_heading = 512;
    std::string text =
        replace_all(replace_all(heading.substr(0, longest_heading), "/", " per "), "\u00a0", " ");
    std::ranges::replace_if(
        text, [](char c) { return std::string_view("_-()[]{}:;,.=\"").find(c) != std::string_view::npos; },
        ' ');
    Words words;
    for (const std::string_view word : split_words(text)) {
        const std::size_t unit = start_of_glued_unit(word);
        for (std::size_t from = 0, at = 1; at <= unit; ++at) {
            if (at == unit || capital_follows_small(word, at)) {
                words.emplace_back(word.substr(from, at - from));
                from = at;
            }
        }
        if (unit == word.size()) {
            continue;
        }
        // "kilo bytes" is not bytes.
        const std::string name(word.substr(unit));
        if (!words.empty() &&
            is_one_of(lower_case(words.back()), "k|kilo|mega|giga|kibi|mebi|milli|micro|nano") &&
            is_unit_word(words.back() + name)) {
            words.back() += name;
        } else {
            words.push_back(name);
        }
    }
    return words;
}

bool any_word(const Words& words, std::string_view spellings) {
    return std::ranges::any_of(
        words, [&](const std::string& word) { return is_one_of(lower_case(word), spellings); });
}

bool is_data_word(const std::string& word) {
    const auto size = size_unit(word);
    return (size && !size->bare) || rate_unit(word);
}

/// A lone m, h or d in a heading is more likely a name.
bool is_time_word(const std::string& word) {
    return time_unit(word) && (word.size() > 1 || lower_case(word) == "s");
}

/// The unit of data at `at`, with the time that a later word divides it by: "kB read per s" is kB/s.
ColumnUnit data_unit_at(const Words& words, std::size_t at, const std::string& heading) {
    std::string name = words[at];
    for (std::size_t i = at + 1; i < words.size() && !rate_unit(name); ++i) {
        const bool divides =
            lower_case(words[i - 1]) == "per" || (i == at + 1 && is_one_of(lower_case(words[i]), "s|sec"));
        if (divides && time_unit(words[i])) {
            name += "/" + words[i];
        }
    }
    // Only ffmpeg's own spelling is sure to be bits. Linux writes kb_per_s for bytes.
    if (name == "kb/s" && heading.find(name) == std::string::npos) {
        name = "kb/sec";
    }
    return cell_unit(name, Measure::sizes);
}

[[noreturn]] void refuse_heading(const std::string& heading, std::string_view why, Measure measure) {
    throw BadInput(
        fmt::format("the heading {} {}: write it like {}", in_quotes(heading), why,
                    measure == Measure::sizes ? "size_bytes, Size (KiB) or rate_kbps" : "time_ms"));
}

std::optional<ColumnUnit> heading_size_unit(const Words& words, const std::string& heading) {
    const auto last = words.empty() ? std::nullopt : size_unit(words.back());
    if (any_word(words, vague_words) || (last && last->bare && !std::ranges::any_of(words, is_data_word))) {
        refuse_heading(heading, "has a unit of no fixed size", Measure::sizes);
    }
    if (any_word(words, "cumulative|accumulated|running")) {
        refuse_heading(heading, "is of running totals, where each row's own size is needed", Measure::sizes);
    }
    std::optional<ColumnUnit> found;
    for (std::size_t i = 0; i < words.size(); ++i) {
        const bool part_of_name = i + 1 < words.size() && is_one_of(lower_case(words[i + 1]), rate_words);
        if (!is_data_word(words[i]) || part_of_name) {
            continue;
        }
        const ColumnUnit unit = data_unit_at(words, i, heading);
        const bool scaled = i > 0 && words[i - 1].find_first_not_of("0123456789") == std::string::npos;
        if (scaled || (found && (found->factor != unit.factor || found->is_rate != unit.is_rate))) {
            refuse_heading(heading, "does not have one plain unit", Measure::sizes);
        }
        found = unit;
    }
    if (any_word(words, rate_words) && !any_word(words, "size|sizes") && !(found && found->is_rate)) {
        refuse_heading(heading, "is of a rate, and does not say in what unit", Measure::sizes);
    }
    if (!found && !any_word(words, size_words) &&
        (any_word(words, time_words) || std::ranges::any_of(words, is_time_word))) {
        refuse_heading(heading, "is of times, where sizes are needed", Measure::sizes);
    }
    return found;
}

/// Only after the name, so that "min latency" is not in minutes.
std::optional<ColumnUnit> heading_time_unit(const Words& words) {
    for (auto word = words.rbegin(); word != words.rend() && !is_one_of(lower_case(*word), time_words);
         ++word) {
        if (is_time_word(*word) && (word + 1 == words.rend() || lower_case(word[1]) != "per")) {
            return cell_unit(*word, Measure::times);
        }
    }
    return std::nullopt;
}

}  // namespace

bool heading_has(const std::string& heading, std::string_view spellings) {
    return any_word(heading_words(heading), spellings);
}

bool names_values(const std::string& heading, Measure measure) {
    return measure == Measure::sizes
               ? heading_has(heading, size_words)
               : heading_has(heading, time_words) && !heading_has(heading, "pts|dts|timestamp");
}

bool has_data_unit(const std::string& heading) {
    return std::ranges::any_of(heading_words(heading),
                               [](const std::string& word) { return word.size() > 1 && is_data_word(word); });
}

std::optional<ColumnUnit> heading_unit(const std::string& heading, Measure measure) {
    const Words words = heading_words(heading);
    auto unit = measure == Measure::sizes ? heading_size_unit(words, heading) : heading_time_unit(words);
    if (!unit && heading.find_first_of("([") != std::string::npos) {
        refuse_heading(heading, "has no known unit in its brackets", measure);
    }
    return unit;
}

std::optional<ColumnUnit> remark_unit(const std::string& remark, Measure measure) {
    const Words words = heading_words(remark);
    for (std::size_t i = 0; i < words.size(); ++i) {
        const std::string before = i == 0 ? "" : lower_case(words[i - 1]);
        const bool is_last = i + 1 == words.size() || lower_case(words[i + 1]) == "per";
        const bool introduced = is_one_of(before, "in|unit|units|size|sizes|time|times") ||
                                remark.find("(" + words[i]) != std::string::npos;
        // "A film of 8 Mbit/s" tells of the film.
        if (starts_with_digit(before) || before == "per" ||
            !(introduced || (is_last && words[i].size() > 1))) {
            continue;
        }
        if (measure == Measure::times && is_time_word(words[i])) {
            return cell_unit(words[i], measure);
        }
        if (measure == Measure::sizes && is_data_word(words[i])) {
            return data_unit_at(words, i, remark);
        }
        if (measure == Measure::sizes && introduced && is_one_of(lower_case(words[i]), vague_words)) {
            refuse_heading(remark, "has a unit of no fixed size", measure);
        }
    }
    return std::nullopt;
}

ColumnUnit cell_unit(const std::string& name, Measure measure) {
    if (measure == Measure::times) {
        if (const auto factor = time_unit(name)) {
            return {name, *factor};
        }
        throw BadInput(fmt::format("{} is not a unit of time: use us, ms or s", in_quotes(name)));
    }
    const auto size = size_unit(name);
    const auto unit = size ? size : rate_unit(name);
    if (!unit) {
        throw BadInput(
            fmt::format("{} is not a unit of size: use B, KiB, MiB, kB, MB or bits", in_quotes(name)));
    }
    if (unit->doubtful) {
        throw BadInput(fmt::format("the unit {} could be bits or bytes: write it like {}", in_quotes(name),
                                   size ? "Mbit or MB" : "Mbit/s or MB/s"));
    }
    return {name, unit->factor, !size};
}

std::pair<Series::Clock, double> heading_clock(const std::string& heading) {
    const Words words = heading_words(heading);
    const auto unit = std::ranges::find_if(words, is_time_word);
    const bool of_a_clock = std::ranges::all_of(words, [](const std::string& word) {
        return is_time_word(word) ||
               is_one_of(lower_case(word), "time|timestamp|t|elapsed|start|in|pts|dts|pkt|best|effort");
    });
    if (!of_a_clock || (unit == words.end() && !any_word(words, "time|timestamp|t"))) {
        return {Series::Clock::none, 0};
    }
    if (any_word(words, "pts|dts|effort") && any_word(words, "time")) {
        return {Series::Clock::packets, 1};
    }
    return unit == words.end() ? std::pair(Series::Clock::unitless, 1.0)
                               : std::pair(Series::Clock::seconds, time_unit(*unit).value_or(1));
}

}  // namespace rondo::series
