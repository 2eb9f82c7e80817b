// SPDX-License-Identifier: GPL-2.0
// The papers' disks and streams, and a matcher for relative tolerances.
#pragma once

#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "predict/models/admission.hpp"
#include "support/scratch.hpp"

namespace rondo::models {

using test::refusal;
using testing::HasSubstr;

inline auto within(double expected, double relative) {
    return testing::DoubleNear(expected, std::abs(expected) * relative);
}

/// The Seagate Barracuda 4LP of de Souza e Silva et al. Its megabits are binary.
inline DiskTiming barracuda() {
    const auto seek = [](double distance) {
        const double cylinders = distance * 5288;
        return milliseconds(cylinders < 400 ? 0.6 + 0.3 * std::sqrt(cylinders) : 5.75 + 0.002 * cylinders);
    };
    return {seek, milliseconds(8.33), {mebibytes(75.0 / 8) / seconds(1)}};
}

/// 30 ms on that disk.
inline RandomSize mpeg1_fragment() {
    return RandomSize::exponential(mebibytes(2.25 / 8));
}

/// The HP 97560, which gives the figures of Nerjes et al. A megabyte takes a second.
inline DiskTiming hp97560() {
    const auto seek = [](double distance) {
        const double cylinders = std::floor(distance * 1962 + 0.5 + 1e-9);
        return milliseconds(cylinders < 383 ? 3.24 + 0.4 * std::sqrt(cylinders) : 8 + 0.008 * cylinders);
    };
    return {seek, milliseconds(15), {bytes_per_second(1e6)}};
}

/// 10 ms on that disk.
inline RandomSize hp_fragment() {
    return RandomSize::exponential(bytes(1e4));
}

/// Seeded draws for the simulations, which share no code with the models.
class Dice {
public:
    double uniform(double low = 0, double high = 1) {
        return low + (high - low) * static_cast<double>(engine_() >> 11) * 0x1p-53;
    }
    double exponential(double mean) { return -mean * std::log1p(-uniform()); }
    double gamma(double shape, double mean) { return std::gamma_distribution(shape, mean / shape)(engine_); }
    bool chance(double probability) { return uniform() < probability; }
    std::size_t pick(std::size_t count) { return engine_() % count; }

private:
    std::mt19937_64 engine_{1};
};

}  // namespace rondo::models
