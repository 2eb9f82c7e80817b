// SPDX-License-Identifier: GPL-2.0
// Why a request was late, and who had the disk meanwhile.
//
// The time between two completions is charged to the request that ends it. That is exact for a drive
// with one head, however deep its queue.
#pragma once

#include <deque>
#include <vector>

#include "observe/watch/counts.hpp"

namespace rondo::watch {

enum Cause { cause_tag, cause_scheduler, cause_drive, cause_flush, cause_rate, cause_count };
inline constexpr std::array cause_names{"tag", "scheduler", "drive", "flush", "rate"};
/// Each completes "it was ...".
inline constexpr std::array cause_phrases{"waiting for a tag", "waiting in the scheduler", "in the drive",
                                          "behind a flush", "over its own rate"};

struct Holder {
    watch_stream stream;
    Duration time;
};

struct Blame {
    Cause cause = cause_drive;
    /// The latency, split. Time behind a flush or a stalled drive counts as that, wherever it was spent.
    std::array<Duration, cause_rate> waited{};
    std::vector<Holder> holders;  ///< The longest first.
};

/// No working drive takes this long over one read or write.
bool is_stall(const watch_completion& done);

/// What one disk has lately done.
class DiskHistory {
public:
    void add(const watch_completion& done);

    /// For the request last added.
    Blame explain(const watch_completion& done) const;

private:
    struct Stretch {
        watch_stream stream;
        std::int64_t from_ns;
        std::int64_t to_ns;
        bool stalled;
    };

    std::deque<Stretch> stretches_;
};

}  // namespace rondo::watch
