// SPDX-License-Identifier: GPL-2.0
// Admits viewers, and asks for their data round by round.
#include "findings/viewers.hpp"

#include <algorithm>

namespace rondo::findings {

sim::Nanos Viewers::draw(Duration mean) {
    return seconds(random_.exponential(mean.seconds())).whole_nanoseconds();
}

void Viewers::start(sim::Engine& engine) {
    group_ = engine.add_group("video", RONDO_CONTINUOUS);
    engine.alarm(0, this, arrival);
    engine.alarm(0, this, round_start);
}

void Viewers::alarm(sim::Engine& engine, unsigned client) {
    const sim::Nanos now = engine.now();
    if (client == arrival) {
        engine.alarm(now + draw(1 / audience_.arrivals), this, arrival);
        const auto slot = std::ranges::find_if(leaves_, [&](sim::Nanos leaves) { return leaves <= now; });
        if (slot == leaves_.end()) {
            ++turned_away_;
        } else {
            ++admitted_;
            *slot = now + draw(audience_.watching);
        }
        return;
    }
    const sim::Nanos round_end = now + audience_.round.whole_nanoseconds();
    const std::uint64_t sectors = sim::sectors_in(audience_.per_round);
    engine.alarm(round_end, this, round_start);
    for (unsigned slot = 0; slot < leaves_.size(); ++slot) {
        if (leaves_[slot] > now) {
            engine.issue({.source = this,
                          .client = slot,
                          .group = group_,
                          .sector = sim::random_place(engine, sectors, random_),
                          .sectors = sectors,
                          .flags = RONDO_REALTIME,
                          .level = default_level,
                          .due = round_end});
        }
    }
}

}  // namespace rondo::findings
