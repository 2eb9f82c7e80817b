// SPDX-License-Identifier: GPL-2.0
// Keeps standing reservations in force. A service that restarts has a new cgroup, and needs its own again.
#pragma once

#include "enforce/daemon/event.hpp"
#include "system/standing_terms.hpp"

namespace rondo {

class StandingReservations {
public:
    StandingReservations(System& system, EventLog log);

    /// They take effect at the next tick, with those that `rondoctl reserve` keeps.
    void configure(std::vector<StandingTerms> configured);

    /// Reserves for each service that runs and lacks it. What stands in the way is logged once.
    void tick();

    std::vector<StandingState> states() const;

private:
    struct Entry {
        StandingState state;
        std::filesystem::path cgroup{};
        bool booked = false;  ///< Under the name in `state`, with these terms.
    };

    void follow_files();
    void keep(Entry& entry);
    void release(const Entry& entry);

    System* system_;
    EventLog log_;
    Containers containers_;
    std::vector<StandingTerms> configured_;
    std::optional<std::string> files_stamp_;
    std::vector<Entry> entries_;
};

}  // namespace rondo
