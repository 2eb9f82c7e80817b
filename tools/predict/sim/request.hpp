// SPDX-License-Identifier: GPL-2.0
// What moves through the simulator: a client's ask, and the block requests that it is cut into.
#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "common/units.hpp"
#include "core/rondo.h"

namespace rondo::sim {

/// Simulated time, in the core's unit.
using Nanos = std::int64_t;
constexpr Nanos never = RONDO_NEVER;

constexpr std::uint64_t sector_bytes = 1U << RONDO_SECTOR_SHIFT;

inline std::uint64_t sectors_in(Bytes size) {
    return (size.whole_bytes() + sector_bytes - 1) / sector_bytes;
}

class Source;

/// One read or write call. It is done when all its requests are.
struct Ask {
    Source* source = nullptr;
    unsigned client = 0;  ///< Which of the source's clients asks.
    std::size_t group = 0;
    std::uint64_t sector = 0;
    std::uint64_t sectors = 0;  ///< Zero flushes the drive's cache.
    std::uint32_t flags = 0;    ///< Of enum rondo_flag.
    unsigned level = 0;
    Nanos due = never;
    std::uint32_t thread = 0;  ///< Zero gives each client a thread and a family of its own.
    std::uint32_t family = 0;
    rondo_reservation* reservation = nullptr;

    // Kept by the engine.
    Nanos asked = 0;
    unsigned parts_left = 0;
    bool dropped = false;
};

struct Request : rondo_request {
    Ask* ask;
    Request* merged;  ///< The next request that travels inside this one.
    rondo_claimant tag;

    bool writes() const { return (flags & RONDO_WRITE) != 0; }
};

/// Objects with stable addresses, reused so that memory follows the backlog and not the run's length.
template <class T>
class Pool {
public:
    T* take(const T& value) {
        if (free_.empty()) {
            return &all_.emplace_back(value);
        }
        T* item = free_.back();
        free_.pop_back();
        *item = value;
        return item;
    }
    void give_back(T* item) { free_.push_back(item); }
    std::size_t in_use() const { return all_.size() - free_.size(); }
    std::size_t most_in_use() const { return all_.size(); }

private:
    std::deque<T> all_;
    std::vector<T*> free_;
};

}  // namespace rondo::sim
