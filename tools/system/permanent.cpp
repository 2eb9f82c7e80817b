// SPDX-License-Identifier: GPL-2.0
// Reads and writes the list of those disks.
#include "system/permanent.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "common/error.hpp"
#include "common/toml.hpp"
#include "system/disk_id.hpp"
#include "system/hard_disks.hpp"
#include "system/queue_state.hpp"

namespace rondo {
namespace {

/// They are a list, and no table, because their order matters.
SettingList stored_settings(const TomlValue& table) {
    SettingList settings;
    for (const TomlValue& item : table.list("settings")) {
        const auto equals = item.text().find('=');
        item.require(equals != std::string::npos, "must be like \"max_depth=8\"");
        settings.emplace_back(item.text().substr(0, equals), item.text().substr(equals + 1));
    }
    return settings;
}

std::string settings_line(const SettingList& settings) {
    std::vector<std::string> items;
    items.reserve(settings.size());
    for (const auto& [name, value] : settings) {
        items.push_back(toml_string(fmt::format("{}={}", name, value)));
    }
    return items.empty() ? "" : fmt::format("settings = [{}]\n", fmt::join(items, ", "));
}

SettingList overridden(SettingList settings, const SettingList& newer) {
    for (const auto& setting : newer) {
        std::erase_if(settings, [&](const auto& older) { return older.first == setting.first; });
        settings.push_back(setting);
    }
    return settings;
}

}  // namespace

PermanentDisks::PermanentDisks(System& system) : system_(&system) {
    if (!system.exists(permanent_disks_file)) {
        return;
    }
    const TomlValue file = read_toml(system.locate(permanent_disks_file));
    file.allow({"all", "disk"});
    if (file.has("all")) {
        file["all"].allow({"except", "settings"});
        all_ = stored_settings(file["all"]);
        for (const TomlValue& id : file["all"].list("except")) {
            exceptions_.insert(id.text());
        }
    }
    for (const TomlValue& disk : file.list("disk")) {
        disk.allow({"id", "settings"});
        by_id_[disk["id"].text()] = stored_settings(disk);
    }
}

std::optional<SettingList> PermanentDisks::settings_for(const Disk& disk) const {
    for (const auto& [id, settings] : by_id_) {
        if (has_id(disk, id)) {
            return settings;
        }
    }
    const auto is_it = [&](const std::string& id) { return has_id(disk, id); };
    return all_ && std::ranges::none_of(exceptions_, is_it) && is_hard_disk(disk) ? all_ : std::nullopt;
}

void PermanentDisks::add(const Disk& disk, const SettingList& settings) {
    SettingList merged = overridden(settings_for(disk).value_or(SettingList()), settings);
    std::erase_if(by_id_, [&](const auto& entry) { return has_id(disk, entry.first); });
    std::erase_if(exceptions_, [&](const std::string& id) { return has_id(disk, id); });
    by_id_[stable_id(disk)] = std::move(merged);
}

void PermanentDisks::add_all(const SettingList& settings) {
    all_ = overridden(all_.value_or(SettingList()), settings);
    exceptions_.clear();
    for (auto& [id, own] : by_id_) {
        own = overridden(own, settings);
    }
}

bool PermanentDisks::remove(const Disk& disk) {
    if (!settings_for(disk)) {
        return false;
    }
    std::erase_if(by_id_, [&](const auto& entry) { return has_id(disk, entry.first); });
    if (settings_for(disk)) {
        exceptions_.insert(stable_id(disk));
    }
    return true;
}

void PermanentDisks::require_possible() const {
    const auto has_rule = [&](const std::string& top) {
        return system_->exists(top + "/udev/rules.d/60-rondo.rules");
    };
    if (std::ranges::none_of(std::array{"/etc", "/usr/local/lib", "/usr/lib", "/lib"}, has_rule)) {
        throw Failure(
            "nothing would enable Rondo at the next boot, since its udev rule is not installed: install "
            "rondo-tools, or run `make install`");
    }
    require_storable(*system_, permanent_disks_file);
}

void PermanentDisks::save() const {
    std::string text;
    if (all_) {
        std::vector<std::string> ids(exceptions_.size());
        std::ranges::transform(exceptions_, ids.begin(), toml_string);
        text += fmt::format("\n[all]\nexcept = [{}]\n{}", fmt::join(ids, ", "), settings_line(*all_));
    }
    for (const auto& [id, settings] : by_id_) {
        text += fmt::format("\n[[disk]]\nid = {}\n{}", toml_string(id), settings_line(settings));
    }
    write_state_file(
        *system_, permanent_disks_file,
        text.empty() ? "" : "# Kept by `rondoctl enable --permanent` and `disable`.\nversion = 1\n" + text);
}

}  // namespace rondo
