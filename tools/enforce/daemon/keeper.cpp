// SPDX-License-Identifier: GPL-2.0
// A disk is away, waiting to be set up, under Rondo, or taken over by another scheduler.
#include "enforce/daemon/keeper.hpp"

#include <fmt/format.h>

#include <utility>

#include "common/error.hpp"
#include "common/quantity.hpp"
#include "observe/health/failure.hpp"
#include "predict/plan/advice.hpp"
#include "predict/plan/apply.hpp"
#include "system/disk_id.hpp"

namespace rondo {
namespace {

constexpr Duration retry_after = seconds(15);

std::uint64_t discrete_arrivals(const Disk& disk) {
    return disk.number("iosched/discrete_requests") + disk.number("iosched/discrete_queued");
}

}  // namespace

DiskKeeper::DiskKeeper(System& system, DiskConfig config, EventLog log)
    : system_(&system), config_(std::move(config)), log_(std::move(log)) {
    if (config_.profile) {
        make_plans(*config_.profile);
    } else if (const auto disk = find();
               disk && config_.demand && std::filesystem::exists(stored_profile(*disk))) {
        make_plans(planning::load_stored_profile(*disk));
    }
}

void DiskKeeper::make_plans(const Profile& profile) {
    planning::PlanTable plans(profile, config_.demand.value_or(planning::Demand()));
    config_.source.require(
        plans.base().met,
        fmt::format("the goal cannot be met, as {} streams fit. {} `rondoctl plan` says what would meet it",
                    plans.base().fit.streams, planning::what_binds(plans.demand(), plans.base()).text));
    follower_ = LoadFollower(plans.demand().arrivals);
    plans_ = std::move(plans);
}

Duration DiskKeeper::round() const {
    return plans_ ? plans_->base().shape.round : seconds(1);
}

std::optional<int> DiskKeeper::wanted_row() {
    if (!plans_ || !config_.adapt || follower_.level() <= plans_->demand().arrivals) {
        return std::nullopt;
    }
    for (int row = planning::row_for(follower_.level());
         row >= 0 && planning::row_arrivals(row) > plans_->demand().arrivals; --row) {
        const planning::Plan& plan = plans_->row(row);
        if (plan.discrete_fits && plan.continuous >= round() * config_.keep) {
            return row;
        }
    }
    return std::nullopt;
}

void DiskKeeper::apply(const Disk& disk) {
    if (!plans_) {
        enable_rondo({disk}, config_.settings);
        log_({"enabled", disk.name(), "Rondo is enabled, without a plan"});
        return;
    }
    const std::optional<int> row = wanted_row();
    const planning::Plan& plan = row ? plans_->row(*row) : plans_->base();
    const planning::Demand demand =
        row ? plans_->demand().with_arrivals(planning::row_arrivals(*row)) : plans_->demand();
    enable_rondo({disk}, planning::plan_settings(plans_->profile(), demand, plan),
                 planning::queue_needs(plans_->base()));
    row_ = row;
    const Room room = room_on(disk);
    log_({"planned", disk.name(),
          fmt::format(
              "for {} of small requests: {} streams, in {} of each round{}", to_text(demand.arrivals),
              plan.fit.streams, to_text(plan.continuous),
              room.taken > room.budget ? "; more than that is reserved, so no more is admitted" : "")});
}

void DiskKeeper::attach(const Disk& disk, Duration now) {
    if (config_.demand && !plans_) {
        // Rondo without a plan is still better for the streams than no Rondo.
        enable_rondo({disk}, {});
        make_plans(planning::load_stored_profile(disk));
    }
    apply(disk);
    attached_ = true;
    sampled_ = now;
    arrived_ = discrete_arrivals(disk);
}

void DiskKeeper::follow(const Disk& disk, Duration now) {
    if (!plans_ || now - sampled_ < round() * 0.9) {
        return;
    }
    // Selecting Rondo afresh resets its settings and its counters.
    if (disk.number("iosched/admit_budget_us") == 0) {
        attach(disk, now);
        return;
    }
    // Requests in the drive are in neither counter, so the sum can dip.
    const std::uint64_t arrived = std::max(discrete_arrivals(disk), arrived_);
    follower_.observe(static_cast<double>(arrived - arrived_), now - sampled_);
    arrived_ = arrived;
    sampled_ = now;
    if (wanted_row() != row_) {
        apply(disk);
    }
    relieve_overload(disk, config_.overload, log_);
}

void DiskKeeper::fail(const Disk& disk, const std::string& why, Duration now) {
    retry_ = now + (attached_ ? Duration() : retry_after);
    if (std::exchange(failure_, why) == why) {
        return;
    }
    log_({"failed", disk.name(), why});
    try {
        note_failure(disk, why);
    } catch (const std::exception& error) {
        log_({"failed", disk.name(), error.what()});
    }
}

void DiskKeeper::tick(Duration now) {
    const auto disk = find();
    const std::string present = disk ? disk->name() + " " + disk->identity() : "";
    if (std::exchange(present_, present) != present) {
        attached_ = replaced_ = false;
        failure_.clear();
        retry_ = now;
        if (!disk) {
            log_({"absent", config_.id, "no single disk has this id; it will be set up when it appears"});
        }
    }
    if (!disk || now < retry_) {
        return;
    }
    try {
        // Whoever chose another scheduler may have had a reason, and a tug of war would help nobody.
        if (attached_ && disk->scheduler() != scheduler_name) {
            if (!std::exchange(replaced_, true)) {
                log_({"replaced", disk->name(),
                      fmt::format("{} has replaced Rondo: reload the daemon to put it back",
                                  disk->scheduler())});
            }
            return;
        }
        const bool fresh = std::exchange(replaced_, false) || !attached_;
        if (fresh) {
            attach(*disk, now);
        }
        follow(*disk, now);
        if (fresh || failed()) {
            failure_.clear();
            clear_failure(*disk);
        }
    } catch (const std::exception& error) {
        fail(*disk, error.what(), now);
    }
}

void DiskKeeper::succeed(const DiskKeeper& earlier) {
    if (plans_ && earlier.plans_ && plans_->demand().arrivals == earlier.plans_->demand().arrivals) {
        follower_ = earlier.follower_;
    }
}

void DiskKeeper::leave() {
    const auto disk = find();
    if (!disk) {
        return;
    }
    try {
        if (plans_ && attached_ && disk->scheduler() == scheduler_name) {
            follower_ = LoadFollower(plans_->demand().arrivals);
            if (row_) {
                apply(*disk);
            }
            relieve_overload(*disk, Overload::wait, log_);
        }
    } catch (const std::exception& error) {
        log_({"failed", disk->name(), error.what()});
    }
}

}  // namespace rondo
