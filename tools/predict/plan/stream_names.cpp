// SPDX-License-Identifier: GPL-2.0
// The table of common streams, and the words for a count of any kind.
#include "predict/plan/stream_names.hpp"

#include <fmt/format.h>

#include <array>

#include "common/error.hpp"
#include "common/number.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"
#include "common/unit_names.hpp"

namespace rondo::planning {
namespace {

constexpr std::array common_stream_table{
    CommonStream{"hd", "8Mbit/s", "HD film", "HD films"},
    CommonStream{"4k", "25Mbit/s", "film in 4K", "films in 4K"},
    CommonStream{"4k-remux", "80Mbit/s", "remuxed 4K Blu-ray", "remuxed 4K Blu-rays"},
    CommonStream{"camera", "6Mbit/s", "camera", "cameras", true},
};

StreamKind stream_at(const std::string& rate) {
    const ByteRate mean = parse_byte_rate(rate);
    return {.name = to_text(mean), .rate = mean, .unit = leading_number(rate).rest};
}

}  // namespace

std::span<const CommonStream> common_streams() {
    return common_stream_table;
}

StreamKind parse_stream(const std::string& text) {
    const std::string word = replace_all(replace_all(lower_case(trimmed(text)), " ", "-"), "_", "-");
    std::vector<std::string> names;
    for (const CommonStream& common : common_stream_table) {
        if (word == common.name || word == std::string(common.name) + "s") {
            StreamKind kind = stream_at(common.rate);
            kind.name = common.name;
            kind.recorded = common.recorded;
            return kind;
        }
        names.emplace_back(common.name);
    }
    if (word.find('/') == std::string::npos && !word.ends_with("ps") &&
        word.find("-per-") == std::string::npos && word != "0") {
        throw BadInput(fmt::format(
            "{} is not a data rate or a kind of stream: write it like 8Mbit/s or 4MB/s, or use {}",
            in_quotes(text), fmt::join(names, ", ")));
    }
    return stream_at(text);
}

std::string rate_text(const StreamKind& kind) {
    const auto unit = rate_unit(kind.unit);
    if (!unit) {
        return to_text(kind.rate);
    }
    const double number = kind.rate.bytes_per_second() / unit->factor;
    return number >= 1000 ? fmt::format("{:.0f} {}", number, kind.unit)
                          : fmt::format("{:.{}g} {}", number, kind.trace.empty() ? 4 : 3, kind.unit);
}

std::string streams_text(const StreamKind& kind, int count) {
    for (const CommonStream& common : common_stream_table) {
        if (kind.trace.empty() && kind.name == common.name) {
            return fmt::format("{} {} {} {}", count, count == 1 ? common.one : common.many,
                               kind.recorded ? "recording at" : "at", rate_text(kind));
        }
    }
    const std::string streams =
        fmt::format("{} {}{}", count, kind.recorded ? "recording" : "stream", count == 1 ? "" : "s");
    return kind.trace.empty()
               ? fmt::format("{} of {}", streams, rate_text(kind))
               : fmt::format("{} like {} ({})", streams, printable(kind.name), rate_text(kind));
}

}  // namespace rondo::planning
