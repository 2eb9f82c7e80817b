// SPDX-License-Identifier: GPL-2.0
// Shows the lines of a recording to a person, as they come.
#pragma once

#include <deque>

#include "rondoctl/command.hpp"

namespace rondo {

class WatchScreen {
public:
    /// On a terminal each table replaces the last, and the latest misses stay below it.
    WatchScreen(std::size_t most_streams, bool terminal) : most_streams_(most_streams), terminal_(terminal) {}

    /// What to print for `line`.
    std::string show(const Json& line);

private:
    std::size_t most_streams_;
    bool terminal_;
    std::deque<std::string> misses_;
    std::string so_far_;  ///< The latest verdict on the streams that were found.
};

}  // namespace rondo
