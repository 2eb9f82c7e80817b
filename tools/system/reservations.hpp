// SPDX-License-Identifier: GPL-2.0
// The reservations that the kernel holds on one disk.
#pragma once

#include "common/units.hpp"
#include "system/disk.hpp"

namespace rondo {

struct Owner {
    enum class Kind { process, cgroup };

    Kind kind = Kind::process;
    std::uint64_t number = 0;  ///< A process id, or a cgroup's inode number.

    bool operator==(const Owner&) const = default;
};

/// The kernel's limits on a reservation.
constexpr ByteRate least_reserved_rate = bytes_per_second(1000);
constexpr ByteRate most_reserved_rate = mebibytes(16 * 1024) / seconds(1);
constexpr unsigned most_cost = 10000;
constexpr Duration longest_burst = seconds(600);
constexpr std::size_t most_reservations = 4096;

struct Reservation {
    Owner owner;
    bool write = false;
    ByteRate rate;
    unsigned streams = 1;  ///< That share the rate.
    unsigned cost = 1;
    Duration burst;          ///< Zero for the kernel's default.
    bool transient = false;  ///< It ends when its cgroup has no process left.
    bool fail_hopeless = false;

    /// Its directory's, such as pid-12-read.
    std::string name() const;

    bool operator==(const Reservation&) const = default;
};

/// Throws BadInput for terms that the kernel would refuse on any disk.
void check_terms(const Reservation& terms);

std::vector<Reservation> list_reservations(const Disk& disk);
std::optional<Reservation> find_reservation(const Disk& disk, const std::string& name);

/// Makes it or changes its terms. False if the disk has no room. Throws for any other refusal.
bool book(const Disk& disk, const Reservation& terms);

/// False if there was none of that name.
bool unbook(const Disk& disk, const std::string& name);

/// The kernel's account of a round.
struct Room {
    Duration round;
    Duration budget;  ///< What reservations may take of each round.
    Duration taken;
    Duration access;  ///< What each stream takes beside its transfer.
    ByteRate disk_rate;

    Duration price(const Reservation& terms) const {
        return access * terms.streams + terms.rate * round / disk_rate;
    }
    /// The highest rate that fits in `time`, if so many streams share it.
    ByteRate rate_in(Duration time, unsigned streams = 1) const;
};

Room room_on(const Disk& disk);

/// Throws Failure, with the remedy, unless Rondo schedules the disk and this process may reserve on it.
void require_reservable(const Disk& disk);

}  // namespace rondo
