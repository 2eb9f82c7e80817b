// SPDX-License-Identifier: GPL-2.0
// Draws the sizes of varying streams, and names the rest of a goal.
#include "rondoctl/simulate/goal.hpp"

#include <numeric>
#include <random>

#include "predict/plan/demand.hpp"

namespace rondo {
namespace {

/// From the gamma distribution, as the planner assumes, and scaled to the exact mean.
std::vector<Bytes> varying_sizes(Bytes mean, double variation, std::mt19937_64& random) {
    constexpr std::size_t periods = 4096;
    std::gamma_distribution<double> gamma(1 / (variation * variation));
    std::vector<Bytes> sizes(periods);
    std::ranges::generate(sizes, [&] { return bytes(gamma(random)); });
    const double scale = mean * periods / std::accumulate(sizes.begin(), sizes.end(), Bytes());
    std::ranges::for_each(sizes, [&](Bytes& size) { size = std::min(size * scale, mebibytes(1024)); });
    return sizes;
}

}  // namespace

std::vector<std::string> apply_goal(const TomlValue& file, Workload& workload, std::uint64_t seed) {
    planning::Demand demand;
    planning::read_goal(file, demand);
    std::mt19937_64 random(seed);
    for (StreamGroup& group : workload.streams) {
        if (demand.variation > 0 && group.trace.empty()) {
            group.trace = varying_sizes(group.size_in_period(0), demand.variation, random);
        }
    }
    std::vector<std::string> left_out;
    for (const TomlValue& entry : file.has("goal") ? file["goal"].entries() : std::vector<TomlValue>()) {
        if (entry.key() != "variation") {
            left_out.push_back(entry.key());
        }
    }
    if (demand.rewards) {
        left_out.emplace_back("[rewards]");
    }
    return left_out;
}

}  // namespace rondo
