// SPDX-License-Identifier: GPL-2.0
// Root finding, special functions and searches.
#include "predict/models/numeric.hpp"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <numbers>

namespace rondo::models {
namespace {

// Double precision throughout: long double is many times slower and buys nothing here.
using MathPolicy =
    boost::math::policies::policy<boost::math::policies::promote_double<false>,
                                  boost::math::policies::overflow_error<boost::math::policies::ignore_error>>;

constexpr int root_bits = 44;
constexpr int most_iterations = 200;

double solve_bracket(const RealFunction& f, double low, double high, double at_low, double at_high) {
    if (at_low >= 0 || low >= high) {
        return low;
    }
    if (at_high <= 0) {
        return high;
    }
    // The solver interpolates, so it needs finite values.
    const auto finite = [](double value) { return std::clamp(value, -1e100, 1e100); };
    boost::uintmax_t iterations = most_iterations;
    const auto [left, right] = boost::math::tools::toms748_solve(
        [&](double x) { return finite(f(x)); }, low, high, finite(at_low), finite(at_high),
        boost::math::tools::eps_tolerance<double>(root_bits), iterations);
    return (left + right) / 2;
}

}  // namespace

double find_root(const RealFunction& f, double low, double high) {
    return solve_bracket(f, low, high, f(low), f(high));
}

double find_root_below_pole(const RealFunction& f, double guess, double pole) {
    double low = 0;
    double at_low = f(low);
    double high = std::min(guess, pole / 2);
    double at_high = f(high);
    for (int i = 0; i < most_iterations && at_high < 0 && high < pole * (1 - 1e-13); ++i) {
        low = high;
        at_low = at_high;
        high = std::min(2 * high, (high + pole) / 2);
        at_high = f(high);
    }
    return solve_bracket(f, low, high, at_low, at_high);
}

double find_minimum(const RealFunction& f, double low, double high) {
    // Brent's tolerance has an absolute part, so the search runs on the unit interval.
    const auto place = [&](double share) { return low + share * (high - low); };
    boost::uintmax_t iterations = most_iterations;
    return place(boost::math::tools::brent_find_minima([&](double share) { return f(place(share)); }, 0.0,
                                                       1.0, 26, iterations)
                     .first);
}

int largest_count(const std::function<bool(int)>& fits, int guess, int most) {
    int fitting = 0;
    int failing = most + 1;
    int probe = std::max(guess, 1);
    for (int stride = 1; fitting < probe && probe < failing; stride *= 2) {
        if (fits(probe)) {
            fitting = probe;
            probe += stride;
        } else {
            failing = probe;
            probe -= stride;
        }
    }
    while (failing - fitting > 1) {
        const int middle = fitting + (failing - fitting) / 2;
        (fits(middle) ? fitting : failing) = middle;
    }
    return fitting;
}

double normal_tail(double x) {
    return std::erfc(x / std::numbers::sqrt2) / 2;
}

double normal_density(double x) {
    return std::exp(-x * x / 2) / std::sqrt(2 * std::numbers::pi);
}

double gamma_tail(double shape, double x) {
    return x <= 0 ? 1 : boost::math::gamma_q(shape, x, MathPolicy());
}

double binomial_tail(int trials, int count, double probability) {
    return boost::math::ibeta(static_cast<double>(count), trials - count + 1.0, probability, MathPolicy());
}

std::vector<double> poisson_weights(double mean) {
    std::vector<double> weights;
    while (static_cast<double>(weights.size()) <= mean + 1 || weights.back() > 1e-18) {
        const auto shape = static_cast<double>(weights.size() + 1);
        weights.push_back(boost::math::gamma_p_derivative(shape, mean, MathPolicy()));
    }
    return weights;
}

}  // namespace rondo::models
