// SPDX-License-Identifier: GPL-2.0
// The solver behind periods.hpp.
#pragma once

#include "predict/models/periods.hpp"

namespace rondo::models {

/// For a stable queue whose service pauses at the period's end. Times are in seconds.
ResponseTimes solve_period_lattice(double continuous, double discrete, double arrivals,
                                   const Distribution& service);

}  // namespace rondo::models
