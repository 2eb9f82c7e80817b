// SPDX-License-Identifier: GPL-2.0
// The disks that get Rondo at every boot and whenever they are plugged in, by `rondoctl enable --permanent`.
#pragma once

#include <set>

#include "system/switching.hpp"

namespace rondo {

constexpr const char* permanent_disks_file = "/etc/rondo/enabled.toml";

class PermanentDisks {
public:
    /// Reads the file, if there is one. Throws BadInput.
    explicit PermanentDisks(System& system);

    /// Nothing, unless the disk is to have Rondo.
    std::optional<SettingList> settings_for(const Disk& disk) const;

    /// Settings that were stored earlier stay, unless they are given again.
    void add(const Disk& disk, const SettingList& settings);
    /// Every hard disk, present or not.
    void add_all(const SettingList& settings);

    /// False if there was nothing to remove.
    bool remove(const Disk& disk);

    /// Throws Failure, with the remedy, if the choice could not be stored or nothing would act on it.
    void require_possible() const;
    void save() const;

private:
    System* system_;
    std::optional<SettingList> all_;
    std::set<std::string> exceptions_;
    std::map<std::string, SettingList> by_id_;
};

}  // namespace rondo
