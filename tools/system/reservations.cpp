// SPDX-License-Identifier: GPL-2.0
// Reads queue/iosched/reservations/, and writes to reserve and release.
#include "system/reservations.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/error.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"

namespace rondo {
namespace {

const char* owner_word(const Owner& owner) {
    return owner.kind == Owner::Kind::process ? "pid" : "cgroup";
}

[[noreturn]] void refuse_booking(const Disk& disk, std::error_code error) {
    if (error == std::errc::operation_not_permitted || error == std::errc::permission_denied) {
        throw Failure("only root may change reservations: run it again with sudo");
    }
    throw Failure(
        fmt::format("the kernel refused to change the reservations of {} ({}): see whether Rondo "
                    "still schedules it, with `rondoctl status`",
                    disk.name(), error.message()));
}

}  // namespace

std::string Reservation::name() const {
    return fmt::format("{}-{}-{}", owner_word(owner), owner.number, write ? "write" : "read");
}

void check_terms(const Reservation& terms) {
    if (terms.rate < least_reserved_rate || terms.rate > most_reserved_rate) {
        throw BadInput(
            fmt::format("cannot reserve {}: give a rate from 1 kB/s to 16 GiB/s", to_text(terms.rate)));
    }
    if (terms.streams < 1 || terms.streams > most_reservations) {
        throw BadInput(fmt::format("{} streams cannot share a reservation: give 1 to {}", terms.streams,
                                   most_reservations));
    }
    if (terms.cost < 1 || terms.cost > most_cost) {
        throw BadInput(fmt::format("a cost of {} is out of range: give 1 to {}", terms.cost, most_cost));
    }
    if (terms.burst > longest_burst) {
        throw BadInput(fmt::format("a burst of {} is too long: give at most 10 min", to_text(terms.burst)));
    }
    if (terms.write && terms.fail_hopeless) {
        throw BadInput("writes are never failed: ask for hopeless requests to fail only when reading");
    }
}

std::optional<Reservation> find_reservation(const Disk& disk, const std::string& name) {
    const auto number = [&](const char* file) {
        return disk.number("iosched/reservations/" + name + "/" + file);
    };
    const auto parts = split(name, '-');
    if (parts.size() != 3) {
        return std::nullopt;
    }
    const Reservation terms{
        .owner = {parts[0] == "pid" ? Owner::Kind::process : Owner::Kind::cgroup, parse_count(parts[1])},
        .write = parts[2] == "write",
        .rate = bytes_per_second(static_cast<double>(number("rate"))),
        .streams = static_cast<unsigned>(number("streams")),
        .cost = static_cast<unsigned>(number("cost")),
        .burst = milliseconds(static_cast<double>(number("burst_ms"))),
        .transient = number("transient") != 0,
        .fail_hopeless = number("fail_hopeless") != 0};
    // It may have ended while we were reading.
    return terms.rate > ByteRate() && number("rate") != 0 ? std::optional(terms) : std::nullopt;
}

std::vector<Reservation> list_reservations(const Disk& disk) {
    std::vector<Reservation> all;
    for (const std::string& name : disk.system().list(disk.directory() / "queue/iosched/reservations")) {
        if (const auto terms = find_reservation(disk, name)) {
            all.push_back(*terms);
        }
    }
    return all;
}

bool book(const Disk& disk, const Reservation& terms) {
    const std::error_code error = disk.set(
        "iosched/reserve",
        fmt::format(
            "{}={} rate={:.0f} streams={} write={:d} cost={} burst_ms={} transient={:d} fail_hopeless={:d}",
            owner_word(terms.owner), terms.owner.number, terms.rate.bytes_per_second(), terms.streams,
            terms.write, terms.cost, terms.burst.whole_microseconds() / 1000, terms.transient,
            terms.fail_hopeless));
    if (error == std::errc::no_such_process) {
        throw BadInput(
            terms.owner.kind == Owner::Kind::process
                ? fmt::format("there is no process {}: give the id of a running process, not of a thread",
                              terms.owner.number)
                : "the cgroup has gone: start its service first");
    }
    if (error && error != std::errc::no_space_on_device) {
        refuse_booking(disk, error);
    }
    return !error;
}

bool unbook(const Disk& disk, const std::string& name) {
    const std::error_code error = disk.set("iosched/release", name);
    if (error && error != std::errc::no_such_file_or_directory) {
        refuse_booking(disk, error);
    }
    return !error;
}

ByteRate Room::rate_in(Duration time, unsigned streams) const {
    return disk_rate * std::max((time - access * streams) / round, 0.0);
}

Room room_on(const Disk& disk) {
    const auto value = [&](const std::string& file) {
        return static_cast<double>(disk.number("iosched/" + file));
    };
    const auto term = [&](const std::string& file) {
        // A module of the first release, which may still be loaded, has only the last two.
        for (const char* source : {"reserve_", "admit_"}) {
            if (value(source + file) != 0) {
                return value(source + file);
            }
        }
        return value("learned_" + file);
    };
    return {.round = microseconds(value("round_us")),
            .budget = microseconds(value("reservable_us")),
            .taken = microseconds(value("reserved_us")),
            .access = microseconds(term("access_us")),
            .disk_rate = kibibytes(term("rate_kib")) / seconds(1)};
}

void require_reservable(const Disk& disk) {
    if (disk.scheduler() != scheduler_name) {
        throw Failure(
            fmt::format("{0} is scheduled by {1}, which keeps no reservations: run `rondoctl enable {0}`",
                        disk.name(), disk.scheduler()));
    }
    if (disk.system().check_writable(disk.directory() / "queue/iosched/reserve")) {
        throw Failure("only root may change reservations, and only where /sys is writable: run it with sudo");
    }
}

}  // namespace rondo
