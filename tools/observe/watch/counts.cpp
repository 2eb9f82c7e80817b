// SPDX-License-Identifier: GPL-2.0
// Differences, sums and quantiles of the probes' tallies.
#include "observe/watch/counts.hpp"

#include <algorithm>

namespace rondo::watch {
namespace {

double size_of(const Histogram& histogram) {
    double size = 0;
    for (const auto& [bucket, count] : histogram) {
        size += static_cast<double>(count);
    }
    return size;
}

/// The value that `rank` values lie below, if each bucket's are spread evenly.
Duration value_at(const Histogram& histogram, double rank) {
    for (const auto& [bucket, count] : histogram) {
        if (rank <= static_cast<double>(count)) {
            const Duration start = bucket_start(bucket);
            return start + (bucket_start(bucket + 1) - start) * (rank / static_cast<double>(count));
        }
        rank -= static_cast<double>(count);
    }
    return {};
}

}  // namespace

Duration bucket_start(std::size_t bucket) {
    const std::size_t shift = std::max<std::size_t>(bucket >> WATCH_BUCKET_BITS, 1) - 1;
    return microseconds(static_cast<double>((bucket - (shift << WATCH_BUCKET_BITS)) << shift));
}

Counts Counts::between(const watch_tally& before, const watch_tally& now) {
    Counts added;
    for (std::size_t i = 0; i < WATCH_COUNTERS; ++i) {
        added.counters[i] = now.counters[i] - before.counters[i];
    }
    for (std::size_t i = 0; i < WATCH_HISTOGRAMS; ++i) {
        for (std::size_t bucket = 0; bucket < WATCH_BUCKETS; ++bucket) {
            if (const __u32 count = now.histograms[i][bucket] - before.histograms[i][bucket]) {
                added.histograms[i][bucket] = count;
            }
        }
    }
    return added;
}

Counts& Counts::operator+=(const Counts& other) {
    std::ranges::transform(counters, other.counters, counters.begin(), std::plus());
    for (std::size_t i = 0; i < WATCH_HISTOGRAMS; ++i) {
        for (const auto& [bucket, count] : other.histograms[i]) {
            histograms[i][bucket] += count;
        }
    }
    return *this;
}

Duration Counts::latency(double share) const {
    return value_at(histograms[WATCH_LATENCY], share * size_of(histograms[WATCH_LATENCY]));
}

Duration Counts::slack(double share) const {
    const double late = size_of(histograms[WATCH_LATE_BY]);
    const double rank = share * (late + size_of(histograms[WATCH_EARLY_BY]));
    if (late > 0 && rank <= late) {
        return Duration() - value_at(histograms[WATCH_LATE_BY], late - rank);
    }
    return value_at(histograms[WATCH_EARLY_BY], rank - late);
}

}  // namespace rondo::watch
