// SPDX-License-Identifier: GPL-2.0
// Patterns of reads, and what their times say of the mechanism.
#include "calibrate/experiments.hpp"

#include <algorithm>
#include <utility>

namespace rondo {
namespace {

constexpr std::uint64_t mebibyte = 1 << 20;

/// The ends of an even spread. Times well outside it are cache hits, retries or other people's requests.
std::pair<Duration, Duration> ends_of(std::vector<Duration> times) {
    std::ranges::sort(times);
    const Duration low = times[times.size() / 4];
    const Duration high = times[times.size() * 3 / 4];
    const Duration fence = (high - low) * 0.9;
    std::erase_if(times, [&](Duration time) { return time < low - fence || time > high + fence; });
    // Sorted samples cut the spread into one more equal gap than there are of them.
    const std::size_t skipped = times.size() >= 64 ? 1 : 0;
    const Duration first = times[skipped];
    const Duration last = times[times.size() - 1 - skipped];
    const Duration beyond =
        (last - first) * (static_cast<double>(skipped + 1) /
                          std::max(static_cast<double>(times.size() - 1 - 2 * skipped), 1.0));
    return {first - beyond, last + beyond};
}

}  // namespace

Experiments::Experiments(Probe& probe, std::uint64_t seed)
    : probe_(&probe),
      facts_(probe.facts()),
      capacity_(facts_.capacity / Probe::block * Probe::block),
      random_(seed, 0) {}

void Experiments::submit(std::uint64_t offset, std::uint64_t size) {
    ++reads_;
    probe_->submit(offset, size);
}

Duration Experiments::timed_read(std::uint64_t offset, std::uint64_t size) {
    const Duration start = probe_->now();
    submit(offset, size);
    probe_->reap();
    return probe_->now() - start;
}

std::uint64_t Experiments::between(std::uint64_t low, std::uint64_t high) {
    return (low + random_.below(high - low)) / Probe::block * Probe::block;
}

AccessSpread Experiments::seeks(double distance, Duration time) {
    // Hops differ by many tracks, so that they end at any angle.
    const auto hop =
        std::max(static_cast<std::uint64_t>(distance * static_cast<double>(capacity_)), 8 * mebibyte);
    const std::uint64_t scatter = std::max(hop / 64, std::min(64 * mebibyte, capacity_ / 64));
    std::vector<Duration> times;
    double travelled = 0;
    std::uint64_t head = between(capacity_ / 2, capacity_);
    timed_read(head);
    for (const Duration end = probe_->now() + time; times.empty() || probe_->now() < end;) {
        const std::uint64_t length = between(hop, hop + scatter);
        if (head < length && (head + length >= capacity_ || distance < 0.1)) {
            head = between(length, capacity_);
            timed_read(head);
        }
        // Backwards where possible, since the drive reads on forwards.
        head = head >= length ? head - length : head + length;
        times.push_back(timed_read(head));
        travelled += static_cast<double>(length) / static_cast<double>(capacity_);
    }
    const auto [shortest, longest] = ends_of(times);
    return {{travelled / static_cast<double>(times.size()), shortest}, longest - shortest};
}

Duration Experiments::sequential(std::uint64_t& offset, std::uint64_t end, std::uint64_t size,
                                 Duration time) {
    const auto next = [&] { timed_read(std::exchange(offset, offset + size), size); };
    next();
    next();
    const Duration start = probe_->now();
    double count = 0;
    do {
        next();
        ++count;
    } while (probe_->now() < start + time && offset + size <= end);
    return (probe_->now() - start) / count;
}

TransferTrial Experiments::transfer(double position, Duration rotation, Duration time) {
    const std::uint64_t span = std::min(512 * mebibyte, capacity_ / 16);
    auto offset = static_cast<std::uint64_t>(position * static_cast<double>(capacity_ - span)) /
                  Probe::block * Probe::block;
    const std::uint64_t end = offset + span;
    const std::uint64_t large = std::max(facts_.never_split, 4 * Probe::block);
    const std::uint64_t small = large / 4 / Probe::block * Probe::block;
    const Duration small_time = sequential(offset, end - span / 2, small, time / 2);
    const Duration large_time = sequential(offset, end, large, time / 2);
    const auto size = [](std::uint64_t count) { return bytes(static_cast<double>(count)); };
    // A lost turn costs the same at either size, so the difference is transfer alone.
    if (small_time > rotation * 0.9 && large_time < small_time * 3 && large_time > small_time) {
        return {size(large - small) / (large_time - small_time), true};
    }
    return {std::max(size(small) / small_time, size(large) / large_time), false};
}

Duration Experiments::sweeps(unsigned batch, unsigned depth, Duration time) {
    const Duration start = probe_->now();
    std::vector<std::uint64_t> places(batch);
    unsigned under_way = 0;
    double laps = 0;
    do {
        std::ranges::generate(places, [this] { return between(0, capacity_); });
        std::ranges::sort(places);
        for (const std::uint64_t place : places) {
            if (under_way == depth) {
                probe_->reap();
                --under_way;
            }
            submit(place);
            ++under_way;
        }
        ++laps;
    } while ((probe_->now() - start) * (1 + 0.5 / laps) < time);
    for (; under_way > 0; --under_way) {
        probe_->reap();
    }
    return (probe_->now() - start) / laps;
}

Bytes Experiments::read_ahead(Duration hit) {
    constexpr std::uint64_t farthest = 16 * mebibyte;
    const auto reaches = [&](std::uint64_t distance) {
        // Several times and after any part of a turn, since a sector near by may come round by luck.
        for (int trial = 0; trial < 4; ++trial) {
            const std::uint64_t first = between(0, capacity_ / 2);
            timed_read(first);
            probe_->pause(milliseconds(20 + 12 * random_.uniform()) +
                          bytes(static_cast<double>(distance)) / bytes_per_second(50e6));
            if (timed_read(first + distance) > hit) {
                return false;
            }
        }
        return true;
    };
    std::uint64_t reached = 0;
    for (std::uint64_t distance = 4 * Probe::block; distance <= farthest && reaches(distance);
         distance *= 2) {
        reached = distance;
    }
    for (std::uint64_t step = reached / 2; step >= std::max(reached / 32, Probe::block); step /= 2) {
        reached += reached < farthest && reaches(reached + step) ? step : 0;
    }
    return bytes(static_cast<double>(reached));
}

std::optional<Duration> Experiments::starvation(Duration patience) {
    const unsigned depth = std::min(facts_.depth, Probe::deepest / 2);
    const auto near = [this] { return between(0, capacity_ / 64); };
    for (unsigned i = 1; i < depth; ++i) {
        submit(near());
    }
    const std::uint64_t far = between(capacity_ / 8 * 7, capacity_);
    const Duration start = probe_->now();
    submit(far);
    std::optional<Duration> waited;
    for (unsigned under_way = depth; under_way > 0; --under_way) {
        const bool served = probe_->reap() == far;
        if (const Duration age = probe_->now() - start; age < patience && served) {
            waited = age;
        } else if (age < patience && !waited) {
            submit(near());
            ++under_way;
        }
    }
    return waited;
}

}  // namespace rondo
