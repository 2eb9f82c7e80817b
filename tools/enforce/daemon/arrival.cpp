// SPDX-License-Identifier: GPL-2.0
// One disk's failure does not keep Rondo from the next.
#include "enforce/daemon/arrival.hpp"

#include "observe/health/failure.hpp"
#include "system/permanent.hpp"

namespace rondo {

bool welcome_disks(System& system, const std::vector<Disk>& disks, const EventLog& log) {
    bool all_well = true;
    for (const Disk& disk : disks) {
        bool chosen = false;
        try {
            if (disk.runs_rondo()) {
                renew_layers(disk);
            } else if (const auto settings = PermanentDisks(system).settings_for(disk);
                       settings && disk.has_media()) {
                chosen = true;
                enable_rondo({disk}, *settings);
                clear_failure(disk);
                log({"enabled", disk.name(), "Rondo is enabled, as `rondoctl enable --permanent` asked"});
            }
        } catch (const std::exception& error) {
            all_well = false;
            log({"failed", disk.name(), error.what()});
            if (chosen) {
                note_failure(disk, error.what());
            }
        }
    }
    return all_well;
}

}  // namespace rondo
