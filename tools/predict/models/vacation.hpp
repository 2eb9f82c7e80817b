// SPDX-License-Identifier: GPL-2.0
// The M/G/1 queue with multiple vacations of fixed length: Nerjes, Muth and Weikum's stand-in for the
// periodic queue of periods.hpp. With B the service time's generating function, the response time has
//   M(s) = (exp(s VAC) - 1) / (s VAC) * (1 - load) s / (s - arrivals (B(s) - 1)) * B(s).
//
// Any service distribution is taken, and the least bound is found: 0.0345 for the paper's example, which
// prints 0.05. With 300 ms away, 10 ms service and 60 requests a second, the 95th percentile is 313 ms here
// and 411 ms in the periodic queue.
#pragma once

#include "predict/models/random.hpp"

namespace rondo::models {

struct VacationQueue {
    Frequency arrivals;
    RandomTime service;
    Duration vacation;
};

Duration vacation_mean_response(const VacationQueue& queue);

/// The Chernoff bound on P(response > threshold).
double vacation_bound(const VacationQueue& queue, Duration threshold);
double vacation_tail(const VacationQueue& queue, Duration threshold);

/// The threshold at which the bound is `late`.
Duration vacation_bound_threshold(const VacationQueue& queue, double late);
/// The response time that a share `late` of requests exceeds.
Duration vacation_threshold(const VacationQueue& queue, double late);

}  // namespace rondo::models
