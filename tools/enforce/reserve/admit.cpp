// SPDX-License-Identifier: GPL-2.0
// The kernel decides for each disk. This adds the order of those who wait, and the undoing across disks.
#include "enforce/reserve/admit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <thread>

#include "common/error.hpp"
#include "common/quantity.hpp"
#include "enforce/reserve/waiting_line.hpp"
#include "system/queue_state.hpp"

namespace rondo {
namespace {

constexpr std::chrono::milliseconds retry_interval(100);

struct Refusal {
    std::string why;
    bool for_good = false;  ///< It would not fit on an empty disk.
};

struct Change {
    Member member;
    Reservation terms;
    std::optional<Reservation> before;

    bool grows() const {
        return !before || terms.rate > before->rate + bytes_per_second(1) || terms.streams > before->streams;
    }
};

Refusal lack_of_room(const Change& change, ByteRate asked) {
    const Disk& disk = change.member.disk;
    const Room room = room_on(disk);
    const std::uint64_t count = disk.number("iosched/reservation_count");
    if (count >= most_reservations && !change.before) {
        return {
            fmt::format("{} has {} reservations, the most that it can, so none is left", disk.name(), count)};
    }
    const Duration own = change.before ? room.price(*change.before) : Duration();
    const ByteRate left =
        room.rate_in(room.budget - room.taken + own, change.terms.streams) / change.member.share;
    return {fmt::format(
                "{} has no room for {}: {} is left, as {} reservations take {} of the {} that streams "
                "may have in each round",
                disk.name(), to_text(asked), to_text(left), count, to_text(room.taken), to_text(room.budget)),
            room.price(change.terms) > room.budget};
}

void undo(const std::vector<Change>& changes, std::size_t made) {
    for (std::size_t i = 0; i < made; ++i) {
        const auto& [member, terms, before] = changes[i];
        if (before) {
            book(member.disk, *before);
        } else {
            unbook(member.disk, terms.name());
        }
    }
}

std::optional<Refusal> try_admission(const Layout& layout, const Reservation& terms,
                                     const WaitingLine& line) {
    std::vector<Change> changes;
    for (const Member& member : layout.members) {
        changes.push_back({member, share_of(terms, member), find_reservation(member.disk, terms.name())});
    }
    if (const std::size_t ahead = line.ahead(); ahead > 0 && std::ranges::any_of(changes, &Change::grows)) {
        for (const Change& change : changes) {
            if (Refusal refusal = lack_of_room(change, terms.rate); refusal.for_good) {
                return refusal;
            }
        }
        return Refusal{fmt::format("what is left on {} is kept for those who wait already, {} in all",
                                   layout.device, ahead)};
    }
    std::size_t made = 0;
    try {
        while (made < changes.size() && book(changes[made].member.disk, changes[made].terms)) {
            ++made;
        }
    } catch (const std::exception&) {
        undo(changes, made);
        throw;
    }
    if (made == changes.size()) {
        return std::nullopt;
    }
    undo(changes, made);
    return lack_of_room(changes[made], terms.rate);
}

}  // namespace

Reservation share_of(Reservation terms, const Member& member) {
    terms.rate = std::clamp(terms.rate * member.share, least_reserved_rate, most_reserved_rate);
    return terms;
}

void admit(const Layout& layout, const Reservation& terms, const Patience& patience) {
    check_terms(terms);
    for (const Member& member : layout.members) {
        require_reservable(member.disk);
    }
    const System& system = layout.members.front().disk.system();
    const auto start = std::chrono::steady_clock::now();
    WaitingLine line(system, layout.members);
    for (;; std::this_thread::sleep_for(retry_interval)) {
        Descriptor lock = lock_states(system);
        const auto refusal = try_admission(layout, terms, line);
        if (!refusal) {
            return;
        }
        if (refusal->for_good) {
            throw NotAdmitted(refusal->why + "; it would not fit on the empty disk either, so ask for less");
        }
        if (!patience.wait) {
            throw NotAdmitted(refusal->why + "; ask for less, or add --wait");
        }
        const std::chrono::duration<double> waited = std::chrono::steady_clock::now() - start;
        if (patience.timeout && seconds(waited.count()) >= *patience.timeout) {
            throw NotAdmitted(fmt::format("{}; gave up after {}", refusal->why, to_text(*patience.timeout)));
        }
        if (!line.joined()) {
            line.join();
            lock = Descriptor();
            if (patience.waiting) {
                patience.waiting(refusal->why);
            }
        }
    }
}

}  // namespace rondo
