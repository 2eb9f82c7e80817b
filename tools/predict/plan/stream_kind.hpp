// SPDX-License-Identifier: GPL-2.0
// One kind of stream, and what it asks for in a round of any length.
#pragma once

#include <string>
#include <vector>

#include "predict/models/random.hpp"

namespace rondo::planning {

struct StreamKind {
    std::string name;
    double weight = 1;  ///< Its part in a mix of kinds.
    ByteRate rate;      ///< The mean.
    /// Sizes of consecutive spans of `step`, if they are known.
    std::vector<Bytes> trace{};
    Duration step{};
    std::string unit = "Mbit/s";  ///< In which its rate is shown.
    bool recorded = false;        ///< It is written in segments, each of which ends with an fsync.
};

/// The trace cut into rounds. It is taken to repeat.
std::vector<Bytes> sizes_per_round(const StreamKind& kind, Duration round);

/// `variation` applies to a kind without a trace.
models::RandomSize block_sizes(const StreamKind& kind, Duration round, double variation);

/// The largest block of a trace; otherwise three standard deviations above the mean.
Bytes peak_block(const StreamKind& kind, Duration round, double variation);

/// How far the stream ever gets ahead of its mean rate. A reservation must let it save up this much.
Duration longest_lead(const StreamKind& kind);

/// How many of each kind make up `total` streams. One more in all never means fewer of any kind.
std::vector<int> apportion(const std::vector<StreamKind>& kinds, int total);

}  // namespace rondo::planning
