// SPDX-License-Identifier: GPL-2.0
// A disk to be measured: something that can be read, and that tells the time. It cannot be written.
#pragma once

#include <memory>

#include "common/units.hpp"
#include "system/disk.hpp"

namespace rondo {

class Probe {
public:
    /// Offsets and sizes are multiples of this.
    static constexpr std::uint64_t block = 4096;
    static constexpr unsigned deepest = 32;
    static constexpr std::uint64_t largest_read = 1 << 20;

    /// What the disk says of itself.
    struct Facts {
        std::string name;
        std::uint64_t capacity = 0;  ///< Of the first actuator, which stands for all.
        unsigned actuators = 1;
        unsigned depth = 1;
        std::uint64_t largest_request = largest_read;
        std::uint64_t never_split = largest_read;  ///< Wherever in memory its pages lie.
        bool caches_writes = false;
    };

    virtual ~Probe() = default;

    virtual Facts facts() const = 0;
    virtual Duration now() const = 0;
    virtual void pause(Duration time) = 0;

    /// Starts a read. At most `deepest` may be under way.
    virtual void submit(std::uint64_t offset, std::uint64_t size) = 0;
    /// Waits for one to end, and returns its offset. Throws Failure if it failed.
    virtual std::uint64_t reap() = 0;

    /// How many requests the disk has served for others so far. Ask while no read is under way.
    virtual std::int64_t foreign_requests() const = 0;
};

/// Opens the device read-only, for direct I/O. Throws Failure.
std::unique_ptr<Probe> open_probe(const Disk& disk);

}  // namespace rondo
