// SPDX-License-Identifier: GPL-2.0
// A whole block device, and the names of its files in sysfs.
#pragma once

#include <map>

#include "common/units.hpp"
#include "system/system.hpp"

namespace rondo {

constexpr const char* scheduler_name = "rondo";

/// Values by the names of their files.
using Attributes = std::map<std::string, std::string>;

class Disk {
public:
    /// `name` is the kernel's, such as sda.
    Disk(System& system, std::string name);

    const std::string& name() const { return name_; }
    System& system() const { return *system_; }
    std::filesystem::path directory() const;

    /// Differs between two disks that had the same name one after the other.
    std::string identity() const;
    bool has_media() const;
    bool takes_scheduler() const;
    bool rotates() const;
    bool is_zoned() const;
    Bytes capacity() const;
    /// How many requests the drive can hold at once.
    unsigned depth() const;

    /// Since it appeared.
    struct Activity {
        std::uint64_t requests = 0;  ///< That it has completed.
        Duration busy;               ///< With requests under way.
    };
    Activity activity() const;

    std::string scheduler() const;
    bool runs_rondo() const { return scheduler() == scheduler_name; }
    bool offers(const std::string& scheduler) const;
    /// What the kernel would choose for it.
    std::string default_scheduler() const;

    /// The scheduler's writable files, and its read-only ones.
    Attributes settings() const;
    Attributes counters() const;

    /// `attribute` is a path below queue/, such as nr_requests or iosched/policy.
    std::optional<std::string> get(const std::string& attribute) const;
    /// Zero if it is missing.
    std::uint64_t number(const std::string& attribute) const;
    std::error_code set(const std::string& attribute, const std::string& value) const;

    /// Throws Failure, with the remedy, unless this process may change the queue.
    void require_writable() const;

private:
    Attributes scheduler_files(bool writable) const;

    System* system_;
    std::string name_;
};

}  // namespace rondo
