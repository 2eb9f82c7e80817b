// SPDX-License-Identifier: GPL-2.0
// Decides which arrival rate to plan for. It follows a step within ten rounds, and neither noise nor one
// burst.
#pragma once

#include <deque>
#include <optional>

#include "common/units.hpp"

namespace rondo {

class LoadFollower {
public:
    explicit LoadFollower(Frequency least = {}) : least_(least), level_(least) {}

    /// `least`, or the rate of a row of the planning table.
    Frequency level() const { return level_; }

    /// Takes one round's arrivals.
    void observe(double requests, Duration length);

private:
    struct Count {
        double requests = 0;
        Duration length;

        Frequency rate() const { return requests / length; }
    };

    static constexpr std::size_t least_patience = 8;
    static constexpr std::size_t most_patience = 512;

    /// The sum of `rounds` rounds, leaving out the latest `skipped`.
    Count total(std::size_t rounds, std::size_t skipped = 0) const;
    std::optional<Frequency> risen_to() const;
    std::optional<Frequency> fallen_to() const;

    Frequency least_;
    Frequency level_;
    std::deque<Count> rounds_;  ///< Since the level last changed, the latest first.
    /// Quiet rounds before the level falls. It grows whenever a fall proves premature.
    std::size_t patience_ = least_patience;
    bool fell_last_ = false;
};

}  // namespace rondo
