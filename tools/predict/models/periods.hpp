// SPDX-License-Identifier: GPL-2.0
// The response time of discrete requests that are served, first come first served, only in one period of
// each round. Nerjes, Muth and Weikum's l_C is `continuous` and l_D is `discrete`; they simulate this queue.
//
// Here the chance that the disk is idle in each cell of the period comes from one linear system, and the
// response times follow by FFT. The lattice has at most 12 million points, and a load that would need more
// for a 2% error is refused: with 700 ms of a 1 s round, it solves 99.8% of saturation at 10 ms service, but
// not 98.5% at 0.1 ms. Percentiles go from 1% to 99.9999%.
//
// A request that overruns the period's end is taken as a period longer by the mean residual service time, and
// one that must fit as a period shorter by the same. Both need a period of ten such times. Overrunning is
// closest to a real disk, and pausing errs on the slow side.
#pragma once

#include <optional>
#include <vector>

#include "predict/models/random.hpp"

namespace rondo::models {

/// What becomes of a request that would pass the end of the discrete period.
enum class PeriodEdge {
    pause,    ///< It goes on in the next period.
    overrun,  ///< It finishes at the streams' expense. Taken as a period longer by the mean residual service.
    fit,      ///< It is not started. Taken as a period shorter by the same.
};

struct DiscreteLoad {
    Frequency arrivals;
    RandomTime service;
    PeriodEdge edge = PeriodEdge::pause;
};

class ResponseTimes {
public:
    /// The smallest share of requests that percentile() resolves.
    static constexpr double finest_share = 1e-6;

    /// `masses[i]` is the share of responses within half a `bin` of i bins.
    ResponseTimes(Duration mean, Duration bin, const std::vector<double>& masses);

    Duration mean() const { return mean_; }
    /// The time within which `share` of the requests are done.
    Duration percentile(double share) const;
    /// The share of requests that take longer.
    double tail(Duration threshold) const;

private:
    Duration mean_;
    Duration bin_;
    std::vector<double> tails_;  ///< At i - 1/2 bins.
};

/// The arrival rate from which the queue is unstable.
Frequency periodic_saturation(Duration continuous, Duration discrete, const DiscreteLoad& load);

ResponseTimes periodic_response(Duration continuous, Duration discrete, const DiscreteLoad& load);

/// The shortest discrete period, to a thousandth of the round, in which `share` of the requests are done
/// within `target`. Nothing if the whole round is not enough.
std::optional<Duration> shortest_discrete_period(Duration round, const DiscreteLoad& load, double share,
                                                 Duration target);

}  // namespace rondo::models
