// SPDX-License-Identifier: GPL-2.0
// Viewers who come and go, and are turned away when every slot is taken.
#pragma once

#include "predict/sim/sources.hpp"

namespace rondo::findings {

struct Audience {
    Frequency arrivals;
    Duration watching;  ///< The mean of an exponential time.
    unsigned slots = 0;
    Duration round;
    Bytes per_round;  ///< Each viewer asks for this at the start of each round.
};

/// Its counts include the warm-up.
class Viewers final : public sim::Source {
public:
    Viewers(Audience audience, sim::Random random)
        : audience_(audience), random_(random), leaves_(audience.slots) {}

    void start(sim::Engine& engine) override;
    void alarm(sim::Engine& engine, unsigned client) override;
    void done(sim::Engine& /*engine*/, unsigned /*client*/) override {}

    double admitted() const { return admitted_; }
    double turned_away() const { return turned_away_; }

private:
    enum Alarm { arrival, round_start };

    sim::Nanos draw(Duration mean);

    Audience audience_;
    sim::Random random_;
    std::vector<sim::Nanos> leaves_;  ///< When each slot comes free.
    std::size_t group_ = 0;
    double admitted_ = 0;
    double turned_away_ = 0;
};

}  // namespace rondo::findings
