// SPDX-License-Identifier: GPL-2.0
// Drives kernel/core as the elevator does.
#include <algorithm>
#include <array>

#include "sim/scheduler.hpp"

namespace rondo::sim {
namespace {

class CoreScheduler final : public Scheduler {
public:
    CoreScheduler(const Policy& policy, const Host& host, std::uint64_t sectors, unsigned depth)
        : host_(host) {
        rondo_init(&core_, sectors, depth, host.tags, 0);
        for (const rondo_setting& setting : rondo_setting_table) {
            rondo_configure(&core_, &setting, rondo_setting_get(&policy.core, &setting), 0);
        }
    }

    void add(Request* request, Nanos now) override {
        if (host_.known_deadlines && request->ask->due != never) {
            request->due_ns = request->ask->due;
        }
        if (merge(request)) {
            return;
        }
        const rondo_claimant claimant = claimant_of(*request);
        streams_present_ = streams_present_ || claimant <= RONDO_TAG_STREAM;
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
        --held_[claimant_of(*request)];
        for (std::size_t claimant = 0; claimant < claimants; ++claimant) {
            auto& line = waiting_[claimant];
            for (; !line.empty() && has_tag_for(claimant); line.pop_front()) {
                insert(line.front(), now);
            }
        }
    }

private:
    static constexpr std::size_t claimants = RONDO_TAG_BACKGROUND + 1;

    static rondo_claimant claimant_of(const Request& request) {
        if ((request.flags & RONDO_REALTIME) != 0) {
            return rondo_level_cost(request.level) > 1 ? RONDO_TAG_COSTLY : RONDO_TAG_STREAM;
        }
        return (request.flags & (RONDO_ASYNC | RONDO_IDLE)) != 0 ? RONDO_TAG_BACKGROUND : RONDO_TAG_SYNC;
    }

    /// A claimant's limit covers the tags of those below it too.
    bool has_tag_for(std::size_t claimant) const {
        unsigned held = 0;
        for (std::size_t rank = claimants; rank-- > 0;) {
            held += held_[rank];
            if (rank <= claimant &&
                held >= rondo_tag_limit(host_.tags, static_cast<rondo_claimant>(rank), streams_present_)) {
                return false;
            }
        }
        return true;
    }

    void insert(Request* request, Nanos now) {
        ++held_[claimant_of(*request)];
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
    bool streams_present_ = false;
    std::array<unsigned, claimants> held_{};
    std::array<std::deque<Request*>, claimants> waiting_;
};

}  // namespace

std::unique_ptr<Scheduler> make_core(const Policy& policy, const Host& host, std::uint64_t sectors,
                                     unsigned depth) {
    return std::make_unique<CoreScheduler>(policy, host, sectors, depth);
}

}  // namespace rondo::sim
