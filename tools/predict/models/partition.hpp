// SPDX-License-Identifier: GPL-2.0
// Sharing a round between classes of objects. A partition fits if the sum of slots / capacity is at most one.
#pragma once

#include <cstddef>
#include <vector>

#include "predict/models/rewards.hpp"

namespace rondo::models {

struct Partition {
    std::vector<int> slots;  ///< For each class.
    double reward = 0;       ///< For each second.
};

/// The most reward, by dynamic programming.
Partition optimal_partition(const std::vector<ObjectClass>& classes, Duration round);

/// The same by trying every partition.
Partition exhaustive_partition(const std::vector<ObjectClass>& classes, Duration round);

/// Fixes one class at a time in `order`, sharing the rest by arrivals times reward meanwhile. With no order
/// given, the class with the largest such product goes first.
Partition neighbour_partition(const std::vector<ObjectClass>& classes, Duration round,
                              std::vector<std::size_t> order = {});

/// Shares by arrivals times reward, rounded; the last class gets what still fits.
Partition greedy_partition(const std::vector<ObjectClass>& classes, Duration round);

/// All to the first class of streams, or to the first class if there is none.
Partition video_first_partition(const std::vector<ObjectClass>& classes, Duration round);

}  // namespace rondo::models
