// SPDX-License-Identifier: GPL-2.0
#include "system/loan.hpp"

#include <fmt/format.h>

#include "common/error.hpp"
#include "system/module.hpp"
#include "system/switching.hpp"

namespace rondo {

Loan::Loan(const Disk& disk) : disk_(disk), had_module_(disk.offers(scheduler_name)) {
    require_supported(disk);
    if (disk.number("iosched/reservation_count") > 0) {
        throw Failure(
            fmt::format("{} has reservations, which a change of scheduler would end: stop the daemon, "
                        "or release them, and run this again",
                        disk.name()));
    }
    before_ = capture_state(disk);
    saved_ = saved_state(disk);
    rival_ = disk.runs_rondo() ? state_to_return_to(disk, before_, saved_) : before_;
    if (!had_module_) {
        load_module(disk.system());
    }
}

void Loan::select(const QueueState& state) const {
    const Descriptor lock = lock_states(disk_.system());
    if (const auto refused = restore_state(disk_, state); !refused.empty()) {
        throw Failure(fmt::format("the kernel refused {} for {}: `dmesg` may have its reason",
                                  fmt::join(refused, ", "), disk_.name()));
    }
}

void Loan::select_rival() const {
    // Only this also puts back the read-ahead of the layers above.
    if (before_.scheduler != scheduler_name && disk_.runs_rondo()) {
        disable_rondo(disk_);
    }
    select(rival_);
}

void Loan::select_rondo() const {
    before_.scheduler == scheduler_name ? select(before_) : enable_rondo({disk_}, {});
}

void Loan::give_back() const {
    before_.scheduler == scheduler_name ? select(before_) : select_rival();
    if (saved_) {
        save_state(disk_, *saved_);
    }
    if (!had_module_) {
        unload_module(disk_.system());
    }
}

}  // namespace rondo
