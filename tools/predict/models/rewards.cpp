// SPDX-License-Identifier: GPL-2.0
// Loss by recurrences that need no powers or factorials.
#include "predict/models/rewards.hpp"

#include <algorithm>
#include <vector>

#include "predict/models/refusal.hpp"

namespace rondo::models {

double erlang_loss(double offered, int slots) {
    require_between("the offered load", offered, 0, 1e30);
    require_between("the number of slots", slots, 0, most_streams);
    double loss = 1;
    for (int slot = 1; slot <= slots; ++slot) {
        loss = offered * loss / (slot + offered * loss);
        if (loss < 1e-290) {
            return 0;
        }
    }
    return loss;
}

double batch_loss(double arrivals_per_round, int slots, int queue_rounds) {
    require_between("the arrivals in a round", arrivals_per_round, 0, 1e30);
    require_between("the number of slots", slots, 0, most_streams);
    require_between("the queue's length in rounds", queue_rounds, 1, 1e7 / std::max(slots, 1));
    // From the full queue down: arrivals cross a cut from just below it, and batches from up to `slots`
    // above.
    std::vector<double> chances{1};
    double within_a_batch = 1;
    double total = 1;
    for (int below = 1; below <= slots * queue_rounds; ++below) {
        chances.push_back(std::max(within_a_batch, 0.0) / arrivals_per_round);
        within_a_batch += chances.back() - (below >= slots ? chances[below - slots] : 0);
        total += chances.back();
        if (total > 1e290) {
            return 0;
        }
    }
    return 1 / total;
}

double class_loss(const ObjectClass& objects, int slots, Duration round) {
    require_not_negative("the arrival rate", objects.arrivals.per_second());
    require_positive("the round", round.seconds());
    if (objects.holding) {
        require_positive("the holding time", objects.holding->seconds());
        return erlang_loss(objects.arrivals * *objects.holding, slots);
    }
    return batch_loss(objects.arrivals * round, slots, objects.queue_rounds);
}

double class_reward(const ObjectClass& objects, int slots, Duration round) {
    require_not_negative("a reward", objects.reward);
    require_not_negative("a penalty", objects.penalty);
    const double loss = class_loss(objects, slots, round);
    return objects.arrivals.per_second() * (objects.reward * (1 - loss) - objects.penalty * loss);
}

}  // namespace rondo::models
