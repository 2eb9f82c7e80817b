// SPDX-License-Identifier: GPL-2.0
// How long one sweep for a set of streams takes, and how many streams fit in a period.
//
// Nerjes, Muth and Weikum's T_C = SEEK + sum of T_rot + sum of T_trans is the sweep; their l_C is the
// period, p_late is `late`, and N_max is the stream limit. De Souza e Silva et al. ask the same sum for
// its cycle time T, which is sweep_time(...).limit_for(late, method).
//
// The papers give only Chernoff's bound, for like streams with exponential sizes. Here the rotation factor in
// equation 62 of de Souza e Silva et al. is corrected, and their equation 1 is read as independent draws. The
// admission loop of Nerjes et al. lets in one stream too many; the limit here is the last count that fits, up
// to a million.
//
// The sweep makes N + 1 equal hops for N requests, which is the longest only on a concave seek curve. Across
// zones, a uniform or gamma size becomes the gamma transfer time of the same mean and variance. With no
// rotation and only measured sizes the sum has steps, and the exact tail is blurred close to each.
//
// Chen and Verma's capacity of a class is the same sum with a fixed access time, so it misses the saving of a
// long sweep and the spread of rotation. They name no method; the exact tail gives their 37 images and 57
// texts.
#pragma once

#include <functional>
#include <vector>

#include "predict/models/disk_timing.hpp"
#include "predict/models/time_sum.hpp"

namespace rondo::models {

/// Like streams, each with one request a round.
struct Streams {
    int count = 0;
    RandomSize size;  ///< Of one request.
};

using StreamMix = std::vector<Streams>;

/// What the streams are promised.
struct Guarantee {
    Duration period;     ///< The disk time that they may have in each round.
    double late = 0.01;  ///< The share of rounds in which the sweep may take longer.
    TailMethod method = TailMethod::exact;
};

/// `seek` is that of the whole sweep, and `rotation` a full turn.
TimeSum sweep_time(int streams, Duration seek, Duration rotation, const RandomTime& transfer);
TimeSum sweep_time(const DiskTiming& disk, const StreamMix& mix);

bool admits(const DiskTiming& disk, const StreamMix& mix, const Guarantee& guarantee);

/// How many streams with requests of `size` fit beside `present`; 0 if those are too many already.
/// Throws TooLarge if `most_streams` fit.
int stream_limit(const DiskTiming& disk, const RandomSize& size, const Guarantee& guarantee,
                 const StreamMix& present = {});

/// The same for any sweep that grows with its count, such as one that allows for flushes.
int stream_limit(const std::function<TimeSum(int count)>& sweep, const Guarantee& guarantee);

/// Chen and Verma's statistical capacity: how many objects fit when each takes a fixed `access` time.
int class_capacity(Duration access, const RandomTime& transfer, const Guarantee& guarantee);

}  // namespace rondo::models
