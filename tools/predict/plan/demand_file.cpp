// SPDX-License-Identifier: GPL-2.0
// Reads a demand from the workload file that the simulator runs.
#include <fmt/format.h>

#include "common/number.hpp"
#include "common/quantity.hpp"
#include "core/rondo.h"
#include "formats/shipped/shipped.hpp"
#include "formats/workload/workload.hpp"
#include "predict/plan/demand.hpp"
#include "system/reservations.hpp"

namespace rondo::planning {
namespace {

/// Streams that ask more often than once a round make the round that short.
void take_streams(const TomlValue& file, const std::filesystem::path& directory, const Workload& workload,
                  Demand& demand) {
    const auto tables = file.list("streams");
    demand.round = workload.round;
    for (std::size_t i = 0; i < tables.size(); ++i) {
        const StreamGroup& group = workload.streams[i];
        if (group.count == 0) {
            continue;
        }
        tables[i].require(group.rate >= least_reserved_rate && group.rate <= most_reserved_rate,
                          "a plan needs a rate from 1 kB/s to 16 GiB/s");
        demand.streams.push_back({tables[i].has("trace") ? tables[i]["trace"].text() : to_text(group.rate),
                                  static_cast<double>(group.count), group.rate, group.trace, group.period});
        if (tables[i].has("trace")) {
            demand.files.push_back(directory / tables[i]["trace"].text());
        } else {
            demand.streams.back().unit = leading_number(tables[i]["rate"].text()).rest;
        }
        demand.wanted += static_cast<int>(group.count);
        tables[i].require(demand.wanted <= static_cast<int>(most_reservations),
                          "a disk takes up to 4096 streams: lower the counts");
        if (tables[i].has("period")) {
            demand.round = std::min(demand.round.value_or(group.period), group.period);
        }
    }
    file.require(!demand.round || (demand.round >= milliseconds(10) && demand.round <= seconds(10)),
                 "the round, or the streams' shortest period, must be from 10 ms to 10 s");
}

void take_discrete(const TomlValue& file, const Workload& workload, Demand& demand) {
    const auto tables = file.list("discrete");
    std::vector<models::Distribution::Bar> sizes;
    for (std::size_t i = 0; i < tables.size(); ++i) {
        const DiscreteGroup& group = workload.discrete[i];
        tables[i].require(group.outstanding == 0, "a closed loop has no rate to plan for: give its arrivals");
        if (group.deadline) {
            demand.left_out = {"deadline"};
        }
        if (group.arrivals > Frequency()) {
            demand.arrivals += group.arrivals;
            sizes.push_back({group.size.bytes(), group.arrivals.per_second()});
        }
    }
    if (!sizes.empty()) {
        demand.size = models::RandomSize(models::Distribution::measured(sizes));
    }
}

RewardClass read_class(const TomlValue& table, const char* own_key) {
    table.allow({"arrivals", "reward", "penalty", "capacity", own_key});
    RewardClass objects;
    objects.arrivals = table["arrivals"].frequency();
    table["arrivals"].require(objects.arrivals <= per_second(1e6), "must be at most 1000000/s");
    objects.reward = table["reward"].number();
    objects.penalty = table.has("penalty") ? table["penalty"].number() : 0;
    if (table.has("capacity")) {
        objects.capacity = static_cast<int>(table["capacity"].count(1, most_reservations));
    }
    return objects;
}

Rewards read_rewards(const TomlValue& table) {
    table.allow({"streams", "large", "small", "queue_rounds"});
    Rewards rewards{{read_class(table["streams"], "holding"), read_class(table["large"], "size"),
                     read_class(table["small"], "size")},
                    table["streams"]["holding"].duration()};
    table["streams"]["holding"].require(rewards.holding > Duration(), "must be how long a stream lasts");
    auto& [viewers, large, small] = rewards.classes;
    large.size = table["large"]["size"].size();
    small.size = table["small"]["size"].size();
    table["small"]["size"].require(small.size >= bytes(512), "must be at least 512 B, as in \"16KiB\"");
    table["large"]["size"].require(large.size > small.size && large.size <= mebibytes(64),
                                   "must be more than a small object's, and at most 64 MiB");
    if (table.has("queue_rounds")) {
        rewards.queue_rounds = static_cast<int>(table["queue_rounds"].count(1, 16));
    }
    return rewards;
}

}  // namespace

void read_settings(const TomlValue& table, Demand& demand) {
    const auto count = [](const TomlValue& value, std::size_t index) {
        const rondo_setting& setting = rondo_setting_table[index];
        return static_cast<unsigned>(value.count(setting.least, setting.most));
    };
    for (const TomlValue& entry : table.entries()) {
        if (entry.key() == "policy") {
            demand.policy = static_cast<Policy>(entry.choice(policy_names()));
        } else if (entry.key() == "max_depth") {
            demand.max_depth = count(entry, RONDO_SETTING_max_depth);
        } else if (entry.key() == "discrete_floor_pct") {
            demand.discrete_floor_pct = count(entry, RONDO_SETTING_discrete_floor_pct);
        } else if (entry.key() == "bulk_floor_pct") {
            demand.bulk_floor_pct = count(entry, RONDO_SETTING_bulk_floor_pct);
        } else {
            entry.refuse(
                "a plan takes policy, max_depth, discrete_floor_pct and bulk_floor_pct, and chooses the "
                "rest");
        }
    }
}

void read_goal(const TomlValue& top, Demand& demand) {
    if (top.has("rewards")) {
        demand.rewards = read_rewards(top["rewards"]);
        const auto& [viewers, large, small] = demand.rewards->classes;
        demand.arrivals = large.arrivals + small.arrivals;
        demand.wanted = 0;  // The rewards decide; the counts give only the mix.
    }
    if (top.has("goal")) {
        std::vector<std::string> keys;
        for (const Term& term : terms()) {
            if (term.in_goal) {
                keys.emplace_back(term.name);
            }
        }
        top["goal"].allow(keys);
        read_terms(top["goal"], demand);
    }
}

Demand load_demand(const std::filesystem::path& file) {
    const TomlValue top = read_file_or_shipped(Shelf::workloads, file);
    const Workload workload = read_workload(top, file.parent_path(), planning_keys());
    Demand demand;
    take_streams(top, file.parent_path(), workload, demand);
    take_discrete(top, workload, demand);
    for (const BulkGroup& group : workload.bulk) {
        demand.bulk = group.count > 0 && group.direction == Direction::write ? Bulk::writes : demand.bulk;
    }
    if (top.has("settings")) {
        read_settings(top["settings"], demand);
    }
    read_goal(top, demand);
    return demand;
}

}  // namespace rondo::planning
