// SPDX-License-Identifier: GPL-2.0
// Root finding, special functions and searches that the models share. Boost.Math stays behind this header.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace rondo::models {

using RealFunction = std::function<double(double)>;

/// The zero of the rising function `f` in [low, high], or the nearer end if there is none.
double find_root(const RealFunction& f, double low, double high);

/// The zero of the rising function `f` above 0, looking outward from `guess` and staying below `pole`,
/// which may be infinite. Gives the farthest point tried if `f` stays negative.
double find_root_below_pole(const RealFunction& f, double guess, double pole);

/// Where `f`, which has one dip in [low, high], is least.
double find_minimum(const RealFunction& f, double low, double high);

/// The largest count in [0, most] that `fits`. Zero is taken to fit, and so is all below a count that does.
/// A `guess` near the answer saves calls.
int largest_count(const std::function<bool(int)>& fits, int guess, int most);

double normal_tail(double x);
double normal_density(double x);
/// P(X > x) for a gamma variable of scale 1.
double gamma_tail(double shape, double x);
/// P(at least `count` successes), for 1 <= count <= trials.
double binomial_tail(int trials, int count, double probability);
/// Poisson probabilities from 0 up to where the rest is below 1e-17.
std::vector<double> poisson_weights(double mean);

using Vector = std::vector<double>;

/// The distribution that the linear, mass-preserving `step` leaves as it is, found by GMRES from `start`.
/// Throws TooLarge if `most_steps` calls do not find it.
Vector stationary_vector(const std::function<Vector(const Vector&)>& step, const Vector& start,
                         std::size_t most_steps);

/// Solves sum over j of diagonals[n - 1 + i - j] x[j] = 1 for i in [0, n), by Levinson's recursion.
Vector solve_toeplitz_for_ones(const Vector& diagonals);

}  // namespace rondo::models
