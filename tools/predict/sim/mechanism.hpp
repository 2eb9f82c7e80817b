// SPDX-License-Identifier: GPL-2.0
// One arm and its platters: how long one access takes from where the head is.
//
// Sectors lie on one spiral. A sector's place on it is the time that reading from sector 0 would take to
// get there, and its angle is that time modulo a turn.
#pragma once

#include "formats/profile/profile.hpp"
#include "predict/sim/random.hpp"
#include "predict/sim/request.hpp"

namespace rondo::sim {

/// `angle` follows the platter. The others are the papers' simplifications.
enum class Rotation { angle, uniform, mean, none };
/// `exponential` draws each transfer time about the zone's mean.
enum class Transfer { zoned, exponential };

struct Physics {
    Rotation rotation = Rotation::angle;
    Transfer transfer = Transfer::zoned;
};

struct Extent {
    std::uint64_t sector = 0;  ///< From the first of its arm.
    std::uint64_t sectors = 0;
    bool write = false;
    Nanos start = 0;  ///< On the spiral.
    Nanos end = 0;
    std::size_t arm = 0;
};

class Mechanism {
public:
    Mechanism(Profile profile, Physics physics, Random random);

    const Profile& profile() const { return profile_; }
    /// Those that one arm reaches.
    std::uint64_t sectors() const { return sectors_; }

    Extent extent(std::uint64_t sector, std::uint64_t sectors, bool write) const;

    /// The time until the first sector is under the head; its mean, where rotation is drawn at random.
    Nanos reach(const Extent& extent, Nanos now) const;

    /// Moves the head, and returns when it passes the last sector. For data that was read ahead, that
    /// can be before `now`.
    Nanos access(const Extent& extent, Nanos now);

private:
    Nanos on_spiral(std::uint64_t sector) const;
    Nanos within_zone(std::size_t zone, double along) const;
    bool reading_on(Nanos now) const;
    bool was_read_ahead(const Extent& extent, Nanos now) const;

    Profile profile_;
    Physics physics_;
    Random random_;
    std::uint64_t sectors_;
    Nanos turn_;
    std::vector<Nanos> zone_starts_;

    std::uint64_t head_ = 0;       ///< The sector after the last one accessed,
    Nanos head_on_spiral_ = 0;     ///< its place,
    Nanos head_time_ = 0;          ///< and when the head got there.
    std::uint64_t ahead_end_ = 0;  ///< Where read-ahead stops.
};

}  // namespace rondo::sim
