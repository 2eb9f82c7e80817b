// SPDX-License-Identifier: GPL-2.0
// The periodic queue's edge rules, its percentiles, and the search for the shortest period.
#include "predict/models/periods.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "common/quantity.hpp"
#include "predict/models/numeric.hpp"
#include "predict/models/period_lattice.hpp"
#include "predict/models/refusal.hpp"

namespace rondo::models {
namespace {

Duration residual_service(const DiscreteLoad& load) {
    const Distribution& service = load.service.distribution();
    require_positive("the mean service time", service.mean());
    return Duration(service.second_moment() / (2 * service.mean()));
}

/// Below this, the mean residual service no longer describes the edge of a period.
Duration least_period(const DiscreteLoad& load) {
    return residual_service(load) * (load.edge == PeriodEdge::pause ? 0 : 10);
}

/// The period that gives the same service with a pause at its end.
Duration effective_period(Duration continuous, Duration discrete, const DiscreteLoad& load) {
    require_not_negative("the continuous period", continuous.seconds());
    require_positive("the discrete period", discrete.seconds());
    if (discrete < least_period(load)) {
        throw BadInput(
            fmt::format("with this edge rule the discrete period must be at least {}: lengthen "
                        "it, or let service pause at its end",
                        to_text(least_period(load))));
    }
    if (load.edge == PeriodEdge::overrun) {
        return discrete + std::min(residual_service(load), continuous);
    }
    return load.edge == PeriodEdge::fit ? discrete - residual_service(load) : discrete;
}

void check_percentile(double share) {
    require_between("the percentile, as a share", share, 0.01, 1 - ResponseTimes::finest_share);
}

}  // namespace

ResponseTimes::ResponseTimes(Duration mean, Duration bin, const std::vector<double>& masses)
    : mean_(mean), bin_(bin), tails_(masses.size() + 1) {
    double sum = 0;
    for (std::size_t i = masses.size(); i-- > 0;) {
        sum += masses[i];
        tails_[i] = std::max(sum, tails_[i + 1]);
    }
    const double total = tails_.front();
    for (double& tail : tails_) {
        tail /= total;
    }
}

Duration ResponseTimes::percentile(double share) const {
    check_percentile(share);
    const auto after = std::ranges::find_if(tails_, [&](double tail) { return tail <= 1 - share; });
    const double back = (1 - share - *after) / (after[-1] - *after);
    return bin_ * std::max(static_cast<double>(after - tails_.begin()) - back - 0.5, 0.0);
}

double ResponseTimes::tail(Duration threshold) const {
    require_not_negative("the threshold", threshold.seconds());
    const double place = threshold / bin_ + 0.5;
    if (place >= static_cast<double>(tails_.size() - 1)) {
        return 0;
    }
    const auto index = static_cast<std::size_t>(place);
    return std::lerp(tails_[index], tails_[index + 1], place - static_cast<double>(index));
}

Frequency periodic_saturation(Duration continuous, Duration discrete, const DiscreteLoad& load) {
    return effective_period(continuous, discrete, load) / (continuous + discrete) / load.service.mean();
}

ResponseTimes periodic_response(Duration continuous, Duration discrete, const DiscreteLoad& load) {
    require_stable(load.arrivals, periodic_saturation(continuous, discrete, load));
    const Duration serving = effective_period(continuous, discrete, load);
    const Duration away = continuous + (discrete - serving);
    const Distribution& service = load.service.distribution();
    // A server that is never away has no round, so any length will do, and a short one is solved finely.
    if (away <= 1e-9 * serving) {
        return solve_period_lattice(0, 4 * service.mean(), load.arrivals.per_second(), service);
    }
    return solve_period_lattice(away.seconds(), serving.seconds(), load.arrivals.per_second(), service);
}

std::optional<Duration> shortest_discrete_period(Duration round, const DiscreteLoad& load, double share,
                                                 Duration target) {
    require_positive("the round", round.seconds());
    require_positive("the response time to meet", target.seconds());
    check_percentile(share);
    if (periodic_response({}, round, load).percentile(share) > target) {
        return std::nullopt;
    }
    constexpr int parts = 1000;
    const auto meets_target = [&](int continuous_parts) {
        const Duration continuous = round * continuous_parts / parts;
        const Duration discrete = round - continuous;
        if (discrete < least_period(load) ||
            load.arrivals >= periodic_saturation(continuous, discrete, load) * (1 - 1e-6)) {
            return false;
        }
        try {
            return periodic_response(continuous, discrete, load).percentile(share) <= target;
        } catch (const TooLarge&) {
            // Too close to saturation to solve, and so to recommend.
            return false;
        }
    };
    const double guess = std::min(target / round, 0.8 * (1 - load.arrivals * load.service.mean())) * parts;
    return round * (parts - largest_count(meets_target, static_cast<int>(guess), parts - 1)) / parts;
}

}  // namespace rondo::models
