// SPDX-License-Identifier: GPL-2.0
// Drives kernel/core as the elevator does.
#include <algorithm>
#include <array>

#include "predict/sim/scheduler.hpp"

namespace rondo::sim {
namespace {

class CoreScheduler final : public Scheduler {
public:
    CoreScheduler(const Policy& policy, const Host& host, std::uint64_t sectors, unsigned depth)
        : host_(host), expendable_(policy.drop == Drop::hopeless) {
        rondo_init(&core_, sectors, depth, host.tags, 0);
        for (std::size_t claimant = 0; claimant < claimants; ++claimant) {
            limits_[0][claimant] = rondo_tag_limit(host.tags, static_cast<rondo_claimant>(claimant), false);
            limits_[1][claimant] = rondo_tag_limit(host.tags, static_cast<rondo_claimant>(claimant), true);
        }
        for (const rondo_setting& setting : rondo_setting_table) {
            rondo_configure(&core_, &setting, rondo_setting_get(&policy.core, &setting), 0);
        }
    }

    void add(Request* request, Nanos now) override {
        if (host_.known_deadlines && request->ask->due != never) {
            request->due_ns = request->ask->due;
        }
        if (expendable_ && request->ask->due != never) {
            request->flags |= RONDO_EXPENDABLE;
        }
        if (merge(request)) {
            return;
        }
        const rondo_claimant claimant = rondo_claimant_of(&core_, request);
        request->claimant = claimant;
        streams_present_ = streams_present_ || claimant < RONDO_TAG_SYNC;
        if (waiting_[claimant].empty() && has_tag_for(claimant)) {
            insert(request, now);
        } else {
            waiting_[claimant].push_back(request);
        }
    }

    Request* next(Nanos now) override { return static_cast<Request*>(rondo_dispatch(&core_, now)); }

    Nanos wake() const override { return core_.wake_ns; }

    void finished(Request* request, bool served, Nanos now) override {
        if (!served) {
            rondo_requeue(&core_, request, now);
        }
        rondo_complete(&core_, request, now);
        --held_[request->claimant];
        for (std::size_t claimant = 0; claimant < claimants; ++claimant) {
            auto& line = waiting_[claimant];
            for (; !line.empty() && has_tag_for(claimant); line.pop_front()) {
                insert(line.front(), now);
            }
        }
    }

private:
    static constexpr std::size_t claimants = RONDO_TAG_BACKGROUND + 1;

    /// Claimants draw on nested ranges of the tags, so each range that holds this one's must have room.
    bool has_tag_for(std::size_t claimant) const {
        const auto& limits = limits_[streams_present_ ? 1 : 0];
        return std::ranges::all_of(limits, [&](unsigned range) {
            unsigned held = 0;
            for (std::size_t other = 0; other < claimants; ++other) {
                held += limits[other] <= range ? held_[other] : 0;
            }
            return range < limits[claimant] || held < range;
        });
    }

    void insert(Request* request, Nanos now) {
        ++held_[request->claimant];
        rondo_insert(&core_, request, now);
    }

    bool merge(Request* part) {
        auto* whole = static_cast<Request*>(rondo_merge_candidate(&core_, part));
        if (whole == nullptr) {
            return false;
        }
        part->merged = whole->merged;
        whole->merged = part;
        rondo_merged(&core_, whole, std::min(whole->sector, part->sector), whole->sectors + part->sectors);
        return true;
    }

    rondo_sched core_{};
    Host host_;
    bool expendable_;
    bool streams_present_ = false;
    std::array<std::array<unsigned, claimants>, 2> limits_{};  ///< Without streams, and with them.
    std::array<unsigned, claimants> held_{};
    std::array<std::deque<Request*>, claimants> waiting_;
};

}  // namespace

std::unique_ptr<Scheduler> make_core(const Policy& policy, const Host& host, std::uint64_t sectors,
                                     unsigned depth) {
    return std::make_unique<CoreScheduler>(policy, host, sectors, depth);
}

}  // namespace rondo::sim
