// SPDX-License-Identifier: GPL-2.0
// Whether streams on a disk can count on their deadlines, and if not, why not.
#pragma once

#include <array>

#include "system/standing_terms.hpp"

namespace rondo {

enum class Fault {
    failed,
    replaced,
    stalled,
    slow,
    overbooked,
    fallback,
    untagged,
    late,
    unreserved,
    hazard,
    starving
};
inline constexpr std::array fault_names{"failed",     "replaced", "stalled",  "slow",
                                        "overbooked", "fallback", "untagged", "late",
                                        "unreserved", "hazard",   "starving"};

enum class Promise {
    off,       ///< Nobody asked for Rondo.
    none,      ///< There is no reservation and no real-time stream.
    unproven,  ///< A reservation has had no request yet, so there is nothing to judge it by.
    holds,
    broken,
};
inline constexpr std::array promise_names{"off", "none", "unproven", "holds", "broken"};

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
    std::string container{};  ///< That the cgroup belongs to, if any.

    std::string name() const { return container.empty() ? owner : "container " + container; }
};

/// The streams that Rondo has found by itself. They are served first, and promised nothing.
struct RecognisedStreams {
    std::uint64_t count = 0;
    std::uint64_t starving = 0;
    ByteRate rate;
};

struct Health {
    Disk disk;
    bool enabled = false;
    std::vector<Reason> reasons{};
    std::vector<ReservationUse> reservations{};
    std::optional<RecognisedStreams> recognised{};  ///< An older module finds none.
    std::uint64_t promised_streams = 0;  ///< Seen lately, with a reservation or in the real-time class.
    std::uint64_t promised_requests = 0;

    Promise guarantee() const;
};

/// Some faults show only in how counters move, so it compares each look at a disk with the one before.
class HealthMonitor {
public:
    std::vector<Health> assess(const std::vector<Disk>& disks,
                               const std::vector<StandingState>& standing = {});

    /// Whether a later look could find what the last one could not.
    bool wants_another_look() const;

private:
    struct Look {
        std::uint64_t requests = 0;
        std::uint64_t late = 0;
        std::uint64_t unreserved_bytes = 0;
        std::uint64_t starving = 0;
        std::uint64_t wakeups = 0;
        bool waking = false;
        /// By reservation: what the processes whose I/O has never arrived here have read or written.
        std::map<std::string, std::uint64_t> unseen_bytes;
    };

    static Look look_at(const Health& health);
    static void compare(const Look& before, const Look& now, Health& health);

    std::map<std::string, Look> looks_;
    std::optional<Containers> containers_;
};

}  // namespace rondo
