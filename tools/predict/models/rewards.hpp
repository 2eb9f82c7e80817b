// SPDX-License-Identifier: GPL-2.0
// What a class of objects earns from its slots in each round, after Chen and Verma:
//   arrivals (reward (1 - loss) - penalty loss).
// Their v and q are `reward` and `penalty`, N is `capacity`, n is `slots`, and K is `queue_rounds`.
//
// Streams keep a slot for their holding time, and lose by Erlang's formula. Any other class is served in one
// batch a round, from a queue of K batches. The paper has formulas for K of one and two; any is taken here.
#pragma once

#include <optional>

#include "common/units.hpp"

namespace rondo::models {

struct ObjectClass {
    Frequency arrivals;
    int capacity = 1;  ///< The slots in a round that serves nothing else; see class_capacity().
    double reward = 1;
    double penalty = 0;
    /// A stream keeps its slot this long on average. Without it, objects are served in a batch each round.
    std::optional<Duration> holding{};
    int queue_rounds = 1;  ///< A batch class queues this many rounds' worth.
};

/// The share of arrivals that find all of `slots` taken, when `offered` would be taken on average.
double erlang_loss(double offered, int slots);

/// The share of arrivals that find the queue full, when up to `slots` leave after each exponential round.
double batch_loss(double arrivals_per_round, int slots, int queue_rounds);

double class_loss(const ObjectClass& objects, int slots, Duration round);

/// For each second.
double class_reward(const ObjectClass& objects, int slots, Duration round);

}  // namespace rondo::models
