// SPDX-License-Identifier: GPL-2.0
// Looks each name up as the daemon would, and changes nothing.
#include "enforce/daemon/checkup.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/text.hpp"
#include "system/disk_id.hpp"
#include "system/layout.hpp"
#include "system/permanent.hpp"

namespace rondo {

std::vector<std::string> configuration_warnings(System& system, const DaemonConfig& config) {
    std::vector<std::string> warnings;
    const auto attempt = [&](const std::string& subject, const auto& look) {
        try {
            look();
        } catch (const std::runtime_error& error) {
            warnings.push_back(fmt::format("{}: {}", printable(subject), error.what()));
        }
    };
    std::vector<std::string> configured;
    for (const DiskConfig& entry : config.disks) {
        attempt("disk " + entry.id, [&] {
            const Disk disk = entry.locate(system);
            configured.push_back(disk.name());
            if (entry.demand && !entry.profile && !std::filesystem::exists(stored_profile(disk))) {
                warnings.push_back(
                    fmt::format("disk {}: it has no profile to plan with: run `rondoctl calibrate {}`",
                                printable(entry.id), disk.name()));
            }
        });
    }
    Containers containers(system);
    for (const StandingTerms& standing : config.reservations) {
        const std::string subject = "the reservation for " + standing.service.text();
        attempt(subject, [&] { standing.service.cgroup(system, containers); });
        attempt(subject, [&] {
            for (const auto& [disk, share] :
                 find_layout(system, standing.path, standing.terms.write).members) {
                if (!disk.runs_rondo() && std::ranges::count(configured, disk.name()) == 0 &&
                    !PermanentDisks(system).settings_for(disk)) {
                    warnings.push_back(
                        fmt::format("{0}: nothing puts Rondo on {1}: run `rondoctl enable --permanent {1}`",
                                    printable(subject), disk.name()));
                }
            }
        });
    }
    if (config.metrics &&
        !std::filesystem::is_directory(std::filesystem::absolute(*config.metrics).parent_path())) {
        warnings.push_back(fmt::format("metrics: there is no directory {}: make it",
                                       in_quotes(config.metrics->parent_path().string())));
    }
    return warnings;
}

}  // namespace rondo
