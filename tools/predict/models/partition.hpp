// SPDX-License-Identifier: GPL-2.0
// Sharing a round between classes of objects. A partition fits if the sum of slots / capacity is at most one.
//
// The floors in Chen and Verma's equation 8 allow overbooking, and no printed optimum satisfies it. Their
// Table 2 is reproduced with a text penalty of 2, not the stated 1. The neighbour search weights by arrivals
// times reward, as their text says and their formulas do not; it is within 5% of the best, and in the order
// 2, 1, 3 finds 16 of the 18 printed partitions. The optimal search, by dynamic programming, is not in the
// paper.
//
// There may be 256 classes and 400 million steps of search. The sum over classes of queue rounds times
// capacity squared may be 800 million.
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
