// SPDX-License-Identifier: GPL-2.0
// Three ways to the tail of a sum, all through the saddle point of its cumulant generating function.
#include "predict/models/time_sum.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "predict/models/inversion.hpp"
#include "predict/models/numeric.hpp"
#include "predict/models/refusal.hpp"

namespace rondo::models {
namespace {

std::complex<double> whole_power(std::complex<double> base, int exponent) {
    std::complex<double> result = 1;
    for (; exponent > 0; exponent /= 2, base *= base) {
        if (exponent % 2 == 1) {
            result *= base;
        }
    }
    return result;
}

}  // namespace

TimeSum& TimeSum::add(Duration fixed) {
    require_not_negative("a fixed time", fixed.seconds());
    fixed_ += fixed.seconds();
    return *this;
}

TimeSum& TimeSum::add(const RandomTime& time, int count) {
    require_between("the number of requests", count, 0, most_streams);
    const Distribution& seconds = time.distribution();
    // A spread that small is lost in the rounding of the sum.
    if (seconds.highest() - seconds.lowest() <= 1e-9 * seconds.lowest()) {
        fixed_ += count * seconds.highest();
    } else if (count > 0) {
        terms_.push_back({seconds, count});
    }
    return *this;
}

Duration TimeSum::mean() const {
    return Duration(fixed_ + cumulants(0).slope);
}

Duration TimeSum::deviation() const {
    return Duration(std::sqrt(cumulants(0).curvature));
}

Cumulants TimeSum::cumulants(double tilt) const {
    Cumulants sum;
    for (const auto& [seconds, count] : terms_) {
        const Cumulants one = seconds.cumulants(tilt);
        sum.value += count * one.value;
        sum.slope += count * one.slope;
        sum.curvature += count * one.curvature;
    }
    return sum;
}

double TimeSum::pole() const {
    double least = std::numeric_limits<double>::infinity();
    for (const Term& term : terms_) {
        least = std::min(least, term.seconds.pole());
    }
    return least;
}

double TimeSum::lowest() const {
    double sum = 0;
    for (const auto& [seconds, count] : terms_) {
        sum += count * seconds.lowest();
    }
    return sum;
}

double TimeSum::highest() const {
    double sum = 0;
    for (const auto& [seconds, count] : terms_) {
        sum += count * seconds.highest();
    }
    return sum;
}

double TimeSum::saddle(double limit) const {
    const Cumulants plain = cumulants(0);
    const double guess = (limit - plain.slope) / plain.curvature;
    if (guess >= 0) {
        return find_root_below_pole([&](double tilt) { return cumulants(tilt).slope - limit; }, guess,
                                    pole());
    }
    return -find_root_below_pole([&](double tilt) { return limit - cumulants(-tilt).slope; }, -guess,
                                 std::numeric_limits<double>::infinity());
}

double TimeSum::saddle_point_tail(double limit, double tilt) const {
    const Cumulants at = cumulants(tilt);
    const double u = tilt * std::sqrt(at.curvature);
    const double w = std::copysign(std::sqrt(std::max(2 * (tilt * limit - at.value), 0.0)), tilt);
    const double tail = normal_tail(w) + normal_density(w) * (1 / u - 1 / w);
    // The formula is 0/0 at the mean, and leaves [0, 1] for a few very skewed draws.
    const bool usable = std::abs(w) > 0.02 && tail >= 0 && tail <= (tilt > 0 ? std::exp(-w * w / 2) : 1);
    return usable ? tail : exact_tail(limit, tilt);
}

double TimeSum::exact_tail(double limit, double tilt) const {
    // The integrand has a pole at zero, so the line keeps away from it.
    const double clearance = 1 / deviation().seconds();
    Contour contour;
    contour.tilt = tilt < 0 ? std::min(tilt, -clearance) : std::max(tilt, std::min(clearance, pole() / 2));
    const Cumulants at = cumulants(contour.tilt);
    const double reach = 4 / std::max(std::sqrt(at.curvature), 1e-9 * limit);
    contour.outer_tilt = contour.tilt + (tilt < 0 ? -reach : std::min(reach, 0.8 * (pole() - contour.tilt)));
    contour.log_bound = at.value - contour.tilt * limit;
    contour.outer_log_bound = cumulants(contour.outer_tilt).value - contour.outer_tilt * limit;
    contour.log_envelope = [&](double frequency) {
        double sum = 0;
        for (const auto& [seconds, count] : terms_) {
            sum += count * seconds.log_envelope(contour.tilt, frequency);
        }
        return sum;
    };
    contour.spectrum = [&](double step, std::size_t size) {
        Spectrum product(size, 1);
        for (const auto& [seconds, count] : terms_) {
            const Spectrum one = seconds.spectrum(contour.tilt, step, size);
            for (std::size_t k = 0; k < size; ++k) {
                product[k] *= whole_power(one[k], count);
            }
        }
        return product;
    };
    return invert_tail(contour, limit);
}

double TimeSum::random_tail(double limit, TailMethod method) const {
    // A sum that ends at the limit is on time, whatever the rounding did to it.
    const double rounding = 1e-12 * (fixed_ + limit);
    if (limit + rounding >= highest()) {
        return 0;
    }
    if (limit < lowest() - rounding || terms_.empty()) {
        return 1;
    }
    limit = std::max(limit, lowest() + 1e-9 * deviation().seconds());
    const double tilt = saddle(limit);
    switch (method) {
        case TailMethod::chernoff:
            return tilt <= 0 ? 1 : std::min(std::exp(cumulants(tilt).value - tilt * limit), 1.0);
        case TailMethod::saddle_point:
            return saddle_point_tail(limit, tilt);
        case TailMethod::exact:
            break;
    }
    return exact_tail(limit, tilt);
}

double TimeSum::tail(Duration limit, TailMethod method) const {
    require_not_negative("the period", limit.seconds());
    return random_tail(limit.seconds() - fixed_, method);
}

Duration TimeSum::limit_for(double probability, TailMethod method) const {
    require_risk("the chance of being late", probability);
    double mass_at_highest = 1;
    for (const auto& [seconds, count] : terms_) {
        mass_at_highest *= std::pow(seconds.mass_at_highest(), count);
    }
    if (mass_at_highest > probability) {
        return Duration(fixed_ + highest());
    }
    const double spare = find_root_below_pole(
        [&](double above) {
            return std::log(probability) - std::log(std::max(random_tail(lowest() + above, method), 1e-308));
        },
        cumulants(0).slope - lowest(), std::numeric_limits<double>::infinity());
    // Rounded up past the root finder's tolerance, so that the answer passes its own test.
    return Duration(fixed_ + std::min((lowest() + spare) * (1 + 1e-10), highest()));
}

}  // namespace rondo::models
