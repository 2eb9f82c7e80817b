// SPDX-License-Identifier: GPL-2.0
// Lays a late request's wait over the disk's recent history.
#include "observe/watch/blame.hpp"

#include <algorithm>

namespace rondo::watch {
namespace {

/// Minutes of a hard disk's seeks.
constexpr std::size_t most_stretches = 1 << 16;

Duration overlap(std::int64_t from_ns, std::int64_t to_ns, std::int64_t other_from_ns,
                 std::int64_t other_to_ns) {
    const std::int64_t common_ns = std::min(to_ns, other_to_ns) - std::max(from_ns, other_from_ns);
    return nanoseconds(static_cast<double>(std::max<std::int64_t>(common_ns, 0)));
}

}  // namespace

bool is_stall(const watch_completion& done) {
    const Duration transfer = bytes(done.bytes) / (mebibytes(20) / seconds(1));
    return done.stream.io_class != WATCH_COMMAND &&
           nanoseconds(static_cast<double>(done.service_ns)) > milliseconds(200) + transfer;
}

void DiskHistory::add(const watch_completion& done) {
    const Stretch next{done.stream, done.done_ns - done.service_ns, done.done_ns, is_stall(done)};
    if (!stretches_.empty()) {
        Stretch& last = stretches_.back();
        if (last.to_ns == next.from_ns && last.stalled == next.stalled &&
            std::memcmp(&last.stream, &next.stream, sizeof next.stream) == 0) {
            last.to_ns = next.to_ns;
            return;
        }
    }
    if (stretches_.size() == most_stretches) {
        stretches_.pop_front();
    }
    stretches_.push_back(next);
}

Blame DiskHistory::explain(const watch_completion& done) const {
    // A merged bio needs no tag, and a request that was failed never saw the drive.
    const std::int64_t end_ns = std::max(done.done_ns, done.submitted_ns);
    const auto tagged_ns = std::clamp<std::int64_t>(done.tagged_ns, done.submitted_ns, end_ns);
    const auto issued_ns =
        std::clamp<std::int64_t>(done.issued_ns != 0 ? done.issued_ns : end_ns, tagged_ns, end_ns);
    const std::array<std::int64_t, 4> marks{done.submitted_ns, tagged_ns, issued_ns, end_ns};

    Blame blame;
    for (const Cause place : {cause_tag, cause_scheduler, cause_drive}) {
        blame.waited[place] = nanoseconds(static_cast<double>(marks[place + 1] - marks[place]));
    }
    ByStream<Duration> held;
    Duration blocked;
    for (auto stretch = stretches_.rbegin();
         stretch != stretches_.rend() && stretch->to_ns > done.submitted_ns; ++stretch) {
        held[stretch->stream] += overlap(stretch->from_ns, stretch->to_ns, done.submitted_ns, end_ns);
        const bool flush = stretch->stream.owner.kind == WATCH_FLUSH;
        if (!flush && !stretch->stalled) {
            continue;
        }
        for (const Cause place : {cause_tag, cause_scheduler, cause_drive}) {
            const Duration part = overlap(stretch->from_ns, stretch->to_ns, marks[place], marks[place + 1]);
            blame.waited[place] = std::max(blame.waited[place] - part, Duration());
            blame.waited[flush ? cause_flush : cause_drive] += part;
            blocked += part;
        }
    }

    blame.cause =
        static_cast<Cause>(std::max_element(blame.waited.begin(), blame.waited.end()) - blame.waited.begin());
    // Within its rate it would have gone ahead of any queue, but not past a flush or a stall.
    if (done.demoted != 0 && blocked < nanoseconds(static_cast<double>(end_ns - done.submitted_ns)) / 2) {
        blame.cause = cause_rate;
    }
    for (const auto& [stream, time] : held) {
        blame.holders.push_back({stream, time});
    }
    std::ranges::stable_sort(blame.holders, std::greater(),
                             [](const Holder& holder) { return holder.time.seconds(); });
    return blame;
}

}  // namespace rondo::watch
