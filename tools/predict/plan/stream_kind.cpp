// SPDX-License-Identifier: GPL-2.0
// Resamples traces, and shares a count out among kinds.
#include "predict/plan/stream_kind.hpp"

#include <algorithm>
#include <numeric>

namespace rondo::planning {

std::vector<Bytes> sizes_per_round(const StreamKind& kind, Duration round) {
    constexpr double most_rounds = 1e6;
    const std::size_t steps = kind.trace.size();
    std::vector<Bytes> before(steps + 1);
    std::partial_sum(kind.trace.begin(), kind.trace.end(), before.begin() + 1);
    const auto until = [&](double position) {
        const auto whole = static_cast<std::size_t>(position);
        const std::size_t laps = whole / steps;
        return before.back() * static_cast<double>(laps) + before[whole % steps] +
               kind.trace[whole % steps] * (position - static_cast<double>(whole));
    };
    const double stride = round / kind.step;
    const double rounds = std::clamp(std::round(static_cast<double>(steps) / stride), 1.0, most_rounds);
    std::vector<Bytes> sizes;
    sizes.reserve(static_cast<std::size_t>(rounds));
    for (int i = 0; i < rounds; ++i) {
        sizes.push_back(std::max(until((i + 1) * stride) - until(i * stride), Bytes()));
    }
    return sizes;
}

models::RandomSize block_sizes(const StreamKind& kind, Duration round, double variation) {
    return kind.trace.empty() ? models::RandomSize::gamma(kind.rate * round, variation)
                              : models::RandomSize::measured(sizes_per_round(kind, round));
}

Bytes peak_block(const StreamKind& kind, Duration round, double variation) {
    return kind.trace.empty() ? kind.rate * round * (1 + 3 * variation)
                              : std::ranges::max(sizes_per_round(kind, round));
}

Duration longest_lead(const StreamKind& kind) {
    Bytes lead;
    Bytes longest;
    // Twice through, for a busy stretch that spans the end and the start.
    for (std::size_t i = 0; i < 2 * kind.trace.size(); ++i) {
        lead = std::max(lead + kind.trace[i % kind.trace.size()] - kind.rate * kind.step, Bytes());
        longest = std::max(longest, lead);
    }
    return longest / kind.rate;
}

std::vector<int> apportion(const std::vector<StreamKind>& kinds, int total) {
    std::vector<int> counts(kinds.size());
    const auto claim = [&](std::size_t kind) { return kinds[kind].weight / (counts[kind] + 0.5); };
    for (int given = 0; given < total; ++given) {
        std::size_t best = 0;
        for (std::size_t kind = 1; kind < kinds.size(); ++kind) {
            best = claim(kind) > claim(best) ? kind : best;
        }
        ++counts[best];
    }
    return counts;
}

}  // namespace rondo::planning
