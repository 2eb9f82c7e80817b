// SPDX-License-Identifier: GPL-2.0
// How recorders write decides how often they make the disk seek.
#pragma once

#include <optional>

#include "system/reservations.hpp"

namespace rondo {

struct Recording {
    std::optional<Duration> segment;  ///< Each stream is written once in this time, and not in every round.
    bool synced = false;              ///< Each write is followed by fsync or fdatasync.
};

/// Throws BadInput if it cannot describe the streams of `terms`.
void check_recording(const Recording& recording, const Reservation& terms);

/// The kernel allows each booked stream one seek a round. This is how many to book for these recorders,
/// on a drive that holds `depth` requests.
unsigned streams_to_book(const Recording& recording, unsigned recorders, Duration round, unsigned depth);

}  // namespace rondo
