// SPDX-License-Identifier: GPL-2.0
// Restricted overlap: a cached disk or array that serves one request of a logical device at a time. After
// a miss the disk may stay busy reading ahead (staging). Hits go on meanwhile; a miss to that disk waits.
//
// Levy's stages I, II and III, with means a, b and c, are the disk, the cache and staging; stage IV is the
// wait for another sharer. His p is `miss`, s is `staging`, and D is `disks`.
//
// Where this departs from the thesis:
// - Its recurrence for R multiplies on the wrong side and diverges; logarithmic reduction replaces it. The
//   simple and modified iterations keep 100 levels, and their counts differ from his, who gives no starting
//   point.
// - A stage with a variation of 0.7072 or more has two Coxian phases, and staging cannot go lower. That chain
//   is built from its rules, since the printed equations lack terms. Allen-Cunneen covers lower variations
//   too, and is within 3% of it up to a variation of 3. It scales the time at the head of the queue, the wait
//   for staging included.
// - He lets only two disks stage at once, which is 17% low at 250 requests a second on his six-disk array. As
//   printed, a miss also waits for both, which is 72% high there.
// - He describes sharers in words only. Following them, a miss waits for one holder of the disk, which is
//   within 5% of simulation under 45% busy and soon low by half. The default takes the wait of an M/G/1 queue
//   with the others' load.
//
// A chain may have 300 phases; an exponential array has about three for each disk that can be staging.
#pragma once

#include "common/units.hpp"

namespace rondo::models {

enum class OverlapSolver { matrix_geometric, simple_iteration, modified_iteration };

/// How stages that are not exponential are treated.
enum class Variability {
    automatic,      ///< Coxian where that is possible.
    coxian,         ///< Two phases a stage. It needs a variation of at least 0.7072.
    allen_cunneen,  ///< Scales the exponential wait for the disk's and the cache's variation.
};

/// How many disks of an array may stage at once.
enum class ArrayChain {
    full,
    two_stations,
    two_stations_as_printed,  ///< A miss to one of two staging disks waits for both.
};

/// How long a miss waits when another sharer has its disk.
enum class Sharing {
    queued,      ///< For that one, and for those that queue behind it.
    one_holder,  ///< For that one alone, as in the thesis. Far too low on a busy disk.
};

struct Stage {
    Duration mean;
    double variation = 1;  ///< The standard deviation over the mean.
};

struct CachedDevice {
    Frequency arrivals;  ///< At each sharer.
    Stage disk;
    Stage cache;
    Stage staging_time;
    double miss = 0;
    double staging = 1;  ///< The chance that a miss is followed by staging.
    int disks = 1;
    int sharers = 1;  ///< Hosts or logical devices with this load on the same disks.
};

struct OverlapMethod {
    OverlapSolver solver = OverlapSolver::matrix_geometric;
    Variability variability = Variability::automatic;
    ArrayChain chain = ArrayChain::full;
    Sharing sharing = Sharing::queued;
};

struct OverlapResult {
    Duration response;
    Frequency saturation;         ///< The arrival rate at each sharer from which the queue is unstable.
    double utilization = 0;       ///< The share of time with a request present.
    double at_most_two_busy = 1;  ///< The share of time with at most two disks busy for this sharer.
    int iterations = 0;
};

OverlapResult solve_overlap(const CachedDevice& given, const OverlapMethod& method = {});

}  // namespace rondo::models
