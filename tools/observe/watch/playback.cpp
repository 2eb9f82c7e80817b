// SPDX-License-Identifier: GPL-2.0
// Estimates the rate, and replays the buffer.
#include "observe/watch/playback.hpp"

#include <algorithm>
#include <functional>
#include <span>

namespace rondo::watch {
namespace {

/// The highest rates of a Blu-ray's video and of an Ultra HD Blu-ray, and the latter with room for error.
constexpr ByteRate common_film_rate = bytes_per_second(40e6 / 8);
constexpr ByteRate highest_film_rate = bytes_per_second(128e6 / 8);
constexpr ByteRate highest_paced_rate = bytes_per_second(200e6 / 8);

constexpr Duration shortest_pacing = seconds(3);
constexpr Duration shortest_hunger = seconds(4);
constexpr std::ptrdiff_t least_calm_slots = 3;

/// mpv holds a second of a local file. Few players hold less, and a stutter is seen from there on.
constexpr Duration smallest_buffer = seconds(1);
/// Less than this at the start may have been one refill of a player that was under way.
constexpr Duration telling_buffer = seconds(3);
/// Stands in for a buffer that was not seen to fill.
constexpr Duration usual_buffer = seconds(4);

Duration length_of(std::span<const Slot> slots) {
    return slot_length * static_cast<double>(slots.size());
}

Bytes read_in(std::span<const Slot> slots) {
    Bytes sum;
    for (const Slot& slot : slots) {
        sum += slot.read;
    }
    return sum;
}

std::optional<Playback> judge_hunger(const std::vector<Slot>& slots) {
    const Duration pressed =
        slot_length * static_cast<double>(std::ranges::count_if(slots, &Slot::is_pressed));
    if (pressed < shortest_hunger || read_in(slots) / length_of(slots) > highest_film_rate) {
        return std::nullopt;
    }
    const ByteRate got = read_in(slots) / length_of(slots);
    return Playback{
        .fate = got < common_film_rate ? Fate::starved : Fate::doubtful, .rate = got, .most_behind = pressed};
}

Fate fate_at(Duration behind, Duration buffer) {
    if (behind >= (buffer >= telling_buffer ? buffer : usual_buffer) + smallest_buffer) {
        return Fate::starved;
    }
    return behind >= std::max(smallest_buffer, buffer * 0.75) ? Fate::doubtful : Fate::fed;
}

}  // namespace

std::optional<Playback> judge_playback(const std::vector<Slot>& slots,
                                       const std::optional<Playback>& earlier) {
    const auto first = std::ranges::find_if(slots, &Slot::is_calm);
    const auto last = std::find_if(slots.rbegin(), slots.rend(), std::mem_fn(&Slot::is_calm)).base();
    const std::span<const Slot> opening(slots.begin(), first == slots.end() ? first : first + 1);
    const std::span<const Slot> steady(slots.begin() + std::ssize(opening),
                                       std::max(last, slots.begin() + std::ssize(opening)));
    const bool known = earlier && earlier->paced;
    const bool paces = length_of(steady) >= shortest_pacing && read_in(steady) > Bytes() &&
                       std::ranges::count_if(slots, &Slot::is_calm) >= least_calm_slots;
    if (!paces && !known) {
        return judge_hunger(slots);
    }
    Playback playback = known ? *earlier : Playback{.paced = true};
    playback.fate = Fate::fed;
    playback.most_behind = {};
    if (paces) {
        playback.rate = read_in(steady) / length_of(steady);
    }
    if (playback.rate > highest_paced_rate) {
        return std::nullopt;
    }
    for (std::size_t i = 0; i < slots.size(); ++i) {
        if (!known && i == opening.size()) {
            playback.buffer = std::max(read_in(opening) / playback.rate - length_of(opening), Duration());
        }
        const Duration behind = playback.behind + slot_length - slots[i].read / playback.rate;
        playback.behind = slots[i].is_calm() ? Duration() : std::max(behind, Duration());
        playback.most_behind = std::max(playback.most_behind, playback.behind);
        playback.fate = std::max(playback.fate, fate_at(playback.behind, playback.buffer));
    }
    return playback;
}

}  // namespace rondo::watch
