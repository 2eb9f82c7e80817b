// SPDX-License-Identifier: GPL-2.0
// Turns completions and readings into the lines of a recording. docs/reference/watch.md describes them.
#pragma once

#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <optional>

#include "observe/watch/findings.hpp"

namespace rondo::watch {

using Json = nlohmann::ordered_json;

constexpr int recording_version = 1;

struct Loss {
    const char* key;
    const char* meaning;  ///< Follows the count.
};

inline constexpr std::array<Loss, WATCH_LOSSES> losses{{
    {"events", "requests were counted, but not explained or drawn: raise --buffer"},
    {"stream_table_full", "requests were counted in their class alone: raise --max-streams"},
    {"untracked", "times the probes could not follow a request, so counts may be low"},
    {"start_unseen", "requests were under way when the watch began, and are not counted"},
}};

/// What Rondo, where it runs, says of a stretch of time.
struct RoundState {
    Duration round;
    std::uint64_t overruns = 0;
    Duration reserved;  ///< Of each round.
};

struct DiskState {
    std::uint32_t number = 0;
    std::string name;
    std::string model;
    Bytes capacity;
    std::string scheduler;
    std::optional<RoundState> rounds{};
};

struct StreamName {
    std::string text;
    std::optional<ByteRate> reserved{};
};

class Journal {
public:
    using Sink = std::function<void(const Json&)>;
    using Namer = std::function<StreamName(const watch_stream&)>;

    /// With `detailed` there are also the lines that only a report needs.
    Journal(Sink sink, Namer namer, bool detailed);

    /// Also looks for streams that have no deadline.
    void find_streams(StreamFinder::Namer namer) { finder_.emplace(std::move(namer)); }

    /// `about` is added to the first line.
    void start(std::int64_t now_ns, std::vector<DiskState> disks, const Json& about);
    void completed(const watch_completion& done);
    /// `disks` are those of start(), in the same order.
    void end_interval(std::int64_t now_ns, const Reading& reading, const std::vector<DiskState>& disks);
    void summarise();

private:
    struct HeadPoint {
        std::int64_t time_ns;
        std::uint64_t sector;
        std::uint32_t io_class;
    };

    struct Track {
        std::string name;
        DiskHistory history{};
        std::vector<HeadPoint> head{};
        std::uint64_t next_sector = 0;
    };

    const StreamName& name_of(const watch_stream& stream);
    Duration since_start(std::int64_t time_ns) const;
    void write_miss(const watch_completion& done, const Track& track);
    void write_detail(const DiskState& disk, const Reading& reading);
    Json streams_json(std::uint32_t disk, const Reading& reading, Duration length);
    Json figures_json(const char* type, const Reading& reading, const std::vector<DiskState>& disks,
                      Duration length);
    void add_to_total(const Reading& reading, const std::vector<DiskState>& disks);

    Sink sink_;
    Namer namer_;
    bool detailed_;
    std::int64_t start_ns_ = 0;
    std::int64_t last_ns_ = 0;
    std::map<std::uint32_t, Track> tracks_;
    ByStream<StreamName> names_;
    std::vector<DiskState> disks_;  ///< As last seen, with their overruns summed.
    Reading total_;
    Evidence evidence_;
    std::optional<StreamFinder> finder_;
    bool has_news_ = false;  ///< The finder has judged since the last interval.
    Findings findings_;
};

}  // namespace rondo::watch
