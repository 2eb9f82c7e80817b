// SPDX-License-Identifier: GPL-2.0
// Revokes reservations, or lowers and restores their rates.
#include "enforce/daemon/overload.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "common/error.hpp"
#include "common/quantity.hpp"
#include "common/text_file.hpp"
#include "system/queue_state.hpp"

namespace rondo {
namespace {

/// Rates move in steps, so that they do not change with every stream that comes or goes.
constexpr double degrade_step = 0.05;
constexpr double least_degraded = 0.25;

struct Holder {
    Reservation terms;
    ByteRate asked;
};

std::filesystem::path degraded_file(const Disk& disk) {
    return "/run/rondo/degraded-" + disk.name();
}

/// A line holds a name, the rate asked for, and the rates before and after the latest change. A reservation
/// with neither of those has been changed by its owner since.
std::vector<Holder> holders_on(const Disk& disk) {
    std::vector<Holder> holders;
    for (const Reservation& terms : list_reservations(disk)) {
        holders.push_back({terms, terms.rate});
    }
    std::istringstream lines(disk.system().read(degraded_file(disk)).value_or(""));
    std::string name;
    for (double asked = 0, before = 0, after = 0; lines >> name >> asked >> before >> after;) {
        for (Holder& holder : holders) {
            const double rate = holder.terms.rate.bytes_per_second();
            if ((rate == before || rate == after) && holder.terms.name() == name) {
                holder.asked = bytes_per_second(asked);
            }
        }
    }
    return holders;
}

double affordable_share(const std::vector<Holder>& holders, const Room& room) {
    Duration left = room.budget - microseconds(10);  // The kernel rounds up.
    Duration wanted;
    for (const Holder& holder : holders) {
        left -= room.access * holder.terms.streams;
        wanted += holder.asked * room.round / room.disk_rate;
    }
    return left >= wanted ? 1
                          : std::max(std::floor(left / wanted / degrade_step) * degrade_step, least_degraded);
}

void scale_rates(const Disk& disk, const std::vector<Holder>& holders, double share, const EventLog& log) {
    std::vector<Reservation> changes;
    std::string record;
    for (const auto& [terms, asked] : holders) {
        Reservation changed = terms;
        changed.rate =
            std::max(bytes_per_second(std::floor(asked.bytes_per_second() * share)), least_reserved_rate);
        if (changed.rate != terms.rate) {
            // Those that fall make room for those that rise.
            changes.insert(changed.rate < terms.rate ? changes.begin() : changes.end(), changed);
        }
        record += fmt::format("{} {:.0f} {:.0f} {:.0f}\n", terms.name(), asked.bytes_per_second(),
                              terms.rate.bytes_per_second(), changed.rate.bytes_per_second());
    }
    const auto file = disk.system().locate(degraded_file(disk));
    if (!changes.empty()) {
        write_file_atomically(file, record);
    }
    std::size_t made = 0;
    for (const Reservation& terms : changes) {
        try {
            made += find_reservation(disk, terms.name()) && book(disk, terms) ? 1 : 0;
        } catch (const BadInput&) {
            continue;  // Its owner has just ended.
        }
    }
    if (share == 1 && made == changes.size()) {
        std::filesystem::remove(file);
    }
    if (made > 0) {
        log({share == 1 ? "restored" : "degraded", disk.name(),
             fmt::format("{} reservations now have {} of their rate", made, share_text(share))});
    }
}

/// Among equally cheap ones the largest goes first, so that the fewest go.
void evict_cheapest(const Disk& disk, std::vector<Holder> holders, Room room, const EventLog& log) {
    std::ranges::stable_sort(holders, {}, [&](const Holder& holder) {
        return std::pair(holder.terms.cost, -room.price(holder.terms).seconds());
    });
    for (const auto& [terms, asked] : holders) {
        if (room.taken <= room.budget) {
            return;
        }
        room.taken -= room.price(terms);
        if (unbook(disk, terms.name())) {
            log({"evicted", disk.name(),
                 fmt::format("revoked {} ({}, cost {}); its owner goes on without a guarantee", terms.name(),
                             to_text(terms.rate), terms.cost)});
        }
    }
}

}  // namespace

void relieve_overload(const Disk& disk, Overload choice, const EventLog& log) {
    const bool degraded = disk.system().exists(degraded_file(disk));
    if (const Room room = room_on(disk);
        !degraded && (room.taken <= room.budget || choice == Overload::wait)) {
        return;
    }
    const Descriptor lock = lock_states(disk.system());
    const Room room = room_on(disk);
    const std::vector<Holder> holders = holders_on(disk);
    if (choice == Overload::evict && room.taken > room.budget) {
        evict_cheapest(disk, holders, room, log);
    } else {
        scale_rates(disk, holders, choice == Overload::degrade ? affordable_share(holders, room) : 1, log);
    }
}

}  // namespace rondo
