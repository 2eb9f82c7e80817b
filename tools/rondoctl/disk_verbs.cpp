// SPDX-License-Identifier: GPL-2.0
// rondoctl enable and disable.
#include <memory>
#include <nlohmann/json.hpp>

#include "predict/plan/demand.hpp"
#include "rondoctl/disk_arguments.hpp"
#include "rondoctl/disk_report.hpp"
#include "rondoctl/setting_flag.hpp"
#include "rondoctl/verbs.hpp"
#include "system/find_disk.hpp"
#include "system/switching.hpp"

namespace rondo {
namespace {

struct EnableFlags {
    DiskNames disks;
    SettingList settings;
};

void run_enable(const EnableFlags& flags, const Context& context) {
    System system(context.root);
    const auto disks = find_disks(system, flags.disks, "enable");
    enable_rondo(disks, flags.settings);
    Json reports = Json::array();
    std::string text;
    for (const Disk& disk : disks) {
        reports.push_back(disk_json(disk));
        text += disk_summary(disk);
    }
    context.print({{"disks", reports}}, text);
}

std::pair<const char*, const char*> name_and_remark(Disabled outcome) {
    switch (outcome) {
        case Disabled::restored:
            return {"restored", ""};
        case Disabled::to_default:
            return {"default", "  Rondo had been selected by hand, so this is the kernel's default\n"};
        case Disabled::replaced:
            return {"replaced", "  something else had replaced Rondo already, and its choice stays\n"};
        case Disabled::was_not_enabled:
            break;
    }
    return {"unchanged", "  Rondo was not enabled, so nothing changed\n"};
}

void run_disable(const DiskNames& names, const Context& context) {
    System system(context.root);
    Json reports = Json::array();
    std::string text;
    for (const Disk& disk : find_disks(system, names, "disable")) {
        const auto [outcome, remark] = name_and_remark(disable_rondo(disk));
        reports.emplace_back(disk_json(disk))["outcome"] = outcome;
        text += disk_summary(disk) + remark;
    }
    context.print({{"disks", reports}}, text);
}

}  // namespace

void add_enable(Command& program) {
    auto flags = std::make_shared<EnableFlags>();
    SettingList& settings = flags->settings;
    Command verb =
        program.verb("enable", "Put Rondo on a disk", "sudo rondoctl enable /srv/media --round 500ms");
    add_disk_arguments(verb, flags->disks).required();
    const auto read_policy = [&settings](const std::string& text) {
        const auto& policies = planning::policy_names();
        settings.emplace_back("policy", policies[parse_choice(text, policies)]);
    };
    const auto read_round = [&settings](const std::string& text) {
        settings.emplace_back("round_us", std::to_string(parse_duration(text).whole_microseconds()));
    };
    verb.custom("--policy", "adaptive|cycle|cost|partition", read_policy, "How requests are ordered");
    verb.custom("--round", "TIME", read_round, "The longest that a stream's request may take");
    add_set_flag(verb, settings);
    verb.action([flags](Context& context) { run_enable(*flags, context); });
}

void add_disable(Command& program) {
    auto names = std::make_shared<DiskNames>();
    Command verb =
        program.verb("disable", "Put back what a disk had before", "sudo rondoctl disable /dev/sdb");
    add_disk_arguments(verb, *names).required();
    verb.action([names](Context& context) { run_disable(*names, context); });
}

}  // namespace rondo
