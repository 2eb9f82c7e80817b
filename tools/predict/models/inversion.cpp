// SPDX-License-Identifier: GPL-2.0
// The trapezoid rule along a contour.
#include "predict/models/inversion.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace rondo::models {

double invert_tail(const Contour& contour, double threshold) {
    constexpr double log_precision = -21;  // Errors stay this far below the Chernoff bound.
    constexpr double log_smallest = -700;
    constexpr std::size_t most_terms = 16384;
    const bool lower = contour.tilt < 0;
    if (contour.log_bound < (lower ? 2 * log_precision : log_smallest)) {
        return lower ? 1 : 0;
    }

    // A step of 2 pi / period adds copies of the tail one period to each side; both must be negligible.
    const double log_error = contour.log_bound + log_precision;
    const double period =
        std::max(-std::min(log_error, log_precision) / std::abs(contour.tilt),
                 (contour.outer_log_bound - log_error) / std::abs(contour.outer_tilt - contour.tilt));
    const double step = 2 * std::numbers::pi / period;

    std::size_t terms = 16;
    while (terms < most_terms && contour.log_envelope(static_cast<double>(terms) * step) > log_precision) {
        terms += terms / 4;
    }
    // A few requests, or sizes with no spread between them, have a spectrum that dies slowly. Fading it
    // out blurs the distribution over about period / terms, where cutting it off would ring.
    const bool fade = terms >= most_terms;

    const Spectrum spectrum = contour.spectrum(step, terms);
    double sum = 0.5 / contour.tilt;
    for (std::size_t k = 1; k < terms; ++k) {
        const double frequency = static_cast<double>(k) * step;
        const std::complex<double> z(contour.tilt, frequency);
        const double weight =
            fade ? std::exp(-36 * std::pow(static_cast<double>(k) / static_cast<double>(terms), 8)) : 1;
        sum +=
            (spectrum[k] * std::polar(weight, -frequency * threshold) * std::conj(z)).real() / std::norm(z);
    }
    const double integral = std::exp(contour.log_bound) * sum * step / std::numbers::pi;
    return std::clamp(lower ? 1 + integral : integral, 0.0, 1.0);
}

}  // namespace rondo::models
