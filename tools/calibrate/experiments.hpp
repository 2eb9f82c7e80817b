// SPDX-License-Identifier: GPL-2.0
// The single measurements of a calibration. None reads a place twice, so a cache cannot flatter the disk.
#pragma once

#include "formats/profile/profile.hpp"
#include "predict/sim/random.hpp"
#include "system/probe.hpp"

namespace rondo {

/// Accesses over one distance take the seek and then anything up to a turn, all as likely.
struct AccessSpread {
    SeekPoint seek;
    Duration turn;
};

struct TransferTrial {
    ByteRate rate;
    bool loses_turns = false;  ///< Between two sequential reads, as a drive does that does not read on.
};

class Experiments {
public:
    Experiments(Probe& probe, std::uint64_t seed);

    /// `distance` is a share of the stroke. 0 stands for the shortest that leaves the track and the cache.
    AccessSpread seeks(double distance, Duration time);

    TransferTrial transfer(double position, Duration rotation, Duration time);

    /// The mean time of a lap.
    Duration sweeps(unsigned batch, unsigned depth, Duration time);

    /// How far the idle drive reads on. A read that takes under `hit` came from its cache.
    Bytes read_ahead(Duration hit);

    /// How long the drive passes a far read over for near ones; nothing if it still did after `patience`.
    std::optional<Duration> starvation(Duration patience);

    std::uint64_t reads() const { return reads_; }

private:
    void submit(std::uint64_t offset, std::uint64_t size = Probe::block);
    Duration timed_read(std::uint64_t offset, std::uint64_t size = Probe::block);
    /// A random offset from `low` to just under `high`.
    std::uint64_t between(std::uint64_t low, std::uint64_t high);
    Duration sequential(std::uint64_t& offset, std::uint64_t end, std::uint64_t size, Duration time);

    Probe* probe_;
    Probe::Facts facts_;
    std::uint64_t capacity_;
    sim::Random random_;
    std::uint64_t reads_ = 0;
};

}  // namespace rondo
