// SPDX-License-Identifier: GPL-2.0
// The probes' counters and histograms, widened so that they can be summed for ever.
#pragma once

#include <array>
#include <cstring>
#include <map>

#include "bpf/watch.h"
#include "common/units.hpp"

namespace rondo::watch {

inline constexpr std::array class_names{"continuous", "discrete", "bulk", "commands"};

/// Where a bucket begins. It ends where the next one does.
Duration bucket_start(std::size_t bucket);

/// By bucket, without the empty ones.
using Histogram = std::map<std::size_t, std::uint64_t>;

struct Counts {
    std::array<std::uint64_t, WATCH_COUNTERS> counters{};
    std::array<Histogram, WATCH_HISTOGRAMS> histograms{};

    /// What was added to a tally between two readings.
    static Counts between(const watch_tally& before, const watch_tally& now);

    Counts& operator+=(const Counts& other);
    std::uint64_t operator[](watch_counter counter) const { return counters[counter]; }
    Duration time(watch_counter counter) const { return nanoseconds(static_cast<double>(counters[counter])); }

    /// Quantiles, to within a bucket. Slack is negative for a late request.
    Duration latency(double share) const;
    Duration slack(double share) const;
};

/// The probes zero all of a key, and it has no padding.
struct ByBytes {
    bool operator()(const watch_stream& a, const watch_stream& b) const {
        return std::memcmp(&a, &b, sizeof a) < 0;
    }
};

template <class T>
using ByStream = std::map<watch_stream, T, ByBytes>;

/// The key of a whole class.
inline watch_stream class_key(std::uint32_t disk, std::uint32_t io_class) {
    return {.owner = {}, .disk = disk, .io_class = io_class};
}

/// What happened in some stretch of time.
struct Reading {
    ByStream<Counts> classes;
    ByStream<Counts> streams;
    std::array<std::uint64_t, WATCH_LOSSES> lost{};
};

}  // namespace rondo::watch
