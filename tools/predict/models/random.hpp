// SPDX-License-Identifier: GPL-2.0
// Random times and sizes: a distribution with a unit.
#pragma once

#include <utility>
#include <vector>

#include "common/units.hpp"
#include "predict/models/distribution.hpp"

namespace rondo::models {

template <class Unit>
class Random {
public:
    Random() = default;  ///< Always zero.
    /// `distribution` is in seconds or bytes.
    explicit Random(Distribution distribution) : distribution_(std::move(distribution)) {}

    static Random constant(Unit value) { return Random(Distribution::constant(plain(value))); }
    static Random uniform(Unit low, Unit high) {
        return Random(Distribution::uniform(plain(low), plain(high)));
    }
    static Random exponential(Unit mean) { return Random(Distribution::exponential(plain(mean))); }
    /// `variation` is the standard deviation over the mean.
    static Random gamma(Unit mean, double variation) {
        return Random(Distribution::gamma(plain(mean), variation));
    }
    /// One of `samples`, each as likely.
    static Random measured(const std::vector<Unit>& samples) {
        std::vector<Distribution::Bar> bars;
        bars.reserve(samples.size());
        for (const Unit sample : samples) {
            bars.push_back({plain(sample), 1});
        }
        return Random(Distribution::measured(std::move(bars)));
    }

    Random scaled(double factor) const { return Random(distribution_.scaled(factor)); }
    Random shifted(Unit offset) const { return Random(distribution_.shifted(plain(offset))); }

    Unit mean() const { return Unit(distribution_.mean()); }
    const Distribution& distribution() const { return distribution_; }

private:
    static double plain(Unit value) { return value / Unit(1); }

    Distribution distribution_;
};

using RandomTime = Random<Duration>;
using RandomSize = Random<Bytes>;

}  // namespace rondo::models
