// SPDX-License-Identifier: GPL-2.0
// Whether a player could have played from a flow's reads, though nobody has said its rate or its buffer.
//
// A player stops asking when its buffer is full. So its rate is what it reads between the first and the last
// of its pauses, and its buffer is at least what it read beyond that rate before the first. While it waits
// for the disk without a pause and gets less than its rate, that buffer drains. A reader that never pauses
// is a copy, or a player that never got ahead; only how little it gets tells them apart.
#pragma once

#include <optional>
#include <vector>

#include "common/units.hpp"

namespace rondo::watch {

constexpr Duration slot_length = milliseconds(500);

/// What a flow did in one such time.
struct Slot {
    Bytes read;
    Duration waited;  ///< With at least one read outstanding.

    bool is_pressed() const { return waited >= slot_length * 0.8; }
    bool is_calm() const { return waited < slot_length * 0.5; }
};

/// In order of harm.
enum class Fate { fed, doubtful, starved };

struct Playback {
    Fate fate = Fate::fed;
    bool paced = false;  ///< It has paused, so `rate` is what it wants. Otherwise that is what it got.
    ByteRate rate{};
    Duration buffer{};
    Duration behind{};       ///< At the end.
    Duration most_behind{};  ///< If it is not paced, how long it waited.
};

/// Nothing, if the flow is too short to tell or too fast for a stream. `earlier` is for the slots before.
std::optional<Playback> judge_playback(const std::vector<Slot>& slots,
                                       const std::optional<Playback>& earlier = {});

}  // namespace rondo::watch
