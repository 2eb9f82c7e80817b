// SPDX-License-Identifier: GPL-2.0
// Weighs the streams against each other, and words the answer.
#include "observe/watch/findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "common/quantity.hpp"
#include "common/text.hpp"

namespace rondo::watch {
namespace {

constexpr std::array fate_names{"fed", "doubtful", "starved"};

bool is_film_or_music(const std::string& file) {
    constexpr std::array kinds{"3gp", "aac", "avi", "braw", "dv",  "flac", "flv", "iso",  "m2ts", "m4a",
                               "m4b", "m4v", "mka", "mkv",  "mov", "mp3",  "mp4", "mpeg", "mpg",  "mts",
                               "mxf", "ogg", "ogv", "opus", "ts",  "vob",  "wav", "webm", "wmv"};
    const auto dot = file.rfind('.');
    return dot != std::string::npos && std::ranges::count(kinds, lower_case(file.substr(dot + 1))) != 0;
}

/// The worst off first. Beside streams that got all they asked for, a reader that never paused is more
/// likely a copy: it counts only if its file is a film or music, and then only as a doubt.
std::vector<FoundStream> weighed_streams(const Findings& findings) {
    const bool any_fed = std::ranges::any_of(
        findings.streams, [](const auto& entry) { return entry.second.playback.fate == Fate::fed; });
    std::vector<FoundStream> streams;
    for (auto [id, stream] : findings.streams) {
        if (any_fed && !stream.playback.paced) {
            if (!is_film_or_music(stream.file)) {
                continue;
            }
            stream.playback.fate = Fate::doubtful;
        }
        streams.push_back(std::move(stream));
    }
    std::ranges::stable_sort(streams, std::greater(), [](const FoundStream& stream) {
        return std::tuple(stream.playback.fate, stream.playback.paced, is_film_or_music(stream.file),
                          stream.playback.most_behind.seconds());
    });
    return streams;
}

std::vector<std::pair<std::string, Duration>> longest_holders(const Findings& findings) {
    std::vector<std::pair<std::string, Duration>> holders(findings.held.begin(), findings.held.end());
    std::ranges::stable_sort(holders, std::greater(),
                             [](const auto& holder) { return holder.second.seconds(); });
    holders.resize(std::min<std::size_t>(holders.size(), 3));
    return holders;
}

std::string plight_of(const FoundStream& stream) {
    const Playback& playback = stream.playback;
    const std::string who =
        stream.file.empty() ? stream.reader : fmt::format("{}, reading \"{}\",", stream.reader, stream.file);
    if (playback.paced) {
        return fmt::format("{} wanted {} and fell {} behind while it waited for the disk", who,
                           film_rate_text(playback.rate), to_text(playback.most_behind));
    }
    return fmt::format("{} waited for the disk for {} with no pause, and got only {}", who,
                       to_text(playback.most_behind), film_rate_text(playback.rate));
}

std::string blame_text(const Findings& findings) {
    Duration all = findings.held_by_streams;
    for (const auto& [name, time] : findings.held) {
        all += time;
    }
    if (all <= Duration()) {
        return "";
    }
    const auto percent = [&](Duration time) { return fmt::format("{:.0f}%", 100 * (time / all)); };
    const auto holders = longest_holders(findings);
    if (holders.empty() || findings.held_by_streams > all * 0.75) {
        return fmt::format(
            " Meanwhile the streams themselves had {} of the disk's time, so it carries no more of "
            "them as it is set up.",
            percent(findings.held_by_streams));
    }
    std::string text =
        fmt::format(" Meanwhile {} took {} of the disk's time", holders[0].first, percent(holders[0].second));
    if (holders.size() > 1 && holders[1].second > all * 0.2) {
        text += fmt::format(", and {} {}", holders[1].first, percent(holders[1].second));
    }
    return text + ".";
}

}  // namespace

Judgement judge_findings(const Findings& findings) {
    const std::vector<FoundStream> streams = weighed_streams(findings);
    const std::string waking =
        findings.wakeups == 0
            ? ""
            : " The disk seems to have woken from standby, which delays a start and is no fault.";
    if (streams.empty()) {
        return {Answer::unknown,
                "No stream was found, so nothing was judged: watch for 10 s or more while something "
                "plays, or name a recorder with --container, --cgroup or --name." +
                    waking};
    }
    const FoundStream& worst = streams.front();
    const auto alike = std::ranges::count(streams, worst.playback.fate,
                                          [](const FoundStream& stream) { return stream.playback.fate; });
    const std::string count =
        streams.size() == 1 ? "the one stream" : fmt::format("{} of {} streams", alike, streams.size());
    switch (worst.playback.fate) {
        case Fate::starved:
            return {Answer::yes, fmt::format("It was the disk: {} went short; {}.{}", count, plight_of(worst),
                                             blame_text(findings))};
        case Fate::doubtful:
            return {Answer::maybe,
                    fmt::format("It may have been the disk: {}. {}{}", plight_of(worst),
                                worst.playback.paced
                                    ? "A player that holds less than that froze."
                                    : "If that is a player, and the film's rate is higher, it froze.",
                                blame_text(findings))};
        case Fate::fed:
            break;
    }
    return {Answer::no,
            fmt::format("It was not the disk: {} got all that {} asked for in time. Look at the network, the "
                        "transcoder or the player.{}",
                        streams.size() == 1 ? count : fmt::format("all {} streams", streams.size()),
                        streams.size() == 1 ? "it" : "they", waking)};
}

nlohmann::ordered_json findings_json(const Findings& findings) {
    using Object = nlohmann::ordered_json;
    const Judgement judgement = judge_findings(findings);
    Object object{{"answer", answer_names[static_cast<std::size_t>(judgement.answer)]},
                  {"verdict", judgement.text},
                  {"wakeups", findings.wakeups},
                  {"streams", Object::array()},
                  {"held_by", Object::array()}};
    for (const auto& [reader, file, playback] : weighed_streams(findings)) {
        object["streams"].push_back(
            {{"reader", reader},
             {"file", file},
             {"fate", fate_names[static_cast<std::size_t>(playback.fate)]},
             {"paced", playback.paced},
             {"bytes_per_s", std::round(playback.rate.bytes_per_second())},
             {playback.paced ? "behind_s" : "waited_s", playback.most_behind.seconds()}});
    }
    for (const auto& [name, time] : longest_holders(findings)) {
        object["held_by"].push_back({{"holder", name}, {"time_s", time.seconds()}});
    }
    return object;
}

}  // namespace rondo::watch
