// SPDX-License-Identifier: GPL-2.0
// The binomial tail, its Chernoff bound, and their inverses.
#include "predict/models/glitches.hpp"

#include <algorithm>
#include <cmath>

#include "predict/models/numeric.hpp"
#include "predict/models/refusal.hpp"

namespace rondo::models {

double glitch_probability(int rounds, int count, double late, GlitchMethod method) {
    require_between("the number of rounds", rounds, 1, 1e9);
    require_between("the count of late rounds", count, 0, rounds);
    require_probability("the chance of a late round", late);
    if (count == 0) {
        return 1;
    }
    if (method == GlitchMethod::exact) {
        return binomial_tail(rounds, count, late);
    }
    const double share = static_cast<double>(count) / rounds;
    if (share <= late) {
        return 1;
    }
    const double on_time = count == rounds ? 0 : (rounds - count) * (std::log1p(-late) - std::log1p(-share));
    return std::min(std::exp(count * std::log(late / share) + on_time), 1.0);
}

double tolerable_lateness(int rounds, int count, double risk, GlitchMethod method) {
    require_between("the number of rounds", rounds, 1, 1e9);
    require_between("the count of late rounds", count, 1, rounds);
    require_risk("the risk of that many late rounds", risk);
    const auto excess = [&](double log_late) {
        return std::log(glitch_probability(rounds, count, std::exp(log_late), method) / risk);
    };
    return std::exp(find_root(excess, std::log(risk / rounds) - 2, 0));
}

}  // namespace rondo::models
