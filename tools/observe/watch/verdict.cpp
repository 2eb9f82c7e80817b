// SPDX-License-Identifier: GPL-2.0
// Words the verdict. It says "no misses" as plainly as "misses".
#include "observe/watch/verdict.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/quantity.hpp"
#include "common/text.hpp"

namespace rondo::watch {
namespace {

constexpr std::size_t most_holders = 4096;

auto by_time() {
    return [](const auto& entry) { return entry.second.seconds(); };
}

Judgement verdict_on_misses(const Evidence& evidence) {
    const auto commonest = std::ranges::max_element(evidence.causes);
    const auto cause = static_cast<Cause>(commonest - evidence.causes.begin());
    std::string text =
        fmt::format("{}: {} of {} stream requests ({}) came late",
                    cause == cause_rate ? "It was the stream's rate" : "It was the disk", evidence.late,
                    evidence.requests,
                    share_text(static_cast<double>(evidence.late) / static_cast<double>(evidence.requests)));
    if (*commonest > 0) {
        text +=
            fmt::format(", {} {}", *commonest == evidence.late ? "each" : "most often", cause_phrases[cause]);
    }
    const auto holder = std::ranges::max_element(evidence.held, {}, by_time());
    if (holder != evidence.held.end() && cause != cause_flush && cause != cause_rate) {
        text += fmt::format(", and meanwhile {} held the disk longest", printable(holder->first));
    }
    return {cause == cause_rate ? Answer::no : Answer::yes, text + "."};
}

}  // namespace

void Evidence::add_holder(const std::string& stream, Duration time) {
    held[stream] += time;
    if (held.size() > most_holders) {
        held.erase(std::ranges::min_element(held, {}, by_time()));
    }
}

Judgement verdict(const Evidence& evidence) {
    if (evidence.late > 0) {
        return verdict_on_misses(evidence);
    }
    if (evidence.errors > 0) {
        return {Answer::yes,
                fmt::format("It was the disk: no stream request came late, but {} failed.", evidence.errors)};
    }
    if (evidence.found.answer > Answer::no || (evidence.requests == 0 && !evidence.found.text.empty())) {
        return evidence.found;
    }
    if (evidence.requests == 0) {
        return {
            Answer::unknown,
            "No stream finished a request, so no deadline was judged: see that the names given with --name, "
            "--pid, --cgroup or --container are right, and that the drive has not stalled."};
    }
    return {Answer::no,
            fmt::format("{}: all {} stream requests {}were on time, the closest with {} to spare.",
                        evidence.untracked > 0 ? "It does not seem to be the disk" : "It was not the disk",
                        evidence.requests, evidence.untracked > 0 ? "that could be followed " : "",
                        slack_text(evidence.least_slack))};
}

std::string film_rate_text(ByteRate rate) {
    const double megabits = rate.bytes_per_second() * 8 / 1e6;
    return fmt::format("{:.{}f} Mbit/s", megabits, megabits < 10 ? 1 : 0);
}

std::string slack_text(Duration slack) {
    return slack < Duration() ? "-" + to_text(Duration() - slack) : to_text(slack);
}

}  // namespace rondo::watch
