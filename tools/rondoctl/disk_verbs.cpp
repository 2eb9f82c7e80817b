// SPDX-License-Identifier: GPL-2.0
// rondoctl enable and disable.
#include <fmt/format.h>

#include <memory>
#include <nlohmann/json.hpp>

#include "common/error.hpp"
#include "enforce/daemon/config.hpp"
#include "observe/health/failure.hpp"
#include "predict/plan/demand.hpp"
#include "rondoctl/disk_arguments.hpp"
#include "rondoctl/disk_report.hpp"
#include "rondoctl/setting_flag.hpp"
#include "rondoctl/verbs.hpp"
#include "system/disk_id.hpp"
#include "system/hard_disks.hpp"
#include "system/permanent.hpp"
#include "system/queue_state.hpp"

namespace rondo {
namespace {

struct SwitchFlags {
    DiskNames disks;
    bool all = false;
    bool permanent = false;
    SettingList settings;
};

void require_choice_of_disks(const SwitchFlags& flags, const std::string& verb) {
    if (flags.all == !flags.disks.empty()) {
        throw BadInput(flags.all
                           ? "--all stands for every disk: give it, or name disks, but not both"
                           : "no disk is named: give a device, any path on one, or --all; see rondoctl " +
                                 verb + " --help");
    }
}

void print_switched(const Context& context, const Json& reports, std::string text,
                    const std::vector<std::string>& notes) {
    for (const std::string& note : notes) {
        text += "note: " + note + "\n";
    }
    context.print({{"disks", reports}, {"notes", notes}}, text);
}

void make_permanent(System& system, const SwitchFlags& flags, HardDisks& found) {
    const Descriptor lock = lock_states(system);
    PermanentDisks permanent(system);
    if (flags.all) {
        permanent.add_all(flags.settings);
    }
    for (const Disk& disk : flags.all ? std::vector<Disk>() : found.disks) {
        permanent.add(disk, flags.settings);
        if (stable_id(disk) == disk.name()) {
            found.notes.push_back(
                fmt::format("{0} has no name in /dev/disk/by-id, so the choice is for whichever "
                            "disk is called {0}",
                            disk.name()));
        }
    }
    permanent.save();
}

void run_enable(const SwitchFlags& flags, const Context& context) {
    require_choice_of_disks(flags, "enable");
    System system(context.root);
    HardDisks found = flags.all ? all_hard_disks(system) : hard_disks_beneath(system, flags.disks);
    if (flags.permanent) {
        PermanentDisks(system).require_possible();
    }
    if (found.disks.empty() && !flags.settings.empty()) {
        throw Failure("there is no hard disk to try the settings on: name one, or leave them out");
    }
    enable_rondo(found.disks, flags.settings);
    if (flags.permanent) {
        make_permanent(system, flags, found);
    }
    Json reports = Json::array();
    std::string text = found.disks.empty() ? "no hard disk was found, so Rondo was put on none\n" : "";
    for (const Disk& disk : found.disks) {
        reports.push_back(disk_json(disk));
        text += disk_summary(disk);
    }
    print_switched(context, reports, text, found.notes);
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
    return {"unchanged", "  Rondo was not enabled, so its scheduler stays\n"};
}

/// It comes first, or udev could put Rondo back meanwhile.
bool end_permanence(System& system, const std::vector<Disk>& disks, bool all) {
    if (!system.exists(permanent_disks_file)) {
        return false;
    }
    const Descriptor lock = lock_states(system);
    if (all) {
        write_state_file(system, permanent_disks_file, "");
        return true;
    }
    PermanentDisks permanent(system);
    if (std::ranges::count_if(disks, [&](const Disk& disk) { return permanent.remove(disk); }) == 0) {
        return false;
    }
    permanent.save();
    return true;
}

void note_configured_disks(System& system, const std::vector<Disk>& disks, std::vector<std::string>& notes) {
    try {
        for (const DiskConfig& entry : load_config(system.locate(usual_config)).disks) {
            if (const auto disk = entry.find(system); disk && includes(disks, *disk)) {
                notes.push_back(
                    fmt::format("{} is still in {}, so it gets Rondo again at the next boot or reload",
                                disk->name(), usual_config));
            }
        }
    } catch (const BadInput&) {
        return;  // A file that is missing or bad sets up no disk.
    }
}

void run_disable(const SwitchFlags& flags, const Context& context) {
    require_choice_of_disks(flags, "disable");
    System system(context.root);
    const std::vector<Disk> disks = disks_beneath(system, flags.disks);
    std::vector<std::string> notes;
    if (end_permanence(system, disks, flags.all)) {
        notes.emplace_back("the permanent choice has ended too");
    }
    Json reports = Json::array();
    std::string text;
    for (const Disk& disk : disks) {
        const Disabled disabled = disable_rondo(disk);
        clear_failure(disk);
        if (disabled != Disabled::was_not_enabled || !flags.all) {
            const auto [outcome, remark] = name_and_remark(disabled);
            reports.emplace_back(disk_json(disk))["outcome"] = outcome;
            text += disk_summary(disk) + remark;
        }
    }
    note_configured_disks(system, disks, notes);
    print_switched(context, reports, text.empty() ? "Rondo was enabled on no disk\n" : text, notes);
}

}  // namespace

void add_enable(Command& program) {
    auto flags = std::make_shared<SwitchFlags>();
    SettingList& settings = flags->settings;
    Command verb = program.verb("enable", "Put Rondo on the hard disks beneath a path",
                                "sudo rondoctl enable /srv/media");
    add_disk_arguments(verb, flags->disks);
    verb.toggle("--all", flags->all, "Every hard disk");
    verb.toggle("--permanent", flags->permanent, "Also after every boot, and whenever a disk is plugged in");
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
    auto flags = std::make_shared<SwitchFlags>();
    Command verb =
        program.verb("disable", "Put back what a disk had before", "sudo rondoctl disable /srv/media");
    add_disk_arguments(verb, flags->disks);
    verb.toggle("--all", flags->all, "Every disk, with the permanent choice of those that are away");
    verb.action([flags](Context& context) { run_disable(*flags, context); });
}

}  // namespace rondo
