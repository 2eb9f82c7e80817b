// SPDX-License-Identifier: GPL-2.0
// The drive's firmware: its command queue and its write cache.
//
// It serves the command that it can reach soonest, unless one has passed the age limit. Cached writes
// compete for the head when nothing else waits, when the cache is full and when they have grown old.
// A flush waits for them, and holds up the commands behind it. Several arms share the queue and the cache.
#pragma once

#include <optional>

#include "predict/sim/mechanism.hpp"

namespace rondo::sim {

class Drive {
public:
    /// Each arm is a copy of `mechanism`.
    explicit Drive(const Mechanism& mechanism);

    unsigned arms() const { return profile().actuators; }
    std::uint64_t sectors() const { return arms_.front().mechanism.sectors() * arms(); }
    unsigned depth() const { return profile().queue_depth; }

    /// A request of no sectors is a flush.
    void submit(Request* request, Nanos now);

    /// When advance() is next due.
    Nanos next_event() const;

    /// Does what is due at `now`, and appends the requests that are done.
    void advance(Nanos now, std::vector<Request*>& done);

    /// How long `request` would take if the head started on it now.
    Nanos estimate(const Request& request, Nanos now) const;

    /// The time that the arms have worked on average, up to `now`.
    Nanos busy_time(Nanos now) const;

private:
    struct Command {
        Extent extent;
        Nanos time = 0;              ///< Of arrival while it waits, and of its end once begun.
        Request* request = nullptr;  ///< None for a write that the cache has acknowledged.

        bool flushes() const { return extent.sectors == 0; }
    };
    using Commands = std::vector<Command>;

    struct Arm {
        Mechanism mechanism;
        Command active{.extent = {}, .time = never};
    };

    const Profile& profile() const { return arms_.front().mechanism.profile(); }
    Extent extent_of(const Request& request) const;
    bool aged(const Commands& commands, Nanos now) const;
    bool may_flush() const;
    void cache_writes(Nanos now);
    std::optional<Command> take_next(std::size_t arm, Nanos now);
    void keep_working(Nanos now);

    std::vector<Arm> arms_;
    std::uint64_t cache_sectors_;
    Nanos age_limit_;
    Commands queue_;
    Commands dirty_;
    std::deque<Command> awaiting_room_;
    std::deque<Command> on_bus_;
    std::uint64_t dirty_sectors_ = 0;
    Nanos busy_time_ = 0;
};

}  // namespace rondo::sim
