// SPDX-License-Identifier: GPL-2.0
// Writes the start, interval, miss, detail and summary lines.
#include "observe/watch/journal.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace rondo::watch {
namespace {

constexpr std::array kind_names{"other",       "process", "cgroup",      "reservation",
                                "reservation", "flush",   "passthrough", "recognised"};
static_assert(kind_names.size() == WATCH_KINDS);

/// These keep a line within what a report reads, and memory bounded however long the watch.
constexpr std::size_t most_streams_in_line = 500;
constexpr std::size_t most_streams_in_total = 4096;
constexpr std::size_t most_head_points = 4000;
constexpr std::size_t holders_in_miss = 3;

/// A sequential run is drawn with a point this often. A jump that is quicker than a seek was cached.
constexpr std::int64_t run_step_ns = 10'000'000;
constexpr std::int64_t jump_step_ns = 2'000'000;

double rounded(Duration time) {
    return static_cast<double>(time.whole_microseconds()) / 1e6;
}

Json counts_json(const Counts& counts, std::uint32_t io_class, Duration length) {
    const auto per_second = [&](watch_counter counter) {
        return length > Duration() ? std::round(static_cast<double>(counts[counter]) / length.seconds()) : 0;
    };
    Json object{{"requests", counts[WATCH_REQUESTS]},
                {"bytes", counts[WATCH_BYTES]},
                {"bytes_per_s", per_second(WATCH_BYTES)},
                {"submissions", counts[WATCH_SUBMISSIONS]},
                {"rondo_requests", counts[WATCH_BY_RONDO]},
                {"excess_requests", counts[WATCH_EXCESS]},
                {"errors", counts[WATCH_ERRORS]},
                {"requeues", counts[WATCH_REQUEUES]},
                {"disk_time_s", rounded(counts.time(WATCH_SERVICE_NS))},
                {"predicted_s", rounded(counts.time(WATCH_PREDICTED_NS))}};
    if (io_class == WATCH_CONTINUOUS) {
        object["late"] = counts[WATCH_LATE];
        object["late_submissions"] = counts[WATCH_LATE_SUBMISSIONS];
        object["cost_lost"] = counts[WATCH_COST_LOST];
        object["recognised_requests"] = counts[WATCH_RECOGNISED_REQUESTS];
        object["recognised_bytes"] = counts[WATCH_RECOGNISED_BYTES];
    }
    if (counts[WATCH_REQUESTS] == 0) {
        return object;
    }
    object["mean_s"] = rounded(counts.time(WATCH_LATENCY_NS) / static_cast<double>(counts[WATCH_REQUESTS]));
    object["p50_s"] = rounded(counts.latency(0.5));
    object["p99_s"] = rounded(counts.latency(0.99));
    object["max_s"] = rounded(counts.latency(1));
    if (io_class == WATCH_CONTINUOUS && counts[WATCH_REQUESTS] > counts[WATCH_RECOGNISED_REQUESTS]) {
        object["slack_min_s"] = rounded(counts.slack(0));
        object["slack_p1_s"] = rounded(counts.slack(0.01));
        object["slack_p50_s"] = rounded(counts.slack(0.5));
    }
    return object;
}

/// Over all disks, if none is given.
Counts class_counts(const Reading& reading, std::uint32_t io_class, std::optional<std::uint32_t> disk = {}) {
    Counts sum;
    for (const auto& [key, counts] : reading.classes) {
        if (key.io_class == io_class && key.disk == disk.value_or(key.disk)) {
            sum += counts;
        }
    }
    return sum;
}

}  // namespace

Journal::Journal(Sink sink, Namer namer, bool detailed)
    : sink_(std::move(sink)), namer_(std::move(namer)), detailed_(detailed) {}

const StreamName& Journal::name_of(const watch_stream& stream) {
    const auto known = names_.find(stream);
    return known != names_.end() ? known->second : names_[stream] = namer_(stream);
}

Duration Journal::since_start(std::int64_t time_ns) const {
    return nanoseconds(static_cast<double>(time_ns - start_ns_));
}

void Journal::start(std::int64_t now_ns, std::vector<DiskState> disks, const Json& about) {
    start_ns_ = last_ns_ = now_ns;
    disks_ = std::move(disks);
    Json line{{"type", "start"}, {"version", recording_version}};
    line.update(about);
    for (const DiskState& disk : disks_) {
        tracks_[disk.number].name = disk.name;
        line["disks"].push_back({{"disk", disk.name},
                                 {"model", disk.model},
                                 {"capacity_bytes", disk.capacity.whole_bytes()},
                                 {"scheduler", disk.scheduler}});
    }
    sink_(line);
}

void Journal::completed(const watch_completion& done) {
    Track& track = tracks_[done.stream.disk];
    track.history.add(done);
    if (finder_) {
        finder_->add(done);
        if (finder_->is_due()) {
            findings_ = finder_->judge();
            has_news_ = true;
        }
    }
    // A reservation may have ended by the end of the interval, and its terms with it.
    if (done.stream.owner.kind != WATCH_PROCESS) {
        name_of(done.stream);
    }
    if (done.late != 0) {
        write_miss(done, track);
    }
    const std::int64_t step_ns = done.sector == track.next_sector ? run_step_ns : jump_step_ns;
    if (detailed_ && done.stream.io_class != WATCH_COMMAND && track.head.size() < most_head_points &&
        (track.head.empty() || done.done_ns - track.head.back().time_ns >= step_ns)) {
        track.head.push_back({done.done_ns, done.sector, done.stream.io_class});
    }
    track.next_sector = done.sector + done.bytes / 512;
}

void Journal::write_miss(const watch_completion& done, const Track& track) {
    const Blame blame = track.history.explain(done);
    ++evidence_.causes[blame.cause];
    Json line{{"type", "miss"},
              {"time_s", rounded(since_start(done.done_ns))},
              {"disk", track.name},
              {"stream", name_of(done.stream).text},
              {"offset_bytes", done.sector * 512},
              {"bytes", done.bytes},
              {"latency_s", rounded(since_start(done.done_ns) - since_start(done.submitted_ns))},
              {"late_by_s",
               rounded(std::max(since_start(done.done_ns) - since_start(done.deadline_ns), Duration()))},
              {"cost", done.cost},
              {"failed", done.failed != 0},
              {"cause", cause_names[blame.cause]}};
    for (std::size_t place = 0; place < blame.waited.size(); ++place) {
        line[cause_names[place] + std::string("_s")] = rounded(blame.waited[place]);
    }
    line["held_by"] = Json::array();
    for (std::size_t i = 0; i < std::min(blame.holders.size(), holders_in_miss); ++i) {
        const Holder& holder = blame.holders[i];
        const std::string& name = name_of(holder.stream).text;
        evidence_.add_holder(name, holder.time);
        line["held_by"].push_back({{"stream", name},
                                   {"class", class_names[holder.stream.io_class]},
                                   {"time_s", rounded(holder.time)}});
    }
    sink_(line);
}

void Journal::write_detail(const DiskState& disk, const Reading& reading) {
    Json line{{"type", "detail"}, {"disk", disk.name}};
    for (std::uint32_t io_class = 0; io_class < WATCH_COMMAND; ++io_class) {
        Json& buckets = line["latency"][class_names[io_class]] = Json::array();
        const Counts counts = class_counts(reading, io_class, disk.number);
        for (const auto& [bucket, count] : counts.histograms[WATCH_LATENCY]) {
            buckets.emplace_back(Json::array_t{rounded(bucket_start(bucket)), count});
        }
    }
    // It comes last, because an object copies all that it holds when it grows.
    Json& head = line["head"] = Json::array();
    for (const HeadPoint& point : std::exchange(tracks_[disk.number].head, {})) {
        const double place = static_cast<double>(point.sector) * 512 / std::max(disk.capacity.bytes(), 1.0);
        head.emplace_back(Json::array_t{rounded(since_start(point.time_ns)), std::round(place * 1e4) / 1e4,
                                        point.io_class});
    }
    sink_(line);
}

/// Those with most misses first, then streams before others, then by their use of the disk.
Json Journal::streams_json(std::uint32_t disk, const Reading& reading, Duration length) {
    std::vector<const ByStream<Counts>::value_type*> entries;
    for (const auto& entry : reading.streams) {
        if (entry.first.disk == disk) {
            entries.push_back(&entry);
        }
    }
    std::ranges::stable_sort(entries, std::greater(), [](const auto* entry) {
        return std::tuple(entry->second[WATCH_LATE], entry->first.io_class == WATCH_CONTINUOUS,
                          entry->second[WATCH_SERVICE_NS]);
    });
    entries.resize(std::min(entries.size(), most_streams_in_line));
    Json list = Json::array();
    for (const auto* entry : entries) {
        const auto& [stream, counts] = *entry;
        Json& object = list.emplace_back(counts_json(counts, stream.io_class, length));
        const StreamName& name = name_of(stream);
        object["stream"] = name.text;
        object["kind"] = kind_names[stream.owner.kind];
        object["id"] = stream.owner.id;
        object["class"] = class_names[stream.io_class];
        if (name.reserved) {
            object["reserved_bytes_per_s"] = name.reserved->bytes_per_second();
        }
    }
    return list;
}

Json Journal::figures_json(const char* type, const Reading& reading, const std::vector<DiskState>& disks,
                           Duration length) {
    Json line{{"type", type}, {"time_s", rounded(since_start(last_ns_))}, {"length_s", rounded(length)}};
    for (std::uint32_t io_class = 0; io_class < WATCH_CLASSES; ++io_class) {
        line[class_names[io_class]] = counts_json(class_counts(reading, io_class), io_class, length);
    }
    for (std::size_t loss = 0; loss < WATCH_LOSSES; ++loss) {
        line["lost"][losses[loss].key] = reading.lost[loss];
    }
    for (const DiskState& disk : disks) {
        Json object{{"disk", disk.name}, {"scheduler", disk.scheduler}};
        if (disk.rounds) {
            object["round_s"] = disk.rounds->round.seconds();
            object["round_overruns"] = disk.rounds->overruns;
            object["reserved_s"] = disk.rounds->reserved.seconds();
        }
        for (std::uint32_t io_class = 0; io_class < WATCH_CLASSES; ++io_class) {
            object[class_names[io_class]] =
                counts_json(class_counts(reading, io_class, disk.number), io_class, length);
        }
        object["streams"] = streams_json(disk.number, reading, length);
        line["disks"].push_back(std::move(object));
    }
    return line;
}

void Journal::add_to_total(const Reading& reading, const std::vector<DiskState>& disks) {
    for (const auto& [key, counts] : reading.classes) {
        total_.classes[key] += counts;
    }
    for (const auto& [key, counts] : reading.streams) {
        const bool fits = total_.streams.size() < most_streams_in_total || total_.streams.contains(key);
        total_.streams[fits ? key : class_key(key.disk, key.io_class)] += counts;
    }
    std::erase_if(names_, [&](const auto& entry) { return !total_.streams.contains(entry.first); });
    std::ranges::transform(total_.lost, reading.lost, total_.lost.begin(), std::plus());
    for (std::size_t i = 0; i < disks.size(); ++i) {
        disks_[i].scheduler = disks[i].scheduler;
        if (std::optional<RoundState> rounds = disks[i].rounds) {
            rounds->overruns += disks_[i].rounds.value_or(RoundState{}).overruns;
            disks_[i].rounds = rounds;
        }
    }
}

void Journal::end_interval(std::int64_t now_ns, const Reading& reading, const std::vector<DiskState>& disks) {
    const Duration length = since_start(now_ns) - since_start(last_ns_);
    last_ns_ = now_ns;
    Json line = figures_json("interval", reading, disks, length);
    if (std::exchange(has_news_, false)) {
        line["found"] = findings_json(findings_);
    }
    sink_(line);
    for (const DiskState& disk : disks) {
        if (detailed_) {
            write_detail(disk, reading);
        }
    }
    add_to_total(reading, disks);
}

void Journal::summarise() {
    const Counts streams = class_counts(total_, WATCH_CONTINUOUS);
    evidence_.requests = streams[WATCH_REQUESTS] - streams[WATCH_RECOGNISED_REQUESTS];
    evidence_.late = streams[WATCH_LATE];
    evidence_.errors = streams[WATCH_ERRORS];
    evidence_.untracked = total_.lost[WATCH_LOST_TRACK];
    evidence_.least_slack = streams.slack(0);
    Json line = figures_json("summary", total_, disks_, since_start(last_ns_));
    for (std::size_t cause = 0; cause < cause_count; ++cause) {
        line["causes"][cause_names[cause]] = evidence_.causes[cause];
    }
    if (finder_) {
        findings_ = finder_->judge();
        evidence_.found = judge_findings(findings_);
        line["found"] = findings_json(findings_);
    }
    const Judgement judgement = verdict(evidence_);
    line["answer"] = answer_names[static_cast<std::size_t>(judgement.answer)];
    line["verdict"] = judgement.text;
    sink_(line);
}

}  // namespace rondo::watch
