// SPDX-License-Identifier: GPL-2.0
// The shipped disks, and a kernel that keeps reservations.
#pragma once

#include <fmt/format.h>

#include "calibrate/calibrate.hpp"
#include "common/quantity.hpp"
#include "core/rondo.h"
#include "support/fake_kernel.hpp"
#include "system/reservations.hpp"

namespace rondo::test {

using testing::HasSubstr;

inline std::string shipped(const std::string& name) {
    return RONDO_ROOT "/tables/" + name;
}

inline const std::vector<std::string> emulated_disks{"hdd-8tb",  "hdd-5400", "hdd-no-ncq",
                                                     "hdd-ahci", "hdd-usb",  "hdd-dual"};

inline Profile shipped_disk(const std::string& name) {
    return load_profile(shipped("disks/" + name + ".toml"));
}

/// Has all of Rondo's settings, and admits by the module's own formula.
class ReservingKernel : public FakeKernel {
public:
    std::error_code write(const std::filesystem::path& file, const std::string& value) override {
        if (!file.string().starts_with("/sys/class/block/")) {
            return System::write(file, value);  // NOLINT(bugprone-parent-virtual-call): a plain file
        }
        const Disk disk(*this, *std::next(file.begin(), 4));
        std::error_code error;
        if (file.filename() == "reserve") {
            error = reserve(disk, value);
        } else if (file.filename() == "release") {
            std::filesystem::remove_all(locate(disk.directory() / "queue/iosched/reservations" / value));
        } else {
            error = FakeKernel::write(file, value);
        }
        if (file.filename() == "scheduler" && value == scheduler_name && !error) {
            for (const rondo_setting& setting : rondo_setting_table) {
                put(disk.name(), std::string("queue/iosched/") + setting.name,
                    setting.words != nullptr ? setting.words[setting.preset]
                                             : std::to_string(setting.preset));
            }
            put_counter(disk.name(), "learned_access_us", "10000");
            put_counter(disk.name(), "learned_rate_kib", "102400");
        }
        if (disk.scheduler() == scheduler_name) {
            const auto all = list_reservations(disk);
            count(disk, "reserved_us", (taken_ns(disk, all) + 999) / 1000);
            count(disk, "reservable_us", rondo_reservable_ns(core_.get()) / 1000);
            count(disk, "reservation_count", static_cast<std::int64_t>(all.size()));
        }
        return error;
    }

    void count(const Disk& disk, const std::string& counter, std::int64_t value) const {
        std::filesystem::remove(locate(disk.directory() / "queue/iosched" / counter));
        put_counter(disk.name(), counter, std::to_string(value));
    }

private:
    std::int64_t taken_ns(const Disk& disk, const std::vector<Reservation>& all) {
        const Room room = room_on(disk);
        core_->wanted.round_us = disk.number("iosched/round_us");
        core_->wanted.admit_budget_us = disk.number("iosched/admit_budget_us");
        core_->wanted.admit_access_us = room.access.whole_microseconds();
        core_->wanted.admit_rate_kib = std::lround(room.disk_rate.bytes_per_second() / 1024);
        unsigned streams = 0;
        ByteRate rate;
        for (const Reservation& terms : all) {
            streams += terms.streams;
            rate += terms.rate;
        }
        return rondo_reserved_ns(core_.get(), streams, (rate * seconds(1)).whole_bytes());
    }

    std::error_code reserve(const Disk& disk, const std::string& line) {
        Attributes words;
        for (const std::string_view word : split_words(line)) {
            words[std::string(split(word, '=')[0])] = split(word, '=')[1];
        }
        const std::string owner = words.contains("pid") ? "pid" : "cgroup";
        const std::string name =
            fmt::format("{}-{}-{}", owner, words[owner], words["write"] == "1" ? "write" : "read");
        Reservation terms;
        terms.rate = bytes_per_second(parse_number(words["rate"]));
        terms.streams = parse_count(words["streams"]);
        auto all = list_reservations(disk);
        const std::int64_t before = taken_ns(disk, all);
        std::erase_if(all, [&](const Reservation& other) { return other.name() == name; });
        all.push_back(terms);
        if (const std::int64_t after = taken_ns(disk, all);
            after > before && after > rondo_reservable_ns(core_.get())) {
            return std::make_error_code(std::errc::no_space_on_device);
        }
        for (const auto& [key, value] : words) {
            put(disk.name(), fmt::format("queue/iosched/reservations/{}/{}", name, key), value);
        }
        return {};
    }

    std::unique_ptr<rondo_sched> core_ = std::make_unique<rondo_sched>();
};

inline Reservation stream_of(std::uint64_t pid, double mebibytes_a_second, unsigned cost = 1) {
    Reservation terms;
    terms.owner.number = pid;
    terms.rate = mebibytes(mebibytes_a_second) / seconds(1);
    terms.cost = cost;
    return terms;
}

}  // namespace rondo::test
