// SPDX-License-Identifier: GPL-2.0
// The answer to "was it the disk?", in a sentence.
#pragma once

#include <string>

#include "observe/watch/blame.hpp"

namespace rondo::watch {

enum class Answer { unknown, no, maybe, yes };
inline constexpr std::array answer_names{"unknown", "no", "maybe", "yes"};

struct Judgement {
    Answer answer = Answer::unknown;
    std::string text{};
};

struct Evidence {
    std::uint64_t requests = 0;  ///< Of streams with deadlines, as are the next two.
    std::uint64_t late = 0;
    std::uint64_t errors = 0;
    std::uint64_t untracked = 0;
    Duration least_slack;
    std::array<std::uint64_t, cause_count> causes{};
    std::map<std::string, Duration> held{};  ///< By stream, summed over the misses.
    Judgement found{};                       ///< On the streams that nobody named, if they were looked for.

    void add_holder(const std::string& stream, Duration time);
};

Judgement verdict(const Evidence& evidence);

/// In Mbit/s, as a player shows it.
std::string film_rate_text(ByteRate rate);

/// With a sign if it is negative.
std::string slack_text(Duration slack);

}  // namespace rondo::watch
