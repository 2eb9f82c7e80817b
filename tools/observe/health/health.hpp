// SPDX-License-Identifier: GPL-2.0
// Whether streams on a disk can count on their deadlines, and if not, why not.
#pragma once

#include <array>

#include "system/reservations.hpp"

namespace rondo {

enum class Fault { failed, replaced, stalled, slow, overbooked, fallback, untagged, late };
inline constexpr std::array fault_names{"failed",     "replaced", "stalled",  "slow",
                                        "overbooked", "fallback", "untagged", "late"};

struct Reason {
    Fault fault;
    std::string text;  ///< The cause, and then the remedy.
};

struct ReservationUse {
    Reservation terms;
    std::string owner;  ///< The process's name or the cgroup's path.
    std::uint64_t requests = 0;
    std::uint64_t bytes = 0;
    std::uint64_t late = 0;
    std::uint64_t excess = 0;
};

struct Health {
    Disk disk;
    bool enabled = false;
    std::vector<Reason> reasons{};
    std::vector<ReservationUse> reservations{};

    /// "holds", "broken", or "off" where nobody asked for Rondo.
    const char* guarantee() const { return !reasons.empty() ? "broken" : enabled ? "holds" : "off"; }
};

/// Some faults show only in how counters move, so it compares each look at a disk with the one before.
class HealthMonitor {
public:
    std::vector<Health> assess(const std::vector<Disk>& disks);

    /// Whether a later look could find what the last one could not.
    bool wants_another_look() const;

private:
    struct Look {
        std::uint64_t requests = 0;
        std::uint64_t late = 0;
        std::uint64_t unreserved_bytes = 0;
        /// By reservation: what the processes whose I/O has never arrived here have read or written.
        std::map<std::string, std::uint64_t> unseen_bytes;
    };

    static Look look_at(const Health& health);
    static void compare(const Look& before, const Look& now, Health& health);

    std::map<std::string, Look> looks_;
};

}  // namespace rondo
