// SPDX-License-Identifier: GPL-2.0
// A snapshot of all that enabling Rondo changes on a disk, and its copy in /run/rondo.
#pragma once

#include "common/descriptor.hpp"
#include "system/disk.hpp"

namespace rondo {

struct QueueState {
    std::string scheduler;
    Attributes queue;     ///< nr_requests, read_ahead_kb and wbt_lat_usec, where the disk has them.
    Attributes tunables;  ///< The scheduler's own.

    bool operator==(const QueueState&) const = default;
};

QueueState capture_state(const Disk& disk);

/// Puts back as much as the kernel takes, and returns a description of each value that it refused.
std::vector<std::string> restore_state(const Disk& disk, const QueueState& state);

/// Nothing, if the state was saved for an earlier disk of the same name.
std::optional<QueueState> saved_state(const Disk& disk);
void save_state(const Disk& disk, const QueueState& state);
void forget_state(const Disk& disk);

/// Keeps other rondoctl processes from changing queues until it is closed.
Descriptor lock_states(const System& system);

}  // namespace rondo
