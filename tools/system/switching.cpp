// SPDX-License-Identifier: GPL-2.0
// The steps of enabling and disabling, and their undoing.
#include "system/switching.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "common/error.hpp"
#include "common/quantity.hpp"
#include "common/tags.hpp"
#include "common/text.hpp"
#include "system/dirty_limit.hpp"
#include "system/module.hpp"
#include "system/queue_state.hpp"
#include "system/read_ahead.hpp"
#include "system/zfs_window.hpp"

namespace rondo {
namespace {

void set_or_fail(const Disk& disk, const std::string& attribute, const std::string& value) {
    if (const std::error_code error = disk.set(attribute, value)) {
        throw Failure(fmt::format("the kernel refused {} = {} for {} ({}): `dmesg` may have its reason",
                                  attribute, printable(value), disk.name(), error.message()));
    }
}

void raise_to(const Disk& disk, const std::string& attribute, std::uint64_t least) {
    if (disk.number(attribute) < least) {
        set_or_fail(disk, attribute, std::to_string(least));
    }
}

void apply_setting(const Disk& disk, const std::string& name, const std::string& value) {
    std::vector<std::string> known;
    for (const auto& setting : disk.settings()) {
        known.push_back(setting.first);
    }
    const std::string file = "iosched/" + known[parse_choice(name, known)];
    if (const std::error_code error = disk.set(file, value)) {
        throw BadInput(
            fmt::format("the scheduler refused {} = {} ({}): give a value within the setting's range",
                        printable(name), in_quotes(value), error.message()));
    }
}

/// From Linux 6.17 a hard disk reads two of its largest requests ahead, whatever the machine's memory. If
/// that is too little for the windows of all viewers, they evict each other before they are used.
std::uint64_t read_ahead_for(const Disk& disk, std::uint64_t now_kb, std::uint64_t least_kb) {
    const auto memory_kb = disk.system().memory_kb();
    const std::uint64_t optimal_kb = disk.number("optimal_io_size") / 1024;
    if (memory_kb && now_kb == 2 * (optimal_kb != 0 ? optimal_kb : disk.number("max_sectors_kb"))) {
        // Two windows for each of 64 viewers then take an eighth of it.
        now_kb = std::min(now_kb, std::bit_ceil(*memory_kb) / 1024);
    }
    return std::max(now_kb, least_kb);
}

std::uint64_t read_ahead_for(const Disk& disk, std::uint64_t least_kb) {
    return read_ahead_for(disk, disk.number("read_ahead_kb"), least_kb);
}

void set_read_ahead(const Disk& disk, std::uint64_t kb) {
    if (disk.number("read_ahead_kb") != kb) {
        set_or_fail(disk, "read_ahead_kb", std::to_string(kb));
    }
}

/// `now`, less the read-ahead that an earlier `enable` set and a change of scheduler left behind.
QueueState without_our_read_ahead(const Disk& disk, QueueState now, const QueueState& saved) {
    const auto original = saved.queue.find("read_ahead_kb");
    if (original != saved.queue.end() &&
        now.queue["read_ahead_kb"] ==
            std::to_string(read_ahead_for(disk, parse_count(original->second), least_read_ahead_kb))) {
        now.queue["read_ahead_kb"] = original->second;
    }
    return now;
}

/// Scattered pages take a segment each, so that may bound a request before its size does.
std::uint64_t tags_for_viewers(const Disk& disk, std::uint64_t ahead_kb) {
    const std::uint64_t largest_kb = std::min(disk.number("max_sectors_kb"), 4 * disk.number("max_segments"));
    return largest_kb == 0 ? 0
                           : tags_for(kibibytes(static_cast<double>(ahead_kb)),
                                      kibibytes(static_cast<double>(largest_kb)));
}

void switch_to_rondo(const Disk& disk, const SettingList& settings, const QueueNeeds& needs) {
    const std::uint64_t ahead_kb = read_ahead_for(disk, needs.read_ahead_kb);
    const std::uint64_t requests =
        std::clamp(std::max(disk.number("nr_requests"), tags_for_viewers(disk, ahead_kb)), needs.requests,
                   most_requests);
    if (disk.scheduler() != scheduler_name) {
        set_or_fail(disk, "scheduler", scheduler_name);
    }
    raise_to(disk, "nr_requests", requests);
    set_read_ahead(disk, ahead_kb);
    for (const auto& [name, value] : settings) {
        apply_setting(disk, name, value);
    }
}

/// These layers would hold reads up where Rondo cannot see them.
void settle_limits_above(System& system) {
    settle_dirty_limits(system);
    settle_zfs_window(system);
}

struct Undo {
    Disk disk;
    QueueState state;
    std::optional<QueueState> saved;
};

/// A disk that cannot be put back keeps its saved state, for `disable` to try again.
void roll_back(const std::vector<Undo>& steps, const std::exception& cause) {
    std::string stuck;
    for (const auto& [disk, state, saved] : steps) {
        if (!restore_state(disk, state).empty()) {
            stuck += " " + disk.name();
        } else if (saved) {
            save_state(disk, *saved);
        } else {
            forget_state(disk);
        }
        restore_read_ahead_above(disk);
        settle_limits_above(disk.system());
    }
    if (!stuck.empty()) {
        throw Failure(
            fmt::format("{}; undoing the change failed too: run `rondoctl disable{}`", cause.what(), stuck));
    }
}

}  // namespace

void require_supported(const Disk& disk) {
    if (!disk.takes_scheduler()) {
        throw Failure(fmt::format("{} takes no I/O scheduler: name a hard disk; `rondoctl status` lists them",
                                  disk.name()));
    }
    if (disk.is_zoned()) {
        throw Failure(
            fmt::format("{} is a zoned disk, whose writes must keep their order, and Rondo reorders: "
                        "leave it on mq-deadline",
                        disk.name()));
    }
    disk.require_writable();
}

QueueState state_to_return_to(const Disk& disk, const QueueState& now,
                              const std::optional<QueueState>& saved) {
    if (now.scheduler != scheduler_name) {
        return saved ? without_our_read_ahead(disk, now, *saved) : now;
    }
    return saved.value_or(
        QueueState{.scheduler = disk.default_scheduler(),
                   .queue = {{"read_ahead_kb", std::to_string(disk.number("read_ahead_kb"))}},
                   .tunables = {}});
}

void enable_rondo(const std::vector<Disk>& disks, const SettingList& settings, const QueueNeeds& needs) {
    if (disks.empty()) {
        return;
    }
    std::ranges::for_each(disks, require_supported);
    const Disk& first = disks.front();
    const Descriptor lock = lock_states(first.system());
    if (!first.offers(scheduler_name)) {
        load_module(first.system());
    }
    std::vector<Undo> steps;
    try {
        for (const Disk& disk : disks) {
            const Undo& undo = steps.emplace_back(Undo{disk, capture_state(disk), saved_state(disk)});
            // Saved first, so that `disable` also recovers from a kill half-way.
            save_state(disk, state_to_return_to(disk, undo.state, undo.saved));
            switch_to_rondo(disk, settings, needs);
        }
        for (const Disk& disk : disks) {
            raise_read_ahead_above(disk, needs.read_ahead_kb);
        }
        settle_limits_above(first.system());
    } catch (const std::exception& error) {
        roll_back(steps, error);
        throw;
    }
}

void renew_layers(const Disk& disk) {
    const Descriptor lock = lock_states(disk.system());
    if (is_enabled(disk)) {
        set_read_ahead(disk, read_ahead_for(disk, least_read_ahead_kb));
        raise_read_ahead_above(disk, least_read_ahead_kb);
        settle_limits_above(disk.system());
    }
}

Disabled disable_rondo(const Disk& disk) {
    if (disk.scheduler() != scheduler_name && !saved_state(disk)) {
        return Disabled::was_not_enabled;
    }
    disk.require_writable();
    const Descriptor lock = lock_states(disk.system());
    const QueueState now = capture_state(disk);
    const auto saved = saved_state(disk);
    const bool same_scheduler = saved && now.scheduler == saved->scheduler;
    const auto refused = restore_state(disk, same_scheduler ? *saved : state_to_return_to(disk, now, saved));
    if (!refused.empty()) {
        throw Failure(
            fmt::format("the kernel refused {} for {}: mend the cause, which `dmesg` may show, and run "
                        "this again",
                        fmt::join(refused, ", "), disk.name()));
    }
    restore_read_ahead_above(disk);
    settle_limits_above(disk.system());
    forget_state(disk);
    if (!saved) {
        return Disabled::to_default;
    }
    return same_scheduler || now.scheduler == scheduler_name ? Disabled::restored : Disabled::replaced;
}

}  // namespace rondo
