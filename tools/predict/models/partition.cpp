// SPDX-License-Identifier: GPL-2.0
// The searches for a partition.
#include "predict/models/partition.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <span>

#include "predict/models/refusal.hpp"

namespace rondo::models {
namespace {

constexpr double most_partition_steps = 4e8;
constexpr std::size_t most_partials = 1'000'000;
constexpr double share_rounding = 1e-12;
constexpr double no_reward = -std::numeric_limits<double>::infinity();

void limit_search(double steps, const char* remedy) {
    if (steps > most_partition_steps) {
        throw TooLarge(fmt::format("the search takes {:.3g} steps or more, and the limit is {:.3g}: {}",
                                   steps, most_partition_steps, remedy));
    }
}

/// The classes, with each reward worked out at most once.
class RewardTable {
public:
    RewardTable(const std::vector<ObjectClass>& classes, Duration round) : classes_(classes), round_(round) {
        require_between("the number of classes", static_cast<double>(classes.size()), 1, 256);
        double steps = 0;
        for (const ObjectClass& objects : classes) {
            require_between("a class's capacity", objects.capacity, 1, most_streams);
            steps += std::pow(objects.capacity, 2) / 2 * (objects.holding ? 1 : objects.queue_rounds);
            rewards_.emplace_back(objects.capacity + 1, no_reward);
            rewards_.back()[0] = class_reward(objects, 0, round);
        }
        limit_search(steps, "use smaller capacities or shorter queues");
    }

    std::size_t size() const { return classes_.size(); }
    double share(std::size_t index, int slots) const { return 1.0 * slots / classes_[index].capacity; }
    double appeal(std::size_t index) const {
        return classes_[index].arrivals.per_second() * classes_[index].reward;
    }

    /// The most slots that fit in `room`, a share of the round.
    int fitting(std::size_t index, double room) const {
        return std::max(static_cast<int>((room + share_rounding) * classes_[index].capacity), 0);
    }

    double reward(std::size_t index, int slots) {
        double& known = rewards_[index][slots];
        if (known == no_reward) {
            known = class_reward(classes_[index], slots, round_);
        }
        return known;
    }

    Partition partition(std::vector<int> slots) {
        double total = 0;
        for (std::size_t index = 0; index < size(); ++index) {
            total += reward(index, slots[index]);
        }
        return {std::move(slots), total};
    }

private:
    const std::vector<ObjectClass>& classes_;
    Duration round_;
    std::vector<std::vector<double>> rewards_;
};

/// Slots for the classes so far.
struct Partial {
    double share = 0;
    double reward = 0;
    int slots = 0;
    std::size_t parent = 0;  ///< Among the partials of the class before.
};

/// Adds a class, and keeps only the partials that no other beats in both share and reward.
std::vector<Partial> add_class(RewardTable& table, std::size_t index, const std::vector<Partial>& before,
                               double& steps) {
    std::vector<Partial> front;
    std::vector<Partial> added;
    std::vector<Partial> merged;
    double last_reward = no_reward;
    for (int slots = 0; slots <= table.fitting(index, 1); ++slots) {
        const double reward = table.reward(index, slots);
        if (reward <= last_reward) {
            continue;
        }
        last_reward = reward;
        added.clear();
        for (std::size_t i = 0; i < before.size() && slots <= table.fitting(index, 1 - before[i].share);
             ++i) {
            added.push_back(
                {before[i].share + table.share(index, slots), before[i].reward + reward, slots, i});
        }
        merged.resize(front.size() + added.size());
        std::ranges::merge(front, added, merged.begin(), {}, &Partial::share, &Partial::share);
        front.clear();
        for (const Partial& partial : merged) {
            if (front.empty() || partial.reward > front.back().reward) {
                front.push_back(partial);
            }
        }
        steps += 4.0 * static_cast<double>(merged.size());
        limit_search(front.size() > most_partials ? std::max(steps, 2 * most_partition_steps) : steps,
                     "use fewer classes, or the neighbour search");
    }
    return front;
}

void try_all(RewardTable& table, std::vector<int>& slots, std::size_t index, double room, double reward,
             Partition& best) {
    const int most = table.fitting(index, room);
    // A slot never costs reward, so the last class takes all that is left.
    const bool last = index + 1 == table.size();
    for (slots[index] = last ? most : 0; slots[index] <= most; ++slots[index]) {
        const double total = reward + table.reward(index, slots[index]);
        if (!last) {
            try_all(table, slots, index + 1, room - table.share(index, slots[index]), total, best);
        } else if (total > best.reward) {
            best = {slots, total};
        }
    }
}

}  // namespace

Partition optimal_partition(const std::vector<ObjectClass>& classes, Duration round) {
    RewardTable table(classes, round);
    const std::size_t last = table.size() - 1;
    std::vector<std::vector<Partial>> fronts{{Partial{}}};
    double steps = 0;
    for (std::size_t index = 0; index < last; ++index) {
        fronts.push_back(add_class(table, index, fronts.back(), steps));
    }
    const auto filling = [&](const Partial& partial) { return table.fitting(last, 1 - partial.share); };
    const Partial* partial = &*std::ranges::max_element(fronts.back(), {}, [&](const Partial& each) {
        return each.reward + table.reward(last, filling(each));
    });
    std::vector<int> slots(table.size(), filling(*partial));
    for (std::size_t index = last; index-- > 0; partial = &fronts[index][partial->parent]) {
        slots[index] = partial->slots;
    }
    return table.partition(std::move(slots));
}

Partition exhaustive_partition(const std::vector<ObjectClass>& classes, Duration round) {
    RewardTable table(classes, round);
    // The partitions fill a simplex, widened by one slot each way.
    double reach = 1;
    double count = 1;
    for (std::size_t index = 0; index + 1 < table.size(); ++index) {
        reach += table.share(index, 1);
    }
    for (std::size_t index = 0; index + 1 < table.size(); ++index) {
        count *= reach * classes[index].capacity / static_cast<double>(index + 1);
    }
    limit_search(4 * count, "use the optimal search, which gives the same reward");
    Partition best{{}, no_reward};
    std::vector<int> slots(table.size());
    try_all(table, slots, 0, 1, 0, best);
    return best;
}

Partition neighbour_partition(const std::vector<ObjectClass>& classes, Duration round,
                              std::vector<std::size_t> order) {
    RewardTable table(classes, round);
    std::vector<std::size_t> all(table.size());
    std::iota(all.begin(), all.end(), 0);
    if (order.empty()) {
        order = all;
        std::ranges::stable_sort(order, std::greater<>(),
                                 [&](std::size_t index) { return table.appeal(index); });
    }
    require(std::ranges::is_permutation(order, all),
            "the order is not of the classes given: name each of them once");

    std::vector<int> slots(table.size());
    double room = 1;
    for (auto fixing = order.begin(); fixing != order.end(); ++fixing) {
        const auto rest = std::span(fixing + 1, order.end());
        double appeal = 0;
        for (const std::size_t index : rest) {
            appeal += table.appeal(index);
        }
        Partition best{{}, no_reward};
        for (int count = 0; count <= table.fitting(*fixing, room); ++count) {
            slots[*fixing] = count;
            const double left = room - table.share(*fixing, count);
            double unused = left;
            for (const std::size_t index : rest) {
                const double part = appeal > 0 ? left * table.appeal(index) / appeal : 0;
                slots[index] = table.fitting(index, index == order.back() ? unused : part);
                unused -= table.share(index, slots[index]);
            }
            Partition tried = table.partition(slots);
            if (tried.reward > best.reward) {
                best = std::move(tried);
            }
        }
        slots = best.slots;
        room -= table.share(*fixing, slots[*fixing]);
    }
    return table.partition(std::move(slots));
}

Partition greedy_partition(const std::vector<ObjectClass>& classes, Duration round) {
    RewardTable table(classes, round);
    double appeal = 0;
    for (std::size_t index = 0; index < table.size(); ++index) {
        appeal += table.appeal(index);
    }
    std::vector<int> slots;
    double room = 1;
    for (std::size_t index = 0; index < table.size(); ++index) {
        const int most = table.fitting(index, room);
        const double share = appeal > 0 ? table.appeal(index) / appeal : 0;
        const int wanted = table.fitting(index, share + table.share(index, 1) / 2);
        slots.push_back(index + 1 == table.size() ? most : std::min(wanted, most));
        room -= table.share(index, slots.back());
    }
    return table.partition(std::move(slots));
}

Partition video_first_partition(const std::vector<ObjectClass>& classes, Duration round) {
    RewardTable table(classes, round);
    const auto video =
        std::ranges::find_if(classes, [](const auto& objects) { return objects.holding.has_value(); });
    const std::size_t first = video == classes.end() ? 0 : video - classes.begin();
    std::vector<int> slots(table.size());
    slots[first] = classes[first].capacity;
    return table.partition(std::move(slots));
}

}  // namespace rondo::models
