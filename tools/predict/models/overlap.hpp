// SPDX-License-Identifier: GPL-2.0
// Restricted overlap: a cached disk or array that serves one request of a logical device at a time. After
// a miss the disk may stay busy reading ahead (staging). Hits go on meanwhile; a miss to that disk waits.
//
// Levy's stages I, II and III, with means a, b and c, are the disk, the cache and staging; stage IV is the
// wait for another sharer. His p is `miss`, s is `staging`, and D is `disks`.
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
