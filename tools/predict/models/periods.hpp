// SPDX-License-Identifier: GPL-2.0
// The response time of discrete requests that are served, first come first served, only in one period of
// each round. Nerjes, Muth and Weikum's l_C is `continuous` and l_D is `discrete`; they simulate this queue.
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
