// SPDX-License-Identifier: GPL-2.0
// Finds the streams that nobody named, under any scheduler, and who had the disk while they went short.
#pragma once

#include <functional>
#include <set>

#include "observe/watch/flows.hpp"
#include "observe/watch/playback.hpp"

namespace rondo::watch {

struct FoundStream {
    std::string reader;  ///< The program, and its container or service.
    std::string file;    ///< Empty for direct I/O.
    Playback playback;   ///< At its worst.
};

struct Findings {
    std::map<std::uint64_t, FoundStream> streams;
    /// Who had the disks while a stream waited without a pause and went short. The streams are not in it.
    std::map<std::string, Duration> held;
    Duration held_by_streams;
    std::uint64_t wakeups = 0;
};

class StreamFinder {
public:
    using Namer = std::function<std::string(const watch_source&)>;

    explicit StreamFinder(Namer namer) : namer_(std::move(namer)) {}

    void add(const watch_completion& done);

    /// Whether enough has gathered to be judged.
    bool is_due() const;

    /// Judges all that was added since the last call, and returns the findings of the whole time.
    const Findings& judge();

private:
    enum class Work { of_program, flush, stall };

    struct Holder {
        Work work;
        watch_source source;

        bool operator<(const Holder& other) const;
    };

    struct Entry {
        std::int64_t waiting_ns;  ///< Since when its reader waited for it.
        std::int64_t done_ns;
        std::int64_t service_ns;
        std::uint64_t flow;  ///< 0 for none.
        std::uint32_t bytes;
        std::uint32_t disk;
        const Holder* holder;
    };

    struct Drive {
        std::int64_t done_ns = 0;
        std::int64_t awake_ns = 0;
    };

    /// A disk, and a time in slots.
    using Moments = std::set<std::pair<std::uint32_t, std::int64_t>>;

    const Holder* holder_of(const watch_completion& done);
    bool judge_flow(const Flow& flow, const std::vector<const Entry*>& reads, Moments& short_moments);
    void lay_blame(const Moments& short_moments, const std::set<std::uint64_t>& streams);

    Namer namer_;
    Flows flows_;
    std::vector<Entry> log_;
    std::set<Holder> holders_;
    std::map<std::uint32_t, Drive> drives_;
    std::map<std::uint64_t, Playback> playing_;
    std::int64_t judged_ns_ = 0;
    Findings findings_;
};

}  // namespace rondo::watch
