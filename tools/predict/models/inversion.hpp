// SPDX-License-Identifier: GPL-2.0
// The tail of a distribution from its moment generating function M, by the integral
//   P(X > t) = 1/pi * integral over y > 0 of Re[M(z) exp(-z t) / z],  z = tilt + i y.
// On a line near the saddle point the integrand has the size of the answer, so a tail of 1e-12 keeps its
// relative precision. A negative tilt gives -P(X < t).
#pragma once

#include <functional>

#include "predict/models/distribution.hpp"

namespace rondo::models {

struct Contour {
    double tilt = 0;
    double log_bound = 0;  ///< log(M(tilt) exp(-tilt t)).
    /// A tilt further from zero, and its bound. They limit the error that the trapezoid rule folds in.
    double outer_tilt = 0;
    double outer_log_bound = 0;
    /// The log of a bound on |M(tilt + i y) / M(tilt)| at and above y.
    std::function<double(double frequency)> log_envelope;
    /// M(tilt + i k step) / M(tilt) for k in [0, count).
    std::function<Spectrum(double step, std::size_t count)> spectrum;
};

/// P(X > threshold).
double invert_tail(const Contour& contour, double threshold);

}  // namespace rondo::models
