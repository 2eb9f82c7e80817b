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

Drive::Drive(const Mechanism& mechanism)
    : arms_(mechanism.profile().actuators, Arm{mechanism}),
      cache_sectors_(sectors_in(profile().write_cache)),
      age_limit_(profile().age_limit.whole_nanoseconds()) {}

Extent Drive::extent_of(const Request& request) const {
    return arms_.front().mechanism.extent(request.sector, request.sectors, request.writes());
}

void Drive::submit(Request* request, Nanos now) {
    const Command command{extent_of(*request), now, request};
    if (request->writes() && cache_sectors_ > 0) {
        awaiting_room_.push_back(command);
    } else {
        queue_.push_back(command);
    }
    keep_working(now);
}

Nanos Drive::next_event() const {
    Nanos next = on_bus_.empty() ? never : on_bus_.front().time;
    for (const Arm& arm : arms_) {
        next = std::min(next, arm.active.time);
    }
    return next;
}

void Drive::advance(Nanos now, std::vector<Request*>& done) {
    for (; !on_bus_.empty() && on_bus_.front().time <= now; on_bus_.pop_front()) {
        done.push_back(on_bus_.front().request);
    }
    bool freed = false;
    for (auto& [mechanism, active] : arms_) {
        if (active.time > now) {
            continue;
        }
        if (active.request != nullptr) {
            done.push_back(active.request);
        } else {
            dirty_sectors_ -= active.extent.sectors;
        }
        active.time = never;
        freed = true;
    }
    if (freed) {
        keep_working(now);
    }
}

Nanos Drive::estimate(const Request& request, Nanos now) const {
    const Extent extent = extent_of(request);
    if (extent.write && dirty_sectors_ + extent.sectors <= cache_sectors_) {
        return bus_time(extent);
    }
    return arms_[extent.arm].mechanism.reach(extent, now) + extent.end - extent.start;
}

Nanos Drive::busy_time(Nanos now) const {
    Nanos busy = busy_time_;
    for (const Arm& arm : arms_) {
        busy -= arm.active.time == never ? 0 : arm.active.time - now;
    }
    return busy / arms();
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
        const bool extends = last != nullptr && last->arm == write.arm &&
                             last->sector + last->sectors == write.sector &&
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

bool Drive::may_flush() const {
    return !queue_.empty() && queue_.front().flushes() && dirty_sectors_ == 0;
}

std::optional<Drive::Command> Drive::take_next(std::size_t arm, Nanos now) {
    Commands* source = nullptr;
    Commands::iterator chosen;
    Nanos soonest = never;
    const auto consider = [&](Commands& commands) {
        for (auto command = commands.begin(); command != commands.end() && !command->flushes(); ++command) {
            if (command->extent.arm != arm) {
                continue;
            }
            const bool too_old = &commands == &queue_ && age_limit_ > 0 && now - command->time >= age_limit_;
            const Nanos reach = too_old ? -1 : arms_[arm].mechanism.reach(command->extent, now);
            if (reach < soonest) {
                soonest = reach;
                source = &commands;
                chosen = command;
            }
        }
    };
    consider(queue_);
    if (soonest == never || !awaiting_room_.empty() || aged(dirty_, now)) {
        consider(dirty_);
    }
    if (source == nullptr && may_flush()) {
        source = &queue_;
        chosen = queue_.begin();
    }
    if (source == nullptr) {
        return std::nullopt;
    }
    const Command command = *chosen;
    source->erase(chosen);
    return command;
}

void Drive::keep_working(Nanos now) {
    cache_writes(now);
    for (std::size_t arm = 0; arm < arms_.size(); ++arm) {
        auto& [mechanism, active] = arms_[arm];
        const auto next = active.time == never ? take_next(arm, now) : std::nullopt;
        if (!next) {
            continue;
        }
        active = *next;
        if (active.flushes()) {
            active.time = now + profile().flush.whole_nanoseconds();
        } else {
            const Nanos passed = mechanism.access(active.extent, now);
            active.time = passed > now ? passed : now + bus_time(active.extent);
        }
        busy_time_ += active.time - now;
    }
}

}  // namespace rondo::sim
