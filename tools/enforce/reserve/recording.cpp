// SPDX-License-Identifier: GPL-2.0
// Turns recorders into the seeks that they need in a round.
#include "enforce/reserve/recording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "common/error.hpp"
#include "common/quantity.hpp"

namespace rondo {
namespace {

constexpr Duration shortest_segment = milliseconds(100);
constexpr Duration longest_segment = seconds(3600);
/// Writeback takes whatever has been dirty for about this long, however long the file will be.
constexpr Duration writeback_interval = seconds(30);

/// A sync writes the data and then the journal, each followed by a flush. In a queue, several share these.
double seeks_of_a_sync(unsigned depth) {
    return depth > 1 ? 2.5 : 4;
}

}  // namespace

void check_recording(const Recording& recording, const Reservation& terms) {
    if ((recording.segment || recording.synced) && !terms.write) {
        throw BadInput(fmt::format("{} says how a recorder writes: add --write, or leave it out",
                                   recording.segment ? "--segment" : "--synced"));
    }
    if (recording.segment &&
        (*recording.segment < shortest_segment || *recording.segment > longest_segment)) {
        throw BadInput(fmt::format("a segment of {} is out of range: give 100 ms to 1 h, as in --segment 10s",
                                   to_text(*recording.segment)));
    }
}

unsigned streams_to_book(const Recording& recording, unsigned recorders, Duration round, unsigned depth) {
    const double writes =
        recorders * (recording.segment ? round / std::min(*recording.segment, writeback_interval) : 1);
    constexpr double rounding_error = 1e-9;
    const double seeks = std::ceil(writes * (recording.synced ? seeks_of_a_sync(depth) : 1) - rounding_error);
    if (seeks > most_reservations) {
        throw BadInput(
            fmt::format("{} such recorders need {:.0f} seeks in each round, and at most {} can be "
                        "reserved: give fewer streams",
                        recorders, seeks, most_reservations));
    }
    return static_cast<unsigned>(seeks);
}

}  // namespace rondo
