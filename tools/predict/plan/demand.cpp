// SPDX-License-Identifier: GPL-2.0
// The terms of a demand, and their ranges.
#include "predict/plan/demand.hpp"

#include <fmt/format.h>

#include "common/error.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"
#include "core/rondo.h"
#include "predict/plan/stream_names.hpp"
#include "system/reservations.hpp"

namespace rondo::planning {
namespace {

template <class Value>
Value ranged(Value value, Value least, Value most) {
    const auto text = [](Value shown) {
        if constexpr (std::is_same_v<Value, double>) {
            return share_text(shown);
        } else {
            return to_text(shown);
        }
    };
    if (value < least || value > most) {
        throw BadInput(
            fmt::format("{} is out of range: give {} to {}", text(value), text(least), text(most)));
    }
    return value;
}

Frequency arrival_rate(const std::string& text) {
    const Frequency rate = parse_frequency(text);
    return rate == Frequency() ? rate : ranged(rate, per_second(1e-6), per_second(1e6));
}

using Text = const std::string&;

constexpr std::array term_table{
    Term{"rate", "RATE", "The mean rate of one stream, or its name, such as 4k",
         [](Demand& demand, Text text) { demand.streams = {checked_stream(text)}; }, false},
    Term{"streams", "N", "How many streams are wanted; as many as fit if not given",
         [](Demand& demand, Text text) {
             demand.wanted = static_cast<int>(parse_count(text, 0, most_reservations));
         },
         false},
    Term{"variation", "SHARE", "How much a rate varies from round to round: deviation over mean",
         [](Demand& demand, Text text) {
             const double variation = parse_share(text);
             demand.variation = variation < 1e-3 ? 0 : variation;
         }},
    Term{"late", "SHARE", "The share of the streams' requests that may be late; 1% if not given",
         [](Demand& demand, Text text) { demand.late = ranged(parse_share(text), 1e-9, 0.5); }},
    Term{"round", "TIME", "How often each stream is served; 1s, or the nearest that meets the goal",
         [](Demand& demand, Text text) {
             demand.round = ranged(parse_duration(text), milliseconds(10), seconds(10));
         },
         false},
    Term{"policy", "adaptive|cycle|cost|partition", "If not given, adaptive; with rewards, partition",
         [](Demand& demand, Text text) {
             demand.policy = static_cast<Policy>(parse_choice(text, policy_names()));
         },
         false},
    Term{"arrivals", "N/s", "Small requests beside the streams: posters, listings, a database",
         [](Demand& demand, Text text) { demand = demand.with_arrivals(arrival_rate(text)); }, false},
    Term{"size", "SIZE", "Of a small request; 16KiB if not given",
         [](Demand& demand, Text text) {
             demand.size =
                 models::RandomSize::constant(ranged(parse_bytes(text), bytes(512), mebibytes(1024)));
         },
         false},
    Term{"response", "TIME", "Within which small requests are to be done",
         [](Demand& demand, Text text) {
             demand.response = ranged(parse_duration(text), microseconds(100), seconds(60));
         }},
    Term{"percentile", "SHARE", "The share of them that the response time is for; 95% if not given",
         [](Demand& demand, Text text) { demand.percentile = ranged(parse_share(text), 0.5, 0.9999); }},
    Term{"flushes", "N/s", "Cache flushes, about two for each fsync",
         [](Demand& demand, Text text) { demand.flushes = arrival_rate(text); }},
    Term{"bulk", "none|reads|writes", "The bulk work to allow for; reads if not given",
         [](Demand& demand, Text text) {
             demand.bulk = static_cast<Bulk>(parse_choice(text, {"none", "reads", "writes"}));
         }},
    Term{"zone", "any|slowest", "Where the files lie: all over the disk, or all at its slow end",
         [](Demand& demand, Text text) {
             demand.zone = static_cast<Zone>(parse_choice(text, {"any", "slowest"}));
         }},
    Term{"disks", "N", "Data disks of a hardware array, each like the profile",
         [](Demand& demand, Text text) {
             demand.controller.disks = static_cast<int>(parse_count(text, 1, 64));
         }},
    Term{"cache_hits", "SHARE", "The small requests that a controller's cache answers",
         [](Demand& demand, Text text) { demand.controller.hits = parse_share(text); }},
    Term{"cache_time", "TIME", "What a hit takes; 200us if not given",
         [](Demand& demand, Text text) {
             demand.controller.cache_time = ranged(parse_duration(text), microseconds(1), seconds(1));
         }},
    Term{"staging", "SHARE", "The misses after which the controller reads the rest of the track",
         [](Demand& demand, Text text) { demand.controller.staging = parse_share(text); }},
};

}  // namespace

const std::vector<std::string>& policy_names() {
    const char* const* words = rondo_setting_table[RONDO_SETTING_policy].words;
    static const std::vector<std::string> names(words, words + RONDO_POLICIES);
    return names;
}

Demand Demand::with_arrivals(Frequency rate) const {
    Demand scaled = *this;
    scaled.arrivals = rate;
    if (scaled.rewards) {
        auto& [viewers, large, small] = scaled.rewards->classes;
        const Frequency total = large.arrivals + small.arrivals;
        const double large_share = total > Frequency() ? large.arrivals / total : 0.5;
        large.arrivals = rate * large_share;
        small.arrivals = rate * (1 - large_share);
    }
    return scaled;
}

std::span<const Term> terms() {
    return term_table;
}

StreamKind checked_stream(const std::string& text) {
    StreamKind kind = parse_stream(text);
    ranged(kind.rate, least_reserved_rate, most_reserved_rate);
    return kind;
}

void read_terms(const TomlValue& table, Demand& demand) {
    for (const Term& term : terms()) {
        if (!table.has(term.name)) {
            continue;
        }
        const std::string& text = table[term.name].text();
        try {
            term.set(demand, text);
        } catch (const BadInput& error) {
            table[term.name].refuse(error.what());
        }
    }
}

void check_demand(const Demand& demand) {
    constexpr std::size_t most_kinds = 256;
    const Policy policy = demand.chosen_policy();
    if (demand.streams.empty()) {
        throw BadInput(
            "there are no streams to plan for: give a name such as 4k, a rate, a media file, or a workload "
            "with some");
    }
    if (demand.streams.size() > most_kinds) {
        throw BadInput("a plan takes up to 256 kinds of stream: give a sample of them");
    }
    if ((policy == Policy::partition) != demand.rewards.has_value()) {
        throw BadInput("the partition policy and a workload's [rewards] go together: give both or neither");
    }
    if (demand.response && (policy == Policy::cost || policy == Policy::partition)) {
        throw BadInput("only adaptive and cycle promise a response time: choose one, or leave the time out");
    }
    if (demand.response && demand.arrivals == Frequency()) {
        throw BadInput("a response time depends on the load: give the arrivals of small requests too");
    }
}

}  // namespace rondo::planning
