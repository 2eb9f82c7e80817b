// SPDX-License-Identifier: GPL-2.0
// One set of rules gives the single disk, its Coxian form, the array and the shared device.
#include "predict/models/overlap_chain.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <tuple>

#include "predict/models/refusal.hpp"

namespace rondo::models {
namespace {

constexpr Eigen::Index most_overlap_phases = 300;

struct Coxian {
    explicit Coxian(const Stage& stage) {
        const double rate = 1 / stage.mean.seconds();
        const double spread = stage.variation * stage.variation;
        onward = spread == 1 ? 0 : rate / spread;
        finish = {spread == 1 ? rate : std::max(2 * rate - onward, 0.0), rate / spread};
    }

    double onward;                   ///< The rate from the first step to the second.
    std::array<double, 2> finish{};  ///< The rate of finishing, from each step.
};

/// What the request at the head of the queue is doing.
enum class Head { none, cache, disk, awaits_staging, awaits_sharer };

struct OverlapPhase {
    Head head = Head::none;
    int step = 0;                  ///< Of the head's service, or of the staging that it waits for.
    std::array<int, 2> staging{};  ///< The disks in each step of staging.

    int stagers() const { return staging[0] + staging[1]; }
    OverlapPhase with(Head next, int next_step = 0) const { return {next, next_step, staging}; }
    bool operator<(const OverlapPhase& other) const {
        return std::tie(head, step, staging) < std::tie(other.head, other.step, other.staging);
    }
};

class OverlapBuilder {
public:
    OverlapBuilder(const CachedDevice& device, ArrayChain array, SharerWait wait)
        : device_(device),
          array_(array),
          wait_(wait),
          disk_(device.disk),
          cache_(device.cache),
          staging_(device.staging_time) {
        const double most_misses = std::max(disk_.finish[0], disk_.finish[1]);
        const double offered = device.staging * most_misses * device.staging_time.mean.seconds();
        most_stagers_ = array == ArrayChain::full ? staging_ceiling(offered, device.disks) : 2;
    }

    OverlapChain build() {
        idle_({});
        for (Eigen::Index idle = 0, busy = 0; idle < idle_.size() || busy < busy_.size();) {
            if (busy_.size() > most_overlap_phases) {
                throw TooLarge(
                    fmt::format("the chain has more than its limit of {} phases: use fewer disks, "
                                "exponential stages, or the two-station chain",
                                most_overlap_phases));
            }
            if (idle < idle_.size()) {
                start_request(first_phase_, idle, idle_[idle], 1);
                add_staging(idle_within_, idle_, idle++);
            } else {
                add_service(busy);
                add_staging(within_, busy_, busy++);
            }
        }
        const Eigen::Index idle = idle_.size();
        const Eigen::Index busy = busy_.size();
        return {{idle_within_.matrix(idle, idle), first_phase_.matrix(idle, busy), within_.matrix(busy, busy),
                 down_.matrix(busy, busy), to_idle_.matrix(busy, idle)},
                few_disks(idle_),
                few_disks(busy_)};
    }

private:
    using Index = PhaseIndex<OverlapPhase>;

    static void link(Rates& rates, Eigen::Index from, Index& index, const OverlapPhase& to, double rate) {
        if (rate > 0) {
            rates.add(from, index(to), rate);
        }
    }

    static Eigen::VectorXd few_disks(const Index& index) {
        Eigen::VectorXd few(index.size());
        for (Eigen::Index i = 0; i < index.size(); ++i) {
            few[i] = index[i].stagers() + (index[i].head == Head::disk ? 1 : 0) <= 2 ? 1 : 0;
        }
        return few;
    }

    void reach_disk(Rates& rates, Eigen::Index from, const OverlapPhase& phase, double rate) {
        link(rates, from, busy_, phase.with(Head::awaits_sharer), rate * wait_.chance);
        link(rates, from, busy_, phase.with(Head::disk), rate * (1 - wait_.chance));
    }

    void start_request(Rates& rates, Eigen::Index from, const OverlapPhase& phase, double rate) {
        const double per_disk = rate * device_.miss / device_.disks;
        link(rates, from, busy_, phase.with(Head::cache), rate * (1 - device_.miss));
        for (const int step : {0, 1}) {
            link(rates, from, busy_, phase.with(Head::awaits_staging, step), per_disk * phase.staging[step]);
        }
        reach_disk(rates, from, phase, per_disk * (device_.disks - phase.stagers()));
    }

    void depart(Eigen::Index from, const OverlapPhase& phase, double rate) {
        link(to_idle_, from, idle_, phase.with(Head::none), rate);
        start_request(down_, from, phase, rate);
    }

    void add_service(Eigen::Index from) {
        const OverlapPhase phase = busy_[from];
        if (phase.head == Head::awaits_sharer) {
            link(within_, from, busy_, phase.with(Head::disk), 1 / wait_.mean.seconds());
        }
        if (phase.head != Head::disk && phase.head != Head::cache) {
            return;
        }
        const Coxian& stage = phase.head == Head::disk ? disk_ : cache_;
        link(within_, from, busy_, phase.with(phase.head, 1), phase.step == 0 ? stage.onward : 0);
        const double stages =
            phase.head == Head::disk && phase.stagers() < most_stagers_ ? device_.staging : 0;
        OverlapPhase staged = phase;
        ++staged.staging[0];
        depart(from, phase, stage.finish[phase.step] * (1 - stages));
        depart(from, staged, stage.finish[phase.step] * stages);
    }

    void add_staging(Rates& rates, Index& index, Eigen::Index from) {
        const OverlapPhase phase = index[from];
        for (const int step : {0, 1}) {
            const int awaited = phase.head == Head::awaits_staging && phase.step == step ? 1 : 0;
            const int others = phase.staging[step] - awaited;
            OverlapPhase next = phase;
            --next.staging[step];
            link(rates, from, index, next, others * staging_.finish[step]);
            if (array_ == ArrayChain::two_stations_as_printed && next.stagers() > 0) {
                link(rates, from, index, next.with(Head::awaits_staging, next.staging[0] > 0 ? 0 : 1),
                     awaited * staging_.finish[step]);
            } else {
                reach_disk(rates, from, next, awaited * staging_.finish[step]);
            }
            if (step == 0) {
                ++next.staging[1];
                link(rates, from, index, next, others * staging_.onward);
                link(rates, from, index, next.with(Head::awaits_staging, 1), awaited * staging_.onward);
            }
        }
    }

    const CachedDevice& device_;
    ArrayChain array_;
    SharerWait wait_;
    Coxian disk_;
    Coxian cache_;
    Coxian staging_;
    int most_stagers_ = 0;

    Index idle_;
    Index busy_;
    Rates idle_within_;
    Rates first_phase_;
    Rates within_;
    Rates down_;
    Rates to_idle_;
};

}  // namespace

int staging_ceiling(double offered, int disks) {
    return static_cast<int>(std::min(std::ceil(offered + 6 * std::sqrt(offered) + 6), 1.0 * disks));
}

OverlapChain build_overlap_chain(const CachedDevice& device, ArrayChain array, SharerWait wait) {
    return OverlapBuilder(device, array, wait).build();
}

}  // namespace rondo::models
