// SPDX-License-Identifier: GPL-2.0
// Direct asynchronous I/O on a device, from many threads, with one thread that sees it end.
#pragma once

#include <libaio.h>

#include <atomic>
#include <semaphore>

#include "compare/load/actor.hpp"
#include "formats/workload/workload.hpp"

namespace rondo::load {

class AsyncDisk {
public:
    using Slots = std::counting_semaphore<>;

    struct Request {
        std::uint64_t offset = 0;
        std::uint64_t size = 0;
        Direction direction = Direction::read;
        Time meant;                        ///< When it was to be issued.
        std::optional<Duration> deadline;  ///< From then.
        unsigned cost = 1;
        Tally* tally = nullptr;
        Slots* slots = nullptr;  ///< Released when it ends.
    };

    /// What is read or written does not matter, so all requests share one buffer.
    AsyncDisk(const std::filesystem::path& device, bool writes, std::size_t largest);
    ~AsyncDisk();

    std::uint64_t capacity() const { return capacity_; }

    /// Bytes that arrive after this count towards no rate.
    void set_end(Time end) { end_ = end; }

    /// Blocks while the kernel has no tag for it.
    void submit(const Request& request);

    void drain();

private:
    void reap(const std::stop_token& stop);

    Descriptor descriptor_;
    std::uint64_t capacity_;
    char* buffer_;
    io_context_t context_ = nullptr;
    std::atomic<Time> end_;
    std::atomic<unsigned> outstanding_ = 0;
    std::jthread reaper_;
};

}  // namespace rondo::load
