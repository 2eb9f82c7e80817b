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
#include "system/layers.hpp"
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
    const std::uint64_t others = count - (change.before ? 1 : 0);
    const Duration taken =
        others == 0 ? Duration() : room.taken - (change.before ? room.price(*change.before) : Duration());
    const unsigned streams = change.terms.streams;
    const ByteRate left = room.rate_in(room.budget - taken, streams) / change.member.share;
    const std::string use = others == 0
                                ? fmt::format("streams may have {} of each round", to_text(room.budget))
                                : fmt::format("{} {} {} of the {} that streams may have in each round",
                                              others, others == 1 ? "reservation takes" : "reservations take",
                                              to_text(taken), to_text(room.budget));
    const bool for_good = room.price(change.terms) > room.budget;
    if (left < least_reserved_rate) {
        return {fmt::format("{} has no room for {} at any rate: seeking alone would take {}, and {}",
                            disk.name(), streams == 1 ? "another stream" : fmt::format("{} streams", streams),
                            to_text(room.access * streams), use),
                for_good};
    }
    return {fmt::format("{} has no room for {}: {}{} is {}, as {}", disk.name(), to_text(asked),
                        to_text(left) == to_text(asked) ? "a little under " : "", to_text(left),
                        others == 0 ? "the most that fits" : "left", use),
            for_good};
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

void require_admissible(const Layout& layout, const Reservation& terms) {
    check_terms(terms);
    for (const Member& member : layout.members) {
        require_reservable(member.disk);
    }
    // It covers its owner's reads of the whole disk, by whatever path the disk was named.
    for (const Member& member : terms.fail_hopeless ? layout.members : std::vector<Member>()) {
        if (const auto layer = layer_that_minds_errors(member.disk)) {
            throw Failure(
                fmt::format("{} is part of {}, which may take a failed read for a bad disk or bad data, and "
                            "throw the disk out: leave out --fail-hopeless, and late reads are served late",
                            member.disk.name(), *layer));
        }
    }
}

void admit(const Layout& layout, const Reservation& terms, const Patience& patience) {
    require_admissible(layout, terms);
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
