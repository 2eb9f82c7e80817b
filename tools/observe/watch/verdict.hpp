// SPDX-License-Identifier: GPL-2.0
// The answer to "was it the disk?", in a sentence.
#pragma once

#include <string>

#include "observe/watch/blame.hpp"

namespace rondo::watch {

struct Evidence {
    std::uint64_t requests = 0;  ///< Of streams, as are the next two.
    std::uint64_t late = 0;
    std::uint64_t errors = 0;
    std::uint64_t untracked = 0;
    Duration least_slack;
    std::array<std::uint64_t, cause_count> causes{};
    std::map<std::string, Duration> held{};  ///< By stream, summed over the misses.

    void add_holder(const std::string& stream, Duration time);
};

std::string verdict(const Evidence& evidence);

/// With a sign if it is negative.
std::string slack_text(Duration slack);

}  // namespace rondo::watch
