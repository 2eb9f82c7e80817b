// SPDX-License-Identifier: GPL-2.0
// The block size that loses the fewest requests, after Ghandeharizadeh, Huang and Kamel. A block takes
// T = access + size / disk_rate and is due when its stream has consumed as much, so the disk is an M/M/1/K
// queue with K = size / stream_rate / T.
//
// K is not rounded. A stray arrival rate is dropped from the exponent of their equation 1, as their equation
// 2 does. Streams of a fixed rate ask less often for larger blocks, which this leaves out and which favours a
// larger size.
#pragma once

#include "common/units.hpp"

namespace rondo::models {

/// The share of arrivals that find an M/M/1/K queue full. `places` (K) need not be whole.
double queue_loss(double load, double places);

struct BlockLoad {
    Frequency arrivals;
    Duration access;  ///< Seek and rotation, for each request.
    ByteRate disk_rate;
    ByteRate stream_rate;
};

double block_loss(const BlockLoad& load, Bytes size);

/// Refuses a load that the access time alone saturates.
Bytes best_block_size(const BlockLoad& load);

}  // namespace rondo::models
