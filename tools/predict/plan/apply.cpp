// SPDX-License-Identifier: GPL-2.0
// Names each part of a plan as queue/iosched/ does.
#include "predict/plan/apply.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "common/error.hpp"
#include "system/disk_id.hpp"

namespace rondo::planning {
namespace {

/// Zero would mean "not set".
std::string setting_value(double value, double most) {
    return fmt::format("{:.0f}", std::clamp(value, 1.0, most));
}

std::string access_value(Duration time) {
    return setting_value(time / microseconds(1), 1e6);
}

std::string rate_value(ByteRate rate) {
    return setting_value(rate.bytes_per_second() / 1024, most_reserved_rate.bytes_per_second() / 1024);
}

SettingList partition_settings(const Rewards& rewards, const PartitionPlan& partition, unsigned requests) {
    const auto& [viewers, large, small] = rewards.classes;
    const auto worth = [](const RewardClass& objects) {
        return objects.arrivals.per_second() * (objects.reward + objects.penalty);
    };
    const double both = worth(large) + worth(small);
    return {{"partition_streams", std::to_string(std::min(requests, 65536U))},
            {"partition_large", std::to_string(partition.slots[Rewards::large])},
            {"partition_small", std::to_string(partition.slots[Rewards::small])},
            {"partition_large_kib",
             setting_value(std::sqrt(large.size.bytes() * small.size.bytes()) / 1024, 65536)},
            {"partition_large_pct", fmt::format("{:.0f}", both > 0 ? 100 * worth(large) / both : 50)},
            {"partition_queue_rounds", std::to_string(rewards.queue_rounds)}};
}

}  // namespace

Room admission_terms(const Plan& plan) {
    const StreamFit& fit = plan.fit;
    // What the limit leaves unused on average is the margin for bad rounds. It is added to every price.
    const double exact = plan.continuous / ((fit.access + fit.transfer) * (fit.streams + 0.5));
    const double markup = fit.streams == 0 ? std::max(exact, 1.0) : exact;
    return {.round = plan.shape.round,
            .budget = plan.continuous,
            .taken = {},
            .access = fit.access * markup,
            .disk_rate = fit.rate * plan.shape.round / (fit.transfer * markup)};
}

SettingList plan_settings(const Profile& profile, const Demand& demand, const Plan& plan) {
    const Room room = admission_terms(plan);
    SettingList settings{{"policy", policy_names()[static_cast<std::size_t>(plan.policy)]},
                         {"round_us", std::to_string(plan.shape.round.whole_microseconds())},
                         {"max_depth", std::to_string(demand.max_depth)},
                         {"discrete_floor_pct", std::to_string(demand.discrete_floor_pct)},
                         {"bulk_floor_pct", std::to_string(demand.bulk_floor_pct)},
                         {"rescue", "1"},
                         {"profile_access_us", access_value(profile.sweep_access(1, 1))},
                         {"profile_rate_kib", rate_value(profile.rate(0.5) * demand.controller.disks)},
                         {"admit_access_us", access_value(room.access)},
                         {"admit_rate_kib", rate_value(room.disk_rate)},
                         {"admit_budget_us", setting_value(room.budget / microseconds(1), 1e7)}};
    if (plan.policy == Policy::cycle) {
        // Admission keeps the streams within their C-period. A limit in the policy could only make them late.
        settings.insert(settings.end(), {{"cycle_mini_cycles", std::to_string(plan.shape.mini_cycles)},
                                         {"cycle_greed", "partial"},
                                         {"cycle_order", "gated"},
                                         {"cycle_overrun", "carry"},
                                         {"cycle_c_period_us", "0"}});
    }
    if (plan.partition && demand.rewards) {
        std::ranges::copy(partition_settings(*demand.rewards, *plan.partition, plan.requests),
                          std::back_inserter(settings));
    }
    return settings;
}

QueueNeeds queue_needs(const Plan& plan) {
    // Other work may hold two thirds of the tags.
    return {std::clamp(std::bit_ceil<std::uint64_t>(3ULL * plan.requests), least_requests, most_requests),
            plan.read_ahead.whole_bytes() / 1024};
}

Profile load_stored_profile(const Disk& disk) {
    if (std::error_code ignored; !std::filesystem::exists(stored_profile(disk), ignored)) {
        throw Failure(fmt::format(
            "{0} has no stored profile: run `rondoctl calibrate {0}`, or name a profile", disk.name()));
    }
    return load_profile(stored_profile(disk));
}

}  // namespace rondo::planning
