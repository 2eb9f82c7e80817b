// SPDX-License-Identifier: GPL-2.0
// A round cut into mini-cycles, as a Markov chain embedded at the start of each round.
//
// De Souza e Silva, Gail, Golubchik and Lui's letters: K stages of rate alpha are the streams' work in one
// mini-cycle, N_mc is `mini_cycles`, T the round, lambda the arrivals, B the buffer, and beta_g the service
// rate in a batch of g. Stream work preempts discrete service.
//
// Unlike the paper, a new batch takes the rate of its own size (equation 14 keeps the old one), and an
// arrival at an idle gated disk starts service (equations 12 and 36 leave it waiting). The paper plots
// carried overruns but gives no model of them. The distribution at the start of a round is found by GMRES and
// not by the power method; each step is one round of uniformization.
//
// The buffer counts the request in service. A chain may have 3 million states and 500 million updates a
// round; a gated one has about a third of the buffer cubed for each mini-cycle. One that has not settled
// after 1,500 rounds, or fewer if it is large, is refused.
#pragma once

#include <vector>

#include "common/units.hpp"

namespace rondo::models {

/// Whether the next mini-cycle's streams start early when no discrete request waits.
enum class Greed {
    none,
    partial,  ///< They do, and a mini-cycle whose streams are done already brings no more.
    full,     ///< They do, and every mini-cycle brings more until the round's are all in.
};

enum class DiscreteOrder { fcfs, gated };

/// The streams' work in one mini-cycle.
struct ErlangWork {
    int stages = 1;
    Frequency stage_rate;
};

struct MiniCyclePolicy {
    /// For `carry_rounds`: unfinished stream work is never dropped.
    static constexpr int carry_always = -1;

    Greed greed = Greed::none;
    DiscreteOrder order = DiscreteOrder::fcfs;
    Duration round;
    Frequency arrivals;  ///< Of discrete requests.
    int buffer = 1;      ///< The most discrete requests present, with the one in service.
    /// For batches of 1, 2 and so on; the last holds for larger ones. FCFS uses the first.
    std::vector<Frequency> service_rates;
    /// Unfinished stream work goes into the next round, at most this many rounds in a row. 0 cuts it off.
    int carry_rounds = 0;
};

struct MiniCycleResult {
    double overflow = 0;  ///< The share of rounds that end with stream work left.
    double blocking = 0;  ///< The share of discrete requests that find the buffer full.
    double mean_queue = 0;
    Duration response;                 ///< The mean, of those that were not blocked.
    std::vector<double> queue_length;  ///< The share of time with 0 to `buffer` discrete requests.
};

MiniCycleResult solve_mini_cycles(const MiniCyclePolicy& policy, int mini_cycles, const ErlangWork& work);

}  // namespace rondo::models
