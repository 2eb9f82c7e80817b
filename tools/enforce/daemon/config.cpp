// SPDX-License-Identifier: GPL-2.0
// Checks all that can be checked without the disks, so that a bad file changes nothing.
#include "enforce/daemon/config.hpp"

#include <algorithm>

#include "common/error.hpp"
#include "common/text.hpp"
#include "core/rondo.h"
#include "formats/shipped/shipped.hpp"
#include "system/find_disk.hpp"

namespace rondo {
namespace {

/// Puts the file and the line before what `work` refuses.
template <class Work>
auto at_line_of(const TomlValue& value, Work work) {
    try {
        return work();
    } catch (const BadInput& error) {
        value.refuse(error.what());
    }
}

SettingList read_plain_settings(const TomlValue& table) {
    std::vector<std::string> names;
    for (const rondo_setting& setting : rondo_setting_table) {
        names.emplace_back(setting.name);
    }
    table.allow(names);
    SettingList settings;
    for (const rondo_setting& setting : rondo_setting_table) {
        if (!table.has(setting.name)) {
            continue;
        }
        const TomlValue& value = table[setting.name];
        settings.emplace_back(
            setting.name, setting.words != nullptr
                              ? setting.words[value.choice({setting.words, setting.words + setting.most + 1})]
                              : std::to_string(value.count(setting.least, setting.most)));
    }
    return settings;
}

void read_unplanned(const TomlValue& table, DiskConfig& disk) {
    for (const TomlValue& entry : table.entries()) {
        const std::string& key = entry.key();
        entry.require(key == "id" || key == "round" || key == "policy" || key == "settings",
                      "is for a plan, which needs streams: add a rate or a workload");
    }
    planning::Demand given;
    planning::read_terms(table, given);
    if (given.policy) {
        disk.settings.emplace_back("policy",
                                   planning::policy_names()[static_cast<std::size_t>(*given.policy)]);
    }
    if (given.round) {
        disk.settings.emplace_back("round_us", std::to_string(given.round->whole_microseconds()));
    }
    if (table.has("settings")) {
        std::ranges::copy(read_plain_settings(table["settings"]), std::back_inserter(disk.settings));
    }
}

void read_planned(const TomlValue& table, const std::filesystem::path& directory, DiskConfig& disk) {
    planning::Demand& demand = disk.demand.emplace();
    if (table.has("workload")) {
        const auto file = named_from(directory, table["workload"].text());
        demand = at_line_of(table["workload"], [&] { return planning::load_demand(file); });
    }
    planning::read_terms(table, demand);
    if (table.has("settings")) {
        planning::read_settings(table["settings"], demand);
    }
    at_line_of(table, [&] { planning::check_demand(demand); });
    if (table.has("profile")) {
        const auto file = named_from(directory, table["profile"].text());
        disk.profile = at_line_of(table["profile"], [&] { return load_profile(file); });
    }
    disk.adapt = !table.has("adapt") || table["adapt"].boolean();
    disk.keep = table.has("keep") ? table["keep"].share() : disk.keep;
    if (table.has("overload")) {
        disk.overload = static_cast<Overload>(table["overload"].choice({"wait", "degrade", "evict"}));
    }
}

DiskConfig read_disk_config(const TomlValue& table, const std::filesystem::path& directory) {
    std::vector<std::string> keys{"id", "profile", "workload", "adapt", "overload", "keep", "settings"};
    for (const planning::Term& term : planning::terms()) {
        keys.emplace_back(term.name);
    }
    table.allow(keys);
    DiskConfig disk;
    disk.source = table;
    disk.id = trimmed(table["id"].text());
    // While its disk is away, a mount point lies on another disk.
    table["id"].require(
        !disk.id.empty() && (disk.id.starts_with("/dev/") || disk.id.find('/') == std::string::npos),
        "must name a device, not a path on one: give a name from /dev/disk/by-id");
    if (table.has("rate") || table.has("workload")) {
        read_planned(table, directory, disk);
    } else {
        read_unplanned(table, disk);
    }
    return disk;
}

}  // namespace

Disk DiskConfig::locate(System& system) const {
    std::string name = id;
    if (name.find_first_of("/=") == std::string::npos) {
        name = system.exists("/dev/disk/by-id/" + name) ? "/dev/disk/by-id/" + name : "/dev/" + name;
    }
    if (name != id && !device_at(system, name)) {
        throw BadInput("no disk here has this id: `ls /dev/disk/by-id` lists those that are plugged in");
    }
    Disk disk = find_only_disk(system, name);
    if (!disk.has_media()) {
        throw Failure(disk.name() + " is empty: put its disk in");
    }
    return disk;
}

std::optional<Disk> DiskConfig::find(System& system) const {
    try {
        return locate(system);
    } catch (const std::runtime_error&) {
        return std::nullopt;
    }
}

DaemonConfig load_config(const std::filesystem::path& file) {
    const TomlValue top = read_toml(file);
    top.allow({"metrics", "disk", "reserve"});
    DaemonConfig config;
    for (const TomlValue& table : top.list("disk")) {
        DiskConfig disk = read_disk_config(table, file.parent_path());
        table["id"].require(std::ranges::count(config.disks, disk.id, &DiskConfig::id) == 0,
                            "is given twice: keep one [[disk]] for it");
        config.disks.push_back(std::move(disk));
    }
    config.reservations = read_standing_terms(top);
    if (top.has("metrics")) {
        config.metrics = file.parent_path() / top["metrics"].text();
        top["metrics"].require(config.metrics->has_filename(), "must name a file");
    }
    return config;
}

}  // namespace rondo
