// SPDX-License-Identifier: GPL-2.0
// Logs every request for a minute, and then replays each sequential flow.
#include "observe/watch/finder.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "observe/watch/blame.hpp"

namespace rondo::watch {
namespace {

constexpr std::int64_t slot_ns = 500'000'000;
static_assert(nanoseconds(slot_ns) == slot_length);

/// Long enough for two refills of most players, and short enough to follow a film's changing rate.
constexpr std::int64_t judged_together_ns = 60'000'000'000;
constexpr std::size_t longest_log = 1 << 19;
constexpr std::size_t most_found = 256;
constexpr std::size_t most_blamed = 4096;

/// No drive goes to sleep sooner, and none wakes faster.
constexpr std::int64_t shortest_sleep_ns = 5'000'000'000;
constexpr std::int64_t shortest_waking_ns = 1'000'000'000;

Duration span_of(std::int64_t time_ns) {
    return nanoseconds(static_cast<double>(time_ns));
}

}  // namespace

bool StreamFinder::Holder::operator<(const Holder& other) const {
    return work != other.work ? work < other.work : std::memcmp(&source, &other.source, sizeof source) < 0;
}

const StreamFinder::Holder* StreamFinder::holder_of(const watch_completion& done) {
    const Work work = done.stream.owner.kind == WATCH_FLUSH ? Work::flush
                      : is_stall(done)                      ? Work::stall
                                                            : Work::of_program;
    const auto [holder, is_new] =
        holders_.insert({work, work == Work::of_program ? done.source : watch_source{}});
    // Its container may have gone by the time that it is blamed.
    if (is_new && work == Work::of_program) {
        namer_(done.source);
    }
    return &*holder;
}

void StreamFinder::add(const watch_completion& done) {
    Drive& drive = drives_[done.stream.disk];
    const std::int64_t idle_ns = done.done_ns - done.service_ns - std::exchange(drive.done_ns, done.done_ns);
    if (idle_ns >= shortest_sleep_ns && done.service_ns >= shortest_waking_ns) {
        drive.awake_ns = done.done_ns;
        ++findings_.wakeups;
    }
    Entry entry{done.submitted_ns, done.done_ns,     done.service_ns, 0,
                done.bytes,        done.stream.disk, holder_of(done)};
    if (done.read != 0) {
        const Flow& flow = flows_.add(done);
        entry.flow = flow.id;
        // Whoever starts on a sleeping disk waits for it. Only a stream that is under way is harmed.
        if (!flow.is_sequential()) {
            entry.waiting_ns = std::max(entry.waiting_ns, drive.awake_ns);
        }
        // Rondo holds a stream's request back on purpose, for as long as it can.
        if (done.by_rondo != 0 && done.stream.io_class == WATCH_CONTINUOUS &&
            done.done_ns <= done.deadline_ns) {
            entry.waiting_ns = done.done_ns - done.service_ns;
        }
    }
    log_.push_back(entry);
}

bool StreamFinder::is_due() const {
    return !log_.empty() &&
           (log_.size() >= longest_log || log_.back().done_ns - log_.front().done_ns >= judged_together_ns);
}

bool StreamFinder::judge_flow(const Flow& flow, const std::vector<const Entry*>& reads,
                              Moments& short_moments) {
    const std::int64_t begin_ns =
        std::max(std::ranges::min(reads, {}, &Entry::waiting_ns)->waiting_ns, judged_ns_);
    const auto slot_at = [&](std::int64_t time_ns) {
        return static_cast<std::size_t>(std::max<std::int64_t>(time_ns - begin_ns, 0) / slot_ns);
    };
    std::vector<Slot> slots(slot_at(std::ranges::max(reads, {}, &Entry::done_ns)->done_ns) + 1);
    std::set<std::uint32_t> disks;
    // From the last back, each read adds the part of its wait that no later one covers.
    std::int64_t covered_ns = INT64_MAX;
    for (std::size_t left = reads.size(); left > 0; --left) {
        const Entry& read = *reads[left - 1];
        slots[slot_at(read.done_ns)].read += bytes(read.bytes);
        disks.insert(read.disk);
        const std::int64_t from_ns = std::max(read.waiting_ns, begin_ns);
        for (std::int64_t at_ns = from_ns, to_ns = std::min<std::int64_t>(read.done_ns, covered_ns);
             at_ns < to_ns;) {
            const std::int64_t next_ns = std::min(to_ns, at_ns + slot_ns - (at_ns - begin_ns) % slot_ns);
            slots[slot_at(at_ns)].waited += span_of(next_ns - at_ns);
            at_ns = next_ns;
        }
        covered_ns = std::min(covered_ns, from_ns);
    }
    slots.pop_back();  // It is cut short, and would pass for a pause.

    const auto earlier = playing_.find(flow.id);
    const auto playback =
        judge_playback(slots, earlier == playing_.end() ? std::nullopt : std::optional(earlier->second));
    if (!playback) {
        return false;
    }
    playing_[flow.id] = *playback;
    const auto harm = [](const Playback& of) { return std::pair(of.fate, of.most_behind.seconds()); };
    FoundStream& found =
        findings_.streams.try_emplace(flow.id, FoundStream{namer_(flow.source), flow.file, *playback})
            .first->second;
    // What was taken for hunger is known better once the reader has paused.
    if (harm(*playback) > harm(found.playback) ||
        (playback->paced && !found.playback.paced && found.playback.rate >= playback->rate)) {
        found.playback = *playback;
    }
    for (std::size_t i = 0; playback->fate != Fate::fed && i < slots.size(); ++i) {
        for (const std::uint32_t disk : slots[i].is_pressed() ? disks : std::set<std::uint32_t>()) {
            short_moments.emplace(disk, (begin_ns + slot_ns / 2) / slot_ns + static_cast<std::int64_t>(i));
        }
    }
    return true;
}

void StreamFinder::lay_blame(const Moments& short_moments, const std::set<std::uint64_t>& streams) {
    std::map<const Holder*, Duration> held;
    for (const Entry& entry : log_) {
        if (short_moments.contains({entry.disk, (entry.done_ns - entry.service_ns / 2) / slot_ns})) {
            const bool by_stream = entry.holder->work == Work::of_program && streams.contains(entry.flow);
            (by_stream ? findings_.held_by_streams : held[entry.holder]) += span_of(entry.service_ns);
        }
    }
    for (const auto& [holder, time] : held) {
        const std::string name = holder->work == Work::flush   ? "flushing of the drive's cache"
                                 : holder->work == Work::stall ? "stalling of the drive itself"
                                                               : namer_(holder->source);
        if (findings_.held.size() < most_blamed || findings_.held.contains(name)) {
            findings_.held[name] += time;
        }
    }
}

const Findings& StreamFinder::judge() {
    if (log_.empty()) {
        return findings_;
    }
    const auto sequential = flows_.sequential();
    std::map<std::uint64_t, std::vector<const Entry*>> reads;
    for (const Entry& entry : log_) {
        if (sequential.contains(entry.flow)) {
            reads[entry.flow].push_back(&entry);
        }
    }
    Moments short_moments;
    std::set<std::uint64_t> streams;
    for (const auto& [id, entries] : reads) {
        if (judge_flow(*sequential.at(id), entries, short_moments)) {
            streams.insert(id);
        }
    }
    if (!short_moments.empty()) {
        lay_blame(short_moments, streams);
    }

    while (findings_.streams.size() > most_found) {
        findings_.streams.erase(std::ranges::min_element(
            findings_.streams, {}, [](const auto& entry) { return entry.second.playback.fate; }));
    }
    std::erase_if(playing_, [&](const auto& entry) { return !sequential.contains(entry.first); });
    judged_ns_ = log_.back().done_ns;
    flows_.forget_idle(judged_ns_ - judged_together_ns);
    log_.clear();
    holders_.clear();
    return findings_;
}

}  // namespace rondo::watch
