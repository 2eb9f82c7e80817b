// SPDX-License-Identifier: GPL-2.0
// What every imitated user of the disk needs: a clock, a thread, a priority and a tally.
#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <mutex>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <thread>
#include <vector>

#include "common/descriptor.hpp"
#include "common/units.hpp"

namespace rondo::load {

using Clock = std::chrono::steady_clock;
using Time = Clock::time_point;

inline Time operator+(Time time, Duration delay) {
    return time + std::chrono::nanoseconds(delay.whole_nanoseconds());
}

inline Duration since(Time start) {
    return seconds(std::chrono::duration<double>(Clock::now() - start).count());
}

/// Ends the program if a system call failed, since no figure would mean anything after that.
void require(bool ok, const std::string& what);

Descriptor open_file(const std::filesystem::path& file, int flags);

inline off_t length_of(Bytes size) {
    return static_cast<off_t>(size.whole_bytes());
}

/// Zeroed, resident and aligned for direct I/O. It lasts as long as the program.
char* io_buffer(std::size_t size);

/// Starts a thread with its own I/O context, in the RT class if there is a level.
std::jthread spawn(std::optional<unsigned> realtime_level, std::function<void()> body);

/// Latencies, counted from when a request was meant to be issued, so that backlog shows.
class Tally {
public:
    struct Entry {
        Duration latency;
        double bytes = 0;   ///< Zero if it ended after the run, so that rates stay true.
        unsigned cost = 0;  ///< Not zero if it was late.
    };

    void add(const Entry& entry);
    nlohmann::ordered_json summary(Duration duration);
    /// The same with the slowest twentieth, from which the p99 of several runs together follows.
    nlohmann::ordered_json summary_with_tail(Duration duration);

private:
    std::mutex mutex_;
    std::vector<Entry> entries_;
};

}  // namespace rondo::load
