// SPDX-License-Identifier: GPL-2.0
// Judges a disk by its counters.
#include "observe/health/health.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/error.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"
#include "observe/health/failure.hpp"
#include "observe/health/promises.hpp"
#include "system/queue_state.hpp"

namespace rondo {
namespace {

/// A drive that has stalled once tends to do so again, and whoever saw a video freeze needs time to ask.
constexpr Duration stall_memory = seconds(300);
/// Longer than any flush of a healthy drive.
constexpr Duration longest_service = seconds(2);
/// The predictor wanders by less than this on a disk that matches its profile.
constexpr double slow_factor = 1.3;
constexpr double tolerated_late_share = 0.01;
/// Less than this between two looks may be a log file on another disk.
constexpr std::uint64_t telling_bytes = 64 << 10;

double counter_of(const Disk& disk, const std::string& name) {
    return static_cast<double>(disk.number("iosched/" + name));
}

void check_scheduler(Health& health) {
    const Disk& disk = health.disk;
    if (const auto reason = noted_failure(disk)) {
        health.reasons.push_back({Fault::failed, "its configuration could not be applied: " + *reason});
    }
    try {
        if (!health.enabled && saved_state(disk)) {
            health.reasons.push_back(
                {Fault::replaced,
                 fmt::format("Rondo was enabled, and something replaced it with {} (tuned, or "
                             "a udev rule?): stop that and run `rondoctl enable {}`",
                             disk.scheduler(), disk.name())});
        }
    } catch (const Failure& damage) {
        health.reasons.push_back({health.enabled ? Fault::failed : Fault::replaced, damage.what()});
    }
}

void check_stalls(Health& health) {
    const char* remedy = "look at `dmesg` and `smartctl -a`; SMR drives and failing ones do this";
    const Duration busy = milliseconds(counter_of(health.disk, "busy_for_ms"));
    const Duration age = milliseconds(counter_of(health.disk, "stall_age_ms"));
    if (busy > longest_service && counter_of(health.disk, "waking") == 0) {
        health.reasons.push_back(
            {Fault::stalled, fmt::format("the drive is stalled, and has finished nothing for {}: {}",
                                         to_text(busy), remedy)});
    } else if (counter_of(health.disk, "stalls") > 0 && age < stall_memory) {
        health.reasons.push_back(
            {Fault::stalled,
             fmt::format("the drive stalled for over a second, {} ago: {}", to_text(age), remedy)});
    }
}

/// The predictor can trade access time against rate, so only their sum is compared.
void check_speed(Health& health) {
    const auto random_read = [&](const std::string& source) {
        const double rate_kib = counter_of(health.disk, source + "_rate_kib");
        const double access_us = counter_of(health.disk, source + "_access_us");
        return rate_kib > 0 && access_us > 0 ? microseconds(access_us) + seconds(1024 / rate_kib)
                                             : Duration();
    };
    const Duration promised = random_read("profile");
    const Duration learned = random_read("learned");
    if (promised > Duration() && learned > promised * slow_factor) {
        health.reasons.push_back(
            {Fault::slow,
             fmt::format("the disk is slower than its profile, {} for a random 1 MiB against {}: "
                         "check its health, then run `rondoctl calibrate {}` and plan again",
                         to_text(learned), to_text(promised), health.disk.name())});
    }
}

void check_scheduling(Health& health) {
    const Duration reserved = microseconds(counter_of(health.disk, "reserved_us"));
    const Duration budget = microseconds(counter_of(health.disk, "reservable_us"));
    if (reserved > budget) {
        health.reasons.push_back(
            {Fault::overbooked,
             fmt::format("reservations take {} of each round, and only {} is to be had: release some",
                         to_text(reserved), to_text(budget))});
    }
    if (counter_of(health.disk, "fallback") > 0) {
        health.reasons.push_back(
            {Fault::fallback,
             fmt::format("the watchdog found a fault in Rondo, which now serves in order of arrival: report "
                         "it, and run `rondoctl enable {} --policy {}`",
                         health.disk.name(), health.disk.get("iosched/policy").value_or("adaptive"))});
    }
}

void count_streams(Health& health) {
    const Disk& disk = health.disk;
    // The recognised are a part of the continuous, and are read first so that they stay one.
    const std::uint64_t recognised = disk.number("iosched/recognised_requests");
    health.promised_requests = std::max(disk.number("iosched/continuous_requests"), recognised) - recognised;
    health.promised_streams = disk.number("iosched/streams");
    if (disk.get("iosched/recognised_streams")) {
        health.recognised = {disk.number("iosched/recognised_streams"),
                             disk.number("iosched/recognised_starving"),
                             bytes_per_second(counter_of(disk, "recognised_rate"))};
    }
}

/// Selecting Rondo afresh resets its counters.
std::uint64_t growth(std::uint64_t before, std::uint64_t now) {
    return now - std::min(before, now);
}

}  // namespace

Promise Health::guarantee() const {
    if (std::ranges::any_of(reasons, [](const Reason& reason) { return reason.fault != Fault::starving; })) {
        return Promise::broken;
    }
    if (!enabled || (reservations.empty() && promised_streams == 0)) {
        return enabled ? Promise::none : Promise::off;
    }
    return promised_requests == 0 || std::ranges::count(reservations, 0U, &ReservationUse::requests) > 0
               ? Promise::unproven
               : Promise::holds;
}

HealthMonitor::Look HealthMonitor::look_at(const Health& health) {
    const Disk& disk = health.disk;
    Look look{.requests = health.promised_requests,
              .late = disk.number("iosched/continuous_late"),
              .unreserved_bytes = disk.number("iosched/discrete_bytes") + disk.number("iosched/bulk_bytes") +
                                  disk.number("iosched/recognised_bytes"),
              .starving = health.recognised.value_or(RecognisedStreams()).starving,
              .wakeups = disk.number("iosched/wakeups"),
              .waking = disk.number("iosched/waking") != 0,
              .unseen_bytes = {}};
    for (const ReservationUse& use : health.reservations) {
        if (use.requests == 0 && use.terms.owner.kind == Owner::Kind::process) {
            if (const auto moved = bytes_moved_by(disk.system(), use.terms.owner.number, use.terms.write)) {
                look.unseen_bytes[use.terms.name()] = *moved;
            }
        }
    }
    return look;
}

void HealthMonitor::compare(const Look& before, const Look& now, Health& health) {
    for (const ReservationUse& use : health.reservations) {
        const std::string name = use.terms.name();
        if (!before.unseen_bytes.contains(name) || !now.unseen_bytes.contains(name)) {
            continue;
        }
        // A buffered write reaches the disk much later, so the disk need not show it yet.
        const std::uint64_t moved = growth(before.unseen_bytes.at(name), now.unseen_bytes.at(name));
        if (moved >= telling_bytes &&
            (use.terms.write || growth(before.unreserved_bytes, now.unreserved_bytes) >= moved / 2)) {
            health.reasons.push_back(
                {Fault::untagged,
                 fmt::format("the tags of process {} ({}) are not arriving: it {} {}, and nothing came under "
                             "its name. Reserve for its cgroup, which writeback and dm-crypt keep",
                             use.terms.owner.number, in_quotes(use.owner), use.terms.write ? "wrote" : "read",
                             to_text(bytes(static_cast<double>(moved))))});
        }
    }
    // Whoever finds a disk asleep waits for it, under any scheduler.
    if (before.waking || now.waking || now.wakeups != before.wakeups) {
        return;
    }
    if (before.starving > 0 && now.starving > 0) {
        health.reasons.push_back(
            {Fault::starving,
             fmt::format("{} of the {} recognised streams get less than their rate, so viewers may freeze: "
                         "`rondoctl watch {}` shows who has the disk",
                         now.starving,
                         std::max(health.recognised.value_or(RecognisedStreams()).count, now.starving),
                         health.disk.name())});
    }
    const std::uint64_t late = growth(before.late, now.late);
    const std::uint64_t requests = growth(before.requests, now.requests);
    if (late > 1 && static_cast<double>(late) > tolerated_late_share * static_cast<double>(requests)) {
        health.reasons.push_back(
            {Fault::late,
             fmt::format("{} of the streams' last {} requests were late: `rondoctl watch {}` shows why", late,
                         requests, health.disk.name())});
    }
}

std::vector<Health> HealthMonitor::assess(const std::vector<Disk>& disks,
                                          const std::vector<StandingState>& standing) {
    std::vector<Health> all;
    std::map<std::string, Look> looks;
    std::optional<OwnerNames> names;
    for (const Disk& disk : disks) {
        Health& health = all.emplace_back(Health{disk, disk.scheduler() == scheduler_name});
        check_scheduler(health);
        check_standing(health, standing);
        if (!health.enabled) {
            continue;
        }
        check_stalls(health);
        check_speed(health);
        check_scheduling(health);
        check_reservations(health, names ? *names : names.emplace(disk.system()),
                           containers_ ? *containers_ : containers_.emplace(disk.system()));
        count_streams(health);
        const Look& now = looks[disk.name()] = look_at(health);
        if (const auto before = looks_.find(disk.name()); before != looks_.end()) {
            compare(before->second, now, health);
        }
    }
    looks_ = std::move(looks);
    return all;
}

bool HealthMonitor::wants_another_look() const {
    return std::ranges::any_of(looks_, [](const auto& entry) {
        return entry.second.late > 0 || entry.second.starving > 0 || !entry.second.unseen_bytes.empty();
    });
}

}  // namespace rondo
