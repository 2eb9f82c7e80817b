// SPDX-License-Identifier: GPL-2.0
// Moment generating functions of the distributions, in forms that neither overflow nor cancel.
#include <algorithm>
#include <cmath>
#include <limits>

#include "predict/models/distribution.hpp"

namespace rondo::models {
namespace {

/// For the uniform distribution on [0, 1].
Cumulants unit_uniform_cumulants(double tilt) {
    const double size = std::abs(tilt);
    if (size < 0.02) {
        const double square = tilt * tilt;
        return {tilt / 2 + square / 24 * (1 - square / 120), 0.5 + tilt / 12 * (1 - square / 60),
                (1 - square / 20) / 12};
    }
    const double rest = -std::expm1(-size);
    const double slope = 1 / rest - 1 / size;
    return {std::max(tilt, 0.0) + std::log(rest / size), tilt > 0 ? slope : 1 - slope,
            1 / (size * size) - std::exp(-size) / (rest * rest)};
}

/// M(z) of the uniform distribution on [0, 1], divided by exp(max(Re z, 0)).
std::complex<double> unit_uniform_transform(std::complex<double> z) {
    const double anchor = std::max(z.real(), 0.0);
    if (std::norm(z) < 1e-4) {
        return std::exp(z / 2.0 - anchor) * (1.0 + z * z / 24.0 * (1.0 + z * z / 80.0));
    }
    return (std::exp(z - anchor) - std::exp(-anchor)) / z;
}

}  // namespace

double Distribution::pole() const {
    return shape_ == Shape::gamma ? 1 / scale_ : std::numeric_limits<double>::infinity();
}

std::vector<double> Distribution::tilted_weights(double tilt, double& anchor) const {
    anchor = tilt > 0 ? 1 : 0;
    std::vector<double> weights;
    weights.reserve(bars_.size());
    for (const auto& [value, weight] : bars_) {
        weights.push_back(tilt == 0 ? weight : weight * std::exp(tilt * (value - anchor)));
    }
    return weights;
}

Cumulants Distribution::cumulants(double tilt) const {
    const double unit_tilt = tilt * scale_;
    Cumulants unit;
    if (shape_ == Shape::uniform) {
        unit = unit_uniform_cumulants(unit_tilt);
    } else if (shape_ == Shape::gamma) {
        const double rest = 1 - unit_tilt;
        unit = {-gamma_shape_ * std::log1p(-unit_tilt), gamma_shape_ / rest, gamma_shape_ / (rest * rest)};
    } else {
        double anchor = 0;
        const std::vector<double> weights = tilted_weights(unit_tilt, anchor);
        double total = 0;
        double first = 0;
        double second = 0;
        for (std::size_t i = 0; i < bars_.size(); ++i) {
            const double offset = bars_[i].value - anchor;
            total += weights[i];
            first += weights[i] * offset;
            second += weights[i] * offset * offset;
        }
        first /= total;
        unit = {unit_tilt * anchor + std::log(total), anchor + first,
                std::max(second / total - first * first, 0.0)};
    }
    return {tilt * low_ + unit.value, low_ + scale_ * unit.slope, scale_ * scale_ * unit.curvature};
}

Spectrum Distribution::spectrum(double tilt, double step, std::size_t count) const {
    const double unit_tilt = tilt * scale_;
    const double unit_step = step * scale_;
    Spectrum result(count);
    if (shape_ == Shape::measured) {
        double anchor = 0;
        std::vector<double> real = tilted_weights(unit_tilt, anchor);
        std::vector<double> imaginary(real.size());
        Spectrum turns;
        for (const Bar& bar : bars_) {
            turns.push_back(std::polar(1.0, unit_step * bar.value));
        }
        // Each bar turns by a fixed angle from one frequency to the next.
        for (auto& sum : result) {
            for (std::size_t i = 0; i < real.size(); ++i) {
                const std::complex<double> term(real[i], imaginary[i]);
                sum += term;
                real[i] = term.real() * turns[i].real() - term.imag() * turns[i].imag();
                imaginary[i] = term.real() * turns[i].imag() + term.imag() * turns[i].real();
            }
        }
    } else {
        for (std::size_t k = 0; k < count; ++k) {
            const double frequency = static_cast<double>(k) * unit_step;
            const double ratio = frequency / (1 - unit_tilt);
            result[k] = shape_ == Shape::uniform
                            ? unit_uniform_transform({unit_tilt, frequency})
                            : std::polar(std::exp(-gamma_shape_ / 2 * std::log1p(ratio * ratio)),
                                         gamma_shape_ * std::atan(ratio));
        }
    }
    const double at_zero = result[0].real();
    for (std::size_t k = 0; k < count; ++k) {
        result[k] *= std::polar(1 / at_zero, static_cast<double>(k) * step * low_);
    }
    return result;
}

double Distribution::log_envelope(double tilt, double frequency) const {
    if (shape_ == Shape::measured || scale_ == 0) {
        return 0;
    }
    if (shape_ == Shape::gamma) {
        const double ratio = frequency * scale_ / (1 - tilt * scale_);
        return -gamma_shape_ / 2 * std::log1p(ratio * ratio);
    }
    // The squared size is (1 + sin^2 b / sinh^2 a) / (1 + b^2 / a^2), and sin^2 b <= b^2 / (1 + b^2 / 3).
    const double a = std::max(std::abs(tilt) * scale_ / 2, 1e-9);
    const double b = frequency * scale_ / 2;
    const double sine_squared = std::min(b * b / (1 + b * b / 3), 1.0);
    return (std::log1p(sine_squared / std::pow(std::sinh(a), 2)) - std::log1p(b * b / (a * a))) / 2;
}

}  // namespace rondo::models
