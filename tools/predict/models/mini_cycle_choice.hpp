// SPDX-License-Identifier: GPL-2.0
// From a disk and its streams to the mini-cycle chain's stages, and the best number of mini-cycles.
//
// The fit rounds the number of stages, and does not apply the paper's 5% rule, which its own example breaks
// at six mini-cycles. An Erlang tail is lighter than a sweep's with exponential sizes: 0.00069 against
// 0.00097 in that example. Nearly constant work is capped at 1,000 stages, which overstates its spread. The
// search caps a round at 400 stages, and shares streams evenly, in fractions if need be.
#pragma once

#include <optional>
#include <vector>

#include "predict/models/admission.hpp"
#include "predict/models/mini_cycles.hpp"

namespace rondo::models {

/// The Erlang distribution with this mean and the nearest variance: round(mean^2 / variance) stages.
/// Work that is nearly constant gets `most_stages`, which overstates its spread and so its overflow.
ErlangWork fit_erlang(Duration mean, Duration deviation, int most_stages = 1000);

/// The fit to one sweep for an even share of `mix`, which need not be a whole number of streams.
ErlangWork mini_cycle_work(const DiskTiming& disk, const StreamMix& mix, int mini_cycles,
                           int most_stages = 1000);

struct MiniCycleTrial {
    int mini_cycles = 1;
    ErlangWork work;
    MiniCycleResult result;
};

struct MiniCycleChoice {
    /// The candidates in order, less those whose sweeps alone take the whole round on average.
    std::vector<MiniCycleTrial> trials;
    /// The least response time among those within the overflow limit.
    std::optional<MiniCycleTrial> best;
};

/// `most_stages` is for a whole round, and bounds the cost of each trial.
MiniCycleChoice best_mini_cycles(const DiskTiming& disk, const StreamMix& mix, const MiniCyclePolicy& policy,
                                 const std::vector<int>& candidates, double overflow_limit,
                                 int most_stages = 400);

}  // namespace rondo::models
