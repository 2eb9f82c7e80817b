// SPDX-License-Identifier: GPL-2.0
// A home server's load as real programs make it: untagged, buffered and bursty. The simulator and the
// test bed run the same description. docs/internals/losses.md has the file's format.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "common/units.hpp"

namespace rondo {

class TomlValue;

/// Each reads until it holds `buffer`, and again when `burst` of that has been played.
struct ViewerGroup {
    unsigned count = 1;
    ByteRate rate;
    Duration buffer;
    Duration burst;
    bool seeks = false;  ///< Once, in the middle of the run.
};

/// Each writes what has gathered once a period.
struct RecorderGroup {
    enum class Kind {
        segments,  ///< A new file every 10 s, left to writeback, as Frigate does.
        synced,    ///< One file, with fdatasync every second, as MythTV does.
    };
    unsigned count = 1;
    ByteRate rate;
    Kind kind = Kind::segments;

    Duration period() const { return seconds(kind == Kind::segments ? 10 : 1); }
    /// It has fallen behind if a write ends this long after it was due to begin.
    Duration allowance() const { return period() + seconds(1); }
};

/// Whose threads make the calls.
enum class Threads { own, pool, processes, one };

/// Clients that take all that they are given.
struct NeighbourGroup {
    enum class Kind {
        scan,      ///< Direct reads at random places.
        backup,    ///< Buffered reads in order.
        unpack,    ///< Buffered writes in order.
        database,  ///< Small writes at random places, each with an fsync.
    };
    Kind kind = Kind::scan;
    unsigned count = 1;
    unsigned outstanding = 1;  ///< Of each scan.
    Threads threads = Threads::own;
    Duration think;           ///< Between a scan's reads.
    bool in_service = false;  ///< It shares the viewers' process and cgroup, as a remux does.

    std::string name() const;
    /// Of each call.
    Bytes size() const;
    /// Of each client's file.
    Bytes area() const;
};

struct Household {
    static constexpr Bytes viewer_read = kibibytes(64), small_read = kibibytes(16), library = mebibytes(32);
    /// With a process for each file, each makes this many reads.
    static constexpr unsigned reads_per_file = 4;

    Duration duration = seconds(20);
    Duration starts = seconds(5);    ///< Viewers start at random moments up to then.
    Frequency small_reads;           ///< Poisson, direct, and each from a new thread of the service.
    Threads service = Threads::own;  ///< Of the viewers and the small reads.
    std::vector<ViewerGroup> viewers;
    std::vector<RecorderGroup> recorders;
    std::vector<NeighbourGroup> neighbours;
};

/// Adds the file's groups to `household`, and overrides its other values. The caller reads `other_keys`.
void read_household(Household& household, const TomlValue& file, std::vector<std::string> other_keys = {});

/// What read_household() reads, without the version.
std::string household_text(const Household& household);

/// A viewer's buffer. It plays once it holds a second, and an empty buffer freezes it until it does again.
class Playback {
public:
    Playback(const ViewerGroup& group, Duration start) : group_(group), at_(start), asked_(start) {}

    /// A read has brought `size`, or nothing if the run has ended. Returns when to read next.
    Duration received(Bytes size, Duration now);
    /// Throws the buffer away.
    void seek(Duration now);

    Duration held() const { return held_; }
    Duration frozen() const { return frozen_; }
    /// The longest wait for a first picture, after the start or a seek.
    Duration first_picture() const { return first_picture_; }

private:
    ViewerGroup group_;
    Duration at_, asked_, held_, frozen_, first_picture_;
    bool playing_ = false, shown_ = false;
};

}  // namespace rondo
