// SPDX-License-Identifier: GPL-2.0
// The schedulers that the papers compare themselves with. Each sorts requests into tiers, serves the
// first tier that has any, and within it sweeps or keeps the order of arrival.
#include <limits>
#include <map>
#include <tuple>

#include "predict/sim/scheduler.hpp"

namespace rondo::sim {
namespace {

class BaselineScheduler final : public Scheduler {
public:
    BaselineScheduler(Baseline kind, Nanos window, unsigned depth)
        : kind_(kind), window_(window), depth_(depth) {}

    void add(Request* request, Nanos /*now*/) override { queue_.emplace(place_of(*request), request); }

    Request* next(Nanos /*now*/) override {
        if (queue_.empty() || in_drive_ >= depth_) {
            return nullptr;
        }
        const auto chosen = kind_ == Baseline::scan ? next_in_elevator() : next_in_first_tier();
        Request* request = chosen->second;
        queue_.erase(chosen);
        ++in_drive_;
        previous_head_ = head_;
        head_ = request->sector;
        return request;
    }

    void finished(Request* /*request*/, bool served, Nanos /*now*/) override {
        --in_drive_;
        if (!served) {
            head_ = previous_head_;
        }
    }

private:
    using Tier = std::pair<std::int64_t, Nanos>;
    /// Equal places keep their order of arrival, so a tier that is not swept puts all at sector 0.
    using Place = std::pair<Tier, std::uint64_t>;
    using Queue = std::multimap<Place, Request*>;

    Place place_of(const Request& request) const {
        const Nanos due = request.ask->due;
        const Place last_in_order{{1, 0}, 0};
        switch (kind_) {
            case Baseline::fcfs:
                return last_in_order;
            case Baseline::edf:
                return {{0, due}, 0};
            case Baseline::scan_edf:
                return due == never ? last_in_order
                                    : Place{{-std::int64_t{rondo_level_cost(request.level)},
                                             window_ > 0 ? due / window_ : due},
                                            request.sector};
            case Baseline::video_first:
                return due == never ? last_in_order : Place{{}, request.sector};
            case Baseline::scan:
            case Baseline::c_scan:
                break;
        }
        return {{}, request.sector};
    }

    Queue::iterator next_in_first_tier() {
        const Tier tier = queue_.begin()->first.first;
        const auto ahead = queue_.lower_bound({tier, head_ + 1});
        return ahead != queue_.end() && ahead->first.first == tier ? ahead : queue_.begin();
    }

    Queue::iterator next_in_elevator() {
        const auto ahead = queue_.lower_bound({{}, head_});
        rising_ = rising_ ? ahead != queue_.end() : ahead == queue_.begin();
        return rising_ ? ahead : std::prev(ahead);
    }

    Baseline kind_;
    Nanos window_;
    unsigned depth_;
    unsigned in_drive_ = 0;
    std::uint64_t head_ = 0;
    std::uint64_t previous_head_ = 0;
    bool rising_ = true;
    Queue queue_;
};

}  // namespace

std::unique_ptr<Scheduler> make_baseline(Baseline kind, Nanos window, unsigned depth) {
    return std::make_unique<BaselineScheduler>(kind, window, depth);
}

}  // namespace rondo::sim
