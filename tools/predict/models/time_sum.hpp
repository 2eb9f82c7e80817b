// SPDX-License-Identifier: GPL-2.0
// The sum of independent times, such as all that a disk does in one sweep, and its tail.
#pragma once

#include <vector>

#include "predict/models/random.hpp"

namespace rondo::models {

enum class TailMethod {
    chernoff,      ///< The papers' upper bound, inf over s of M(s) exp(-s t). About ten times the truth.
    saddle_point,  ///< Lugannani and Rice's approximation, at about the cost of the bound.
    exact,         ///< Numerical inversion of M.
};

class TimeSum {
public:
    TimeSum& add(Duration fixed);
    /// Adds `count` independent draws of `time`.
    TimeSum& add(const RandomTime& time, int count = 1);

    Duration mean() const;
    Duration deviation() const;

    /// P(sum > limit).
    double tail(Duration limit, TailMethod method) const;
    /// The shortest limit whose tail is at most `probability`.
    Duration limit_for(double probability, TailMethod method) const;

private:
    struct Term {
        Distribution seconds;
        int count;
    };

    // These leave out fixed_.
    Cumulants cumulants(double tilt) const;
    double pole() const;
    double lowest() const;
    double highest() const;
    double saddle(double limit) const;
    double random_tail(double limit, TailMethod method) const;
    double saddle_point_tail(double limit, double tilt) const;
    double exact_tail(double limit, double tilt) const;

    double fixed_ = 0;
    std::vector<Term> terms_;
};

}  // namespace rondo::models
