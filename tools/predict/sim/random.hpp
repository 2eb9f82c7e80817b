// SPDX-License-Identifier: GPL-2.0
// Seeded random numbers that are the same with every standard library.
#pragma once

#include <cmath>
#include <cstdint>
#include <random>

namespace rondo::sim {

class Random {
public:
    /// Each `sequence` of one seed is independent, so that policies can be compared on equal arrivals.
    Random(std::uint64_t seed, std::uint64_t sequence) {
        std::seed_seq words{seed, seed >> 32, sequence};
        engine_.seed(words);
    }

    /// From 0 to just under 1.
    double uniform() { return static_cast<double>(engine_() >> 11) * 0x1p-53; }
    double exponential(double mean) { return -mean * std::log(1 - uniform()); }
    std::uint64_t below(std::uint64_t limit) {
        return static_cast<std::uint64_t>(uniform() * static_cast<double>(limit));
    }

private:
    std::mt19937_64 engine_;
};

}  // namespace rondo::sim
