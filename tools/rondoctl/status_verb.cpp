// SPDX-License-Identifier: GPL-2.0
// rondoctl status.
#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <thread>

#include "common/error.hpp"
#include "common/table.hpp"
#include "observe/health/metrics.hpp"
#include "rondoctl/disk_arguments.hpp"
#include "rondoctl/disk_report.hpp"
#include "rondoctl/verbs.hpp"
#include "system/module.hpp"

namespace rondo {
namespace {

struct StatusFlags {
    DiskNames disks;
    bool check = false;
    bool metrics = false;
};

std::vector<Health> examine(const std::vector<Disk>& disks) {
    HealthMonitor monitor;
    std::vector<Health> first = monitor.assess(disks);
    if (!monitor.wants_another_look()) {
        return first;
    }
    std::this_thread::sleep_for(std::chrono::seconds(1));
    return monitor.assess(disks);
}

Json health_json(const Health& health) {
    Json object = disk_json(health.disk);
    object["guarantee"] = health.guarantee();
    object["reasons"] = Json::array();
    for (const Reason& reason : health.reasons) {
        object["reasons"].push_back(
            {{"code", fault_names[static_cast<std::size_t>(reason.fault)]}, {"text", reason.text}});
    }
    object["reservations"] = Json::array();
    for (const ReservationUse& use : health.reservations) {
        object["reservations"].push_back({{"reservation", use.terms.name()},
                                          {"owner", use.owner},
                                          {"rate_bytes_per_s", use.terms.rate.bytes_per_second()},
                                          {"cost", use.terms.cost},
                                          {"requests", use.requests},
                                          {"bytes", use.bytes},
                                          {"late", use.late},
                                          {"excess_requests", use.excess}});
    }
    return object;
}

std::string guarantee_text(const Health& health) {
    std::string text;
    for (const Reason& reason : health.reasons) {
        text += "  guarantee BROKEN: " + reason.text + "\n";
    }
    if (health.enabled && text.empty()) {
        const Room room = room_on(health.disk);
        text = fmt::format("  guarantee holds: {} of {} stream requests late so far; {} of {} reserved\n",
                           health.disk.number("iosched/continuous_late"),
                           health.disk.number("iosched/continuous_requests"), to_text(room.taken),
                           to_text(room.budget));
    }
    return text;
}

std::string reservations_text(const Health& health) {
    Table table({"reservation", "owner", "rate", "cost", "requests", "late", "over rate"});
    for (const ReservationUse& use : health.reservations) {
        table.add({use.terms.name(), use.owner, to_text(use.terms.rate), std::to_string(use.terms.cost),
                   std::to_string(use.requests), std::to_string(use.late), std::to_string(use.excess)});
    }
    return health.reservations.empty() ? "" : "\n" + table.text();
}

void run_status(const StatusFlags& flags, Context& context) {
    if (flags.metrics && context.json) {
        throw BadInput("--metrics and --json are two formats: give one of them");
    }
    System system(context.root);
    const std::vector<Health> disks = examine(disks_beneath(system, flags.disks));
    Json object{{"disks", Json::array()}};
    std::string text = disks.empty() ? "no disk here takes an I/O scheduler\n" : "";
    for (const Health& health : disks) {
        object["disks"].push_back(health_json(health));
        const std::string glance = disk_summary(health.disk) + guarantee_text(health);
        text += flags.disks.empty() ? glance
                                    : (text.empty() ? "" : "\n") + glance + reservations_text(health) +
                                          disk_details(health.disk);
        // Of a disk that was named, more is expected than that nothing went wrong.
        if (flags.check && (!health.reasons.empty() || (!flags.disks.empty() && !health.enabled))) {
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
    Command verb = program.verb("status", "Say whether the guarantee holds, and show a disk's counters",
                                "rondoctl status /srv/media");
    add_disk_arguments(verb, flags->disks);
    verb.toggle("--check", flags->check, "Exit with 1 if a guarantee is broken, or a named disk has none");
    verb.toggle("--metrics", flags->metrics, "Print Prometheus metrics");
    verb.action([flags](Context& context) { run_status(*flags, context); });
}

}  // namespace rondo
