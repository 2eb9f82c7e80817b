// SPDX-License-Identifier: GPL-2.0
// Each change needs a count that Poisson arrivals at the present level would hardly ever give.
#include "enforce/daemon/follower.hpp"

#include <algorithm>
#include <array>

#include "predict/plan/lookup.hpp"

namespace rondo {
namespace {

Frequency row_above(Frequency rate) {
    return planning::row_arrivals(planning::row_for(rate));
}

}  // namespace

LoadFollower::Count LoadFollower::total(std::size_t rounds, std::size_t skipped) const {
    Count sum;
    for (std::size_t i = skipped; i < skipped + rounds; ++i) {
        sum.requests += rounds_[i].requests;
        sum.length += rounds_[i].length;
    }
    return sum;
}

std::optional<Frequency> LoadFollower::risen_to() const {
    constexpr double deviations = 3.5;
    std::array<Count, 5> latest{};
    if (rounds_.size() < latest.size()) {
        return std::nullopt;
    }
    std::copy_n(rounds_.begin(), latest.size(), latest.begin());
    std::ranges::sort(latest, {}, [](const Count& round) { return round.rate().per_second(); });
    // The busiest round is left out as a possible burst, and the quietest as being from before a step.
    const Count middle{latest[1].requests + latest[2].requests + latest[3].requests,
                       latest[1].length + latest[2].length + latest[3].length};
    const double expected = level_ * middle.length;
    if (latest[1].rate() <= level_ || middle.requests <= expected + deviations * std::sqrt(expected)) {
        return std::nullopt;
    }
    return row_above(middle.rate());
}

std::optional<Frequency> LoadFollower::fallen_to() const {
    constexpr std::size_t block = 4;
    constexpr double low = 0.65;
    if (level_ <= least_ || rounds_.size() < patience_) {
        return std::nullopt;
    }
    for (std::size_t skipped = 0; skipped < patience_; skipped += block) {
        if (total(block, skipped).rate() > level_ * low) {
            return std::nullopt;
        }
    }
    const Count all = total(patience_);
    if (all.requests + 2 * std::sqrt(all.requests) + 1 > low * (level_ * all.length)) {
        return std::nullopt;
    }
    // The oldest rounds may be from before the step.
    const Count settled = total(patience_ / 2);
    return settled.rate() <= least_ ? least_ : row_above(settled.rate() * 1.1);
}

void LoadFollower::observe(double requests, Duration length) {
    rounds_.push_front({requests, length});
    if (rounds_.size() > 2 * most_patience) {
        rounds_.pop_back();
        patience_ = least_patience;
    }
    if (const auto higher = risen_to(); higher && *higher > level_) {
        if (fell_last_) {
            patience_ = std::min(4 * patience_, most_patience);
        }
        level_ = *higher;
        fell_last_ = false;
        rounds_.clear();
    } else if (const auto lower = fallen_to(); lower && *lower < level_) {
        level_ = *lower;
        fell_last_ = true;
        rounds_.clear();
    }
}

}  // namespace rondo
