// SPDX-License-Identifier: GPL-2.0
// From a disk's profile and a demand to the scheduler's settings and a stream limit.
#pragma once

#include "predict/plan/round_model.hpp"

namespace rondo::planning {

/// Where no round is given, the first is tried first, and none longer than the second.
constexpr Duration usual_round = seconds(1);
constexpr Duration longest_chosen_round = seconds(4);

/// What one stream of a kind needs.
struct StreamNeeds {
    std::string name;
    ByteRate rate;
    int count = 0;   ///< At the limit.
    Bytes block;     ///< The mean.
    Bytes buffer;    ///< One block is played while the next is read.
    Duration burst;  ///< For its reservation.
};

struct PartitionPlan {
    std::array<int, 3> slots{};  ///< By the classes of Rewards.
    std::array<int, 3> capacity{};
    std::array<double, 3> loss{};
    double reward = 0;  ///< A second.
};

/// How a round is cut.
struct Shape {
    Duration round;
    int mini_cycles = 1;
};

struct Plan {
    Policy policy = Policy::adaptive;
    Shape shape;
    /// These four make up the round.
    Duration continuous, discrete, flushes, bulk;
    /// False if the small requests cannot have what was asked even without streams. No stream fits then.
    bool discrete_fits = true;
    bool met = false;
    StreamFit fit;
    int chernoff_streams = 0;
    std::vector<StreamNeeds> streams;
    Bytes read_ahead;
    unsigned requests = 0;  ///< The scheduler tags that the streams can hold at once.
    std::optional<PartitionPlan> partition;
    std::optional<Duration> controller_response;
};

/// `profile` must have its sweeps in all of these. They throw BadInput.
Plan plan_with(const Profile& profile, const Demand& demand, const Shape& shape);

/// Chooses the shape too, as far as the demand leaves it open.
Plan make_plan(const Profile& profile, const Demand& demand);

/// The partition with the most reward.
PartitionPlan best_partition(const RoundModel& model, const Rewards& rewards, Duration round);

}  // namespace rondo::planning
