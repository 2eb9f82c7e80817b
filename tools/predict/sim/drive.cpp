// SPDX-License-Identifier: GPL-2.0
// Chooses the drive's next command, and keeps its write cache.
#include "predict/sim/drive.hpp"

#include <algorithm>

namespace rondo::sim {
namespace {

/// These three are the emulated disk's too: SATA's 6 Gbit/s, and the cache's table of extents.
constexpr Nanos bus_time_per_sector = 930;
constexpr std::size_t cache_extents = 96;
constexpr std::uint64_t longest_cached_extent = RONDO_MIB;

Nanos bus_time(const Extent& extent) {
    return static_cast<Nanos>(extent.sectors) * bus_time_per_sector;
}

}  // namespace

Drive::Drive(Mechanism mechanism)
    : mechanism_(std::move(mechanism)),
      cache_sectors_(sectors_in(mechanism_.profile().write_cache)),
      age_limit_(mechanism_.profile().age_limit.whole_nanoseconds()) {}

void Drive::submit(Request* request, Nanos now) {
    const Command command{mechanism_.extent(request->sector, request->sectors, request->writes()), now,
                          request};
    if (request->writes() && cache_sectors_ > 0) {
        awaiting_room_.push_back(command);
    } else {
        queue_.push_back(command);
    }
    keep_working(now);
}

Nanos Drive::next_event() const {
    return on_bus_.empty() ? active_.time : std::min(active_.time, on_bus_.front().time);
}

void Drive::advance(Nanos now, std::vector<Request*>& done) {
    for (; !on_bus_.empty() && on_bus_.front().time <= now; on_bus_.pop_front()) {
        done.push_back(on_bus_.front().request);
    }
    if (active_.time > now) {
        return;
    }
    if (active_.request != nullptr) {
        done.push_back(active_.request);
    } else {
        dirty_sectors_ -= active_.extent.sectors;
    }
    active_.time = never;
    keep_working(now);
}

Nanos Drive::estimate(const Request& request, Nanos now) const {
    const Extent extent = mechanism_.extent(request.sector, request.sectors, request.writes());
    if (extent.write && dirty_sectors_ + extent.sectors <= cache_sectors_) {
        return bus_time(extent);
    }
    return mechanism_.reach(extent, now) + extent.end - extent.start;
}

Nanos Drive::busy_time(Nanos now) const {
    return busy_time_ - (active_.time == never ? 0 : active_.time - now);
}

bool Drive::aged(const Commands& commands, Nanos now) const {
    return age_limit_ > 0 && !commands.empty() && now - commands.front().time >= age_limit_;
}

void Drive::cache_writes(Nanos now) {
    if (awaiting_room_.empty() || std::ranges::any_of(queue_, &Command::flushes)) {
        return;
    }
    for (; !awaiting_room_.empty(); awaiting_room_.pop_front()) {
        const Extent& write = awaiting_room_.front().extent;
        Extent* last = dirty_.empty() ? nullptr : &dirty_.back().extent;
        const bool extends = last != nullptr && last->sector + last->sectors == write.sector &&
                             last->sectors < longest_cached_extent;
        if ((dirty_sectors_ > 0 && dirty_sectors_ + write.sectors > cache_sectors_) ||
            (!extends && dirty_.size() >= cache_extents)) {
            return;
        }
        if (extends) {
            last->sectors += write.sectors;
            last->end = write.end;
        } else {
            dirty_.push_back({write, now, nullptr});
        }
        dirty_sectors_ += write.sectors;
        const Nanos bus_free = on_bus_.empty() ? now : on_bus_.back().time;
        on_bus_.push_back({write, bus_free + bus_time(write), awaiting_room_.front().request});
    }
}

Drive::Command Drive::take_next(Nanos now) {
    // Unless another is nearer: the oldest command, which may be a flush with nothing left before it.
    Commands* source = &queue_;
    auto chosen = queue_.begin();
    Nanos soonest = never;
    const auto consider = [&](Commands& commands) {
        for (auto command = commands.begin(); command != commands.end() && !command->flushes(); ++command) {
            const Nanos reach = mechanism_.reach(command->extent, now);
            if (reach < soonest) {
                soonest = reach;
                source = &commands;
                chosen = command;
            }
        }
    };
    const bool has_choice = queue_.size() > 1 || !dirty_.empty();
    if (has_choice && (!aged(queue_, now) || queue_.front().flushes())) {
        consider(queue_);
        if (soonest == never || !awaiting_room_.empty() || aged(dirty_, now)) {
            consider(dirty_);
        }
    }
    const Command command = *chosen;
    source->erase(chosen);
    return command;
}

void Drive::keep_working(Nanos now) {
    cache_writes(now);
    if (active_.time != never || (queue_.empty() && dirty_.empty())) {
        return;
    }
    active_ = take_next(now);
    if (active_.flushes()) {
        active_.time = now + mechanism_.profile().flush.whole_nanoseconds();
    } else {
        const Nanos passed = mechanism_.access(active_.extent, now);
        active_.time = passed > now ? passed : now + bus_time(active_.extent);
    }
    busy_time_ += active_.time - now;
}

}  // namespace rondo::sim
