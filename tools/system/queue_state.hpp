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

/// Whether it runs Rondo through `enable`, and not only by a write to sysfs.
inline bool is_enabled(const Disk& disk) {
    return disk.runs_rondo() && saved_state(disk);
}

/// Makes a directory of Rondo's own, and those above it, for everyone to read. Throws Failure.
void make_state_directory(const System& system, const std::filesystem::path& directory);

/// Replaces one of Rondo's own files, or removes it if `text` is empty. `status` can then read it without
/// privilege, whatever root's umask is. Throws Failure.
void write_state_file(const System& system, const std::filesystem::path& file, const std::string& text);

/// Throws Failure, with the remedy, if that would fail.
void require_storable(const System& system, const std::filesystem::path& file);

/// Keeps other rondoctl processes from changing queues until it is closed.
Descriptor lock_states(const System& system);

}  // namespace rondo
