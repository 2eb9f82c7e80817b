// SPDX-License-Identifier: GPL-2.0
// Shares the round out, and searches over rounds and mini-cycles.
#include "predict/plan/plan.hpp"

#include <algorithm>
#include <bit>

#include "predict/models/mini_cycle_choice.hpp"
#include "predict/models/partition.hpp"
#include "system/switching.hpp"

namespace rondo::planning {
namespace {

void size_streams(Plan& plan, const Profile& profile, const Demand& demand) {
    constexpr Bytes page = kibibytes(4);
    const Duration round = plan.shape.round;
    const std::vector<int> counts = apportion(demand.streams, plan.fit.streams);
    const auto in_pages = [&](Bytes size) { return page * std::ceil(size / page - 1e-9); };
    plan.read_ahead = kibibytes(least_read_ahead_kb);
    for (std::size_t i = 0; i < counts.size(); ++i) {
        const StreamKind& kind = demand.streams[i];
        const Bytes block = in_pages(kind.rate * round);
        plan.streams.push_back({kind.name,
                                kind.rate,
                                counts[i],
                                block,
                                2 * in_pages(peak_block(kind, round, demand.variation)),
                                {}});
        plan.read_ahead =
            std::max(plan.read_ahead, bytes(static_cast<double>(std::bit_ceil(block.whole_bytes()))));
        // Blocks are split, and parts of over half the largest size do not merge again.
        plan.requests += counts[i] * static_cast<unsigned>(block / profile.whole_request() + 1.5);
    }
    for (std::size_t i = 0; i < counts.size(); ++i) {
        const Duration usual = std::max(8 * round, 2 * plan.read_ahead / demand.streams[i].rate);
        plan.streams[i].burst =
            seconds(std::min(std::ceil((usual + longest_lead(demand.streams[i])).seconds()), 600.0));
    }
}

/// Of `plans`, which all meet the goal, the one with the least mean response by the mini-cycle chain.
Plan quickest(const Profile& profile, const Demand& demand, const std::vector<Plan>& plans) {
    constexpr int buffer = 12;
    constexpr int stages = 96;
    const Duration round = plans.front().shape.round;
    const RoundModel model(profile, demand, round);
    std::vector<int> candidates(plans.size());
    std::ranges::transform(plans, candidates.begin(),
                           [](const Plan& plan) { return plan.shape.mini_cycles; });
    const models::MiniCyclePolicy policy{
        models::Greed::partial,
        models::DiscreteOrder::gated,
        round,
        demand.arrivals,
        buffer,
        models::gated_service_rates(model.timing(), demand.size.mean(), buffer)};
    // So few stages overstate the overflow; the exact tail has vouched for each candidate already.
    const auto best =
        models::best_mini_cycles(model.timing(), model.mix(demand.wanted), policy, candidates, 1, stages)
            .best;
    return best ? plans[std::ranges::find(candidates, best->mini_cycles) - candidates.begin()]
                : plans.front();
}

bool carries_fewer(const Plan& one, const Plan& other) {
    return std::pair(one.discrete_fits, one.fit.streams) < std::pair(other.discrete_fits, other.fit.streams);
}

Plan plan_for_round(const Profile& profile, const Demand& demand, Duration round) {
    if (demand.chosen_policy() != Policy::cycle || demand.arrivals == Frequency()) {
        return plan_with(profile, demand, {round});
    }
    std::vector<Plan> plans;
    std::vector<Plan> sufficient;
    for (const int mini_cycles : {1, 2, 4, 8, 16}) {
        plans.push_back(plan_with(profile, demand, {round, mini_cycles}));
        if (plans.back().met && mini_cycles <= demand.wanted) {
            sufficient.push_back(plans.back());
        }
    }
    return sufficient.size() > 1 && !demand.response ? quickest(profile, demand, sufficient)
                                                     : std::ranges::max(plans, carries_fewer);
}

}  // namespace

PartitionPlan best_partition(const RoundModel& model, const Rewards& rewards, Duration round) {
    PartitionPlan plan;
    std::vector<models::ObjectClass> classes;
    for (std::size_t i = 0; i < rewards.classes.size(); ++i) {
        const RewardClass& given = rewards.classes[i];
        const bool streams = i == Rewards::streams;
        plan.capacity[i] = given.capacity ? *given.capacity
                           : streams      ? model.fit(model.usable()).streams
                                          : model.object_capacity(given.size);
        // A class of which not one fits must earn nothing from a slot.
        classes.push_back({plan.capacity[i] > 0 ? given.arrivals : Frequency(), std::max(plan.capacity[i], 1),
                           given.reward, given.penalty,
                           streams ? std::optional(rewards.holding) : std::nullopt, rewards.queue_rounds});
    }
    const std::vector<int> slots = models::optimal_partition(classes, round).slots;
    for (std::size_t i = 0; i < classes.size(); ++i) {
        classes[i].arrivals = rewards.classes[i].arrivals;
        plan.slots[i] = std::min(slots[i], plan.capacity[i]);
        plan.loss[i] = models::class_loss(classes[i], plan.slots[i], round);
        plan.reward += models::class_reward(classes[i], plan.slots[i], round);
    }
    return plan;
}

Plan plan_with(const Profile& profile, const Demand& demand, const Shape& shape) {
    const RoundModel model(profile, demand, shape.round, shape.mini_cycles);
    Plan plan;
    plan.policy = demand.chosen_policy();
    plan.shape = shape;
    plan.flushes = std::min(model.flush_time(), shape.round - model.bulk_time());
    plan.bulk = model.bulk_time();
    if (demand.rewards) {
        const PartitionPlan& partition =
            plan.partition.emplace(best_partition(model, *demand.rewards, shape.round));
        const int streams = partition.slots[Rewards::streams];
        plan.continuous = model.usable() * streams / std::max(partition.capacity[Rewards::streams], 1);
        // They share one sweep with the objects, so each costs what it does in a full round.
        plan.fit = model.fit(model.usable());
        plan.fit.streams = streams;
    } else {
        const auto discrete = model.discrete_period(demand.arrivals);
        plan.discrete_fits = discrete.has_value();
        plan.continuous = model.usable() - discrete.value_or(model.usable());
        plan.fit = model.fit(plan.continuous);
    }
    plan.discrete = model.usable() - plan.continuous;
    plan.met =
        plan.fit.streams >= std::max(demand.wanted, demand.rewards ? 0 : 1) && model.usable() > Duration();
    plan.chernoff_streams = model.papers_limit(plan.continuous, models::TailMethod::chernoff);
    plan.controller_response = model.controller_response();
    size_streams(plan, profile, demand);
    return plan;
}

Plan make_plan(const Profile& profile, const Demand& demand) {
    check_demand(demand);
    Plan usual = plan_for_round(profile, demand, demand.round.value_or(usual_round));
    if (usual.met || demand.round) {
        return usual;
    }
    // A longer round saves seeks; a shorter one has smaller blocks for small requests to wait behind.
    for (const Duration round : {seconds(2), seconds(0.5), longest_chosen_round, seconds(0.25)}) {
        if (Plan other = plan_for_round(profile, demand, round); other.met) {
            return other;
        }
    }
    return usual;
}

}  // namespace rondo::planning
