// SPDX-License-Identifier: GPL-2.0
// Puts Rondo on disks and takes it off again.
#pragma once

#include <utility>

#include "system/queue_state.hpp"

namespace rondo {

/// Scheduler tags. With fewer, streams wait for a tag where the scheduler cannot see them.
constexpr std::uint64_t least_requests = 256;
/// The kernel's MAX_SCHED_RQ. A queue without a scheduler can show more.
constexpr std::uint64_t most_requests = 2048;
/// A player that reads through the page cache gets its large requests from read-ahead alone.
constexpr std::uint64_t least_read_ahead_kb = 2048;

/// Names of files in queue/iosched/ with their values, in the order to write them.
using SettingList = std::vector<std::pair<std::string, std::string>>;

/// What the queue's settings are raised to.
struct QueueNeeds {
    std::uint64_t requests = least_requests;
    std::uint64_t read_ahead_kb = least_read_ahead_kb;
};

/// Throws Failure, with the remedy, unless this process can put Rondo on the disk.
void require_supported(const Disk& disk);

/// What `disable` would put back, given the disk's state and its saved one.
QueueState state_to_return_to(const Disk& disk, const QueueState& now,
                              const std::optional<QueueState>& saved);

/// Loads the module if need be, selects it on every disk and applies `settings`. It raises the
/// read-ahead of the layers above them too. If it throws, every disk is as it was.
void enable_rondo(const std::vector<Disk>& disks, const SettingList& settings, const QueueNeeds& needs = {});

/// For a disk that was enabled earlier. An array may have been started on it since, and the kernel may reset
/// read-ahead when it looks at a device again.
void renew_layers(const Disk& disk);

enum class Disabled {
    restored,    ///< All is as it was before `enable`.
    to_default,  ///< Rondo had been selected by hand, so the kernel's default took its place.
    replaced,    ///< Another tool had chosen a scheduler since. It stays; read-ahead was put back.
    was_not_enabled,
};

Disabled disable_rondo(const Disk& disk);

}  // namespace rondo
