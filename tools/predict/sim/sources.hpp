// SPDX-License-Identifier: GPL-2.0
// The kinds of load. Each source makes a group of its own in the result.
#pragma once

#include "predict/sim/engine.hpp"

namespace rondo::sim {

/// From a completion to the next request of a client that was waiting for it.
constexpr Nanos turnaround = 20 * RONDO_US;

/// The most requests that a Poisson source holds, unless it is given a smaller buffer.
constexpr unsigned largest_buffer = 65536;

/// A random place for `sectors`, on a 4 KiB boundary. Throws BadInput if the disk is smaller.
std::uint64_t random_place(const Engine& engine, std::uint64_t sectors, Random& random);

/// A stream that is this many periods behind skips the next, which counts as refused and late.
constexpr unsigned most_periods_behind = 64;
std::unique_ptr<Source> make_streams(std::string name, StreamGroup group, Random random);

struct DiscreteLimits {
    unsigned buffer = largest_buffer;  ///< An arrival that finds this many outstanding is refused.
    std::optional<Bytes> smallest;     ///< Sizes are then uniform from this to the group's size.
};
std::unique_ptr<Source> make_discrete(std::string name, DiscreteGroup group, DiscreteLimits limits,
                                      Random random);

std::unique_ptr<Source> make_bulk(std::string name, BulkGroup group, Random random);

/// Reads the trace through once to check it, and again as it runs. Its files are spread evenly over the disk.
std::unique_ptr<Source> make_replay(const std::filesystem::path& trace, std::uint64_t disk_sectors);

}  // namespace rondo::sim
