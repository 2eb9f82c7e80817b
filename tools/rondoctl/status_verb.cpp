// SPDX-License-Identifier: GPL-2.0
// rondoctl status.
#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <thread>

#include "common/error.hpp"
#include "common/table.hpp"
#include "observe/health/metrics.hpp"
#include "observe/health/promises.hpp"
#include "observe/watch/verdict.hpp"
#include "rondoctl/disk_arguments.hpp"
#include "rondoctl/disk_report.hpp"
#include "rondoctl/verbs.hpp"
#include "system/hard_disks.hpp"
#include "system/module.hpp"

namespace rondo {
namespace {

struct StatusFlags {
    DiskNames disks;
    bool check = false;
    bool metrics = false;
    bool counters = false;
};

std::vector<Health> examine(const System& system, const std::vector<Disk>& disks) {
    HealthMonitor monitor;
    std::vector<Health> first = monitor.assess(disks, standing_states(system));
    if (!monitor.wants_another_look()) {
        return first;
    }
    std::this_thread::sleep_for(std::chrono::seconds(1));
    return monitor.assess(disks, standing_states(system));
}

Json health_json(const Health& health) {
    Json object = disk_json(health.disk);
    object["guarantee"] = promise_names[static_cast<std::size_t>(health.guarantee())];
    object["reasons"] = Json::array();
    for (const Reason& reason : health.reasons) {
        object["reasons"].push_back(
            {{"code", fault_names[static_cast<std::size_t>(reason.fault)]}, {"text", reason.text}});
    }
    object["reservations"] = Json::array();
    for (const ReservationUse& use : health.reservations) {
        object["reservations"].push_back({{"reservation", use.terms.name()},
                                          {"owner", use.owner},
                                          {"container", use.container.empty() ? Json() : Json(use.container)},
                                          {"rate_bytes_per_s", use.terms.rate.bytes_per_second()},
                                          {"cost", use.terms.cost},
                                          {"requests", use.requests},
                                          {"bytes", use.bytes},
                                          {"late", use.late},
                                          {"excess_requests", use.excess}});
    }
    return object;
}

std::string promise_text(const Health& health) {
    const auto unused = std::ranges::find(health.reservations, 0U, &ReservationUse::requests);
    switch (health.guarantee()) {
        case Promise::none:
            return "  nothing is promised, since nothing is reserved\n";
        case Promise::unproven:
            return fmt::format(
                "  guarantee not judged yet: no request of {} has come to this disk\n",
                unused == health.reservations.end() ? "a promised stream" : in_quotes(unused->name()));
        case Promise::holds: {
            const Room room = room_on(health.disk);
            return fmt::format(
                "  guarantee holds: {} of {} promised requests late so far; {} of {} reserved\n",
                health.disk.number("iosched/continuous_late"), health.promised_requests, to_text(room.taken),
                to_text(room.budget));
        }
        default:
            return "";
    }
}

std::string recognised_text(const std::optional<RecognisedStreams>& streams) {
    if (!streams || streams->count == 0) {
        return streams ? "  no stream is recognised just now\n" : "";
    }
    return fmt::format("  {} recognised, at {}{}\n",
                       streams->count == 1 ? "1 stream is" : fmt::format("{} streams are", streams->count),
                       watch::film_rate_text(streams->rate), streams->count == 1 ? "" : " together");
}

std::string guarantee_text(const Health& health) {
    std::string text = recognised_text(health.recognised);
    for (const Reason& reason : health.reasons) {
        text += (reason.fault == Fault::starving ? "  streams STARVING: " : "  guarantee BROKEN: ") +
                reason.text + "\n";
    }
    return text + promise_text(health);
}

std::string reservations_text(const Health& health) {
    Table table({"reservation", "owner", "rate", "cost", "requests", "late", "over rate"});
    for (const ReservationUse& use : health.reservations) {
        table.add({use.terms.name(), use.name(), to_text(use.terms.rate), std::to_string(use.terms.cost),
                   std::to_string(use.requests), std::to_string(use.late), std::to_string(use.excess)});
    }
    return health.reservations.empty() ? "" : "\n" + table.text();
}

void run_status(const StatusFlags& flags, Context& context) {
    if (flags.metrics && context.json) {
        throw BadInput("--metrics and --json are two formats: give one of them");
    }
    System system(context.root);
    const std::vector<Health> disks = examine(system, disks_beneath(system, flags.disks));
    // Of the disks that `enable` would take by these names, more is expected than that nothing went wrong.
    const std::vector<Disk> expected = hard_disks_beneath(system, flags.disks).disks;
    if (flags.check && !flags.disks.empty() && std::ranges::none_of(disks, &Health::enabled)) {
        context.status = 1;
    }
    Json object{{"disks", Json::array()}};
    std::string text = disks.empty() ? "no disk here takes an I/O scheduler\n" : "";
    for (const Health& health : disks) {
        object["disks"].push_back(health_json(health));
        const bool in_full = flags.counters || !flags.disks.empty();
        text += (in_full && !text.empty() ? "\n" : "") + disk_summary(health.disk) + guarantee_text(health);
        text += in_full ? disk_traffic(health.disk) + reservations_text(health) : "";
        text += flags.counters ? disk_details(health.disk) : "";
        if (flags.check &&
            (!health.reasons.empty() || (!health.enabled && includes(expected, health.disk)))) {
            context.status = 1;
        }
    }
    if (const auto why = why_module_is_missing(system)) {
        object["module_missing"] = *why;
        text += text.find(*why) == std::string::npos ? *why + "\n" : "";
    }
    context.print(object, flags.metrics ? metrics_text(disks) : text);
}

}  // namespace

void add_status(Command& program) {
    auto flags = std::make_shared<StatusFlags>();
    Command verb = program.verb("status", "Say whether Rondo is on, and whether streams get what they need",
                                "rondoctl status /srv/media");
    add_disk_arguments(verb, flags->disks);
    verb.toggle("--check", flags->check, "Exit with 1 on any fault, or if a named disk does not run Rondo");
    verb.toggle("--counters", flags->counters, "Also show all of the scheduler's counters and settings");
    verb.toggle("--metrics", flags->metrics, "Print Prometheus metrics");
    verb.action([flags](Context& context) { run_status(*flags, context); });
}

}  // namespace rondo
