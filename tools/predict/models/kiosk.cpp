// SPDX-License-Identifier: GPL-2.0
// Builds the kiosk chain level by level, and folds it from the longest queue down.
#include "predict/models/kiosk.hpp"

#include <fmt/format.h>

#include "predict/models/overlap_chain.hpp"
#include "predict/models/refusal.hpp"

namespace rondo::models {
namespace {

constexpr double most_kiosk_work = 1e9;  // Levels times phases cubed.

/// What the head of the queue is doing. Behind a single hit is a miss, or nobody. Level zero uses `disk`.
enum KioskHead { kiosk_disk, kiosk_waiting, kiosk_one_hit, kiosk_two_hits, kiosk_heads };

/// The rates out of one level.
class KioskLevel {
public:
    KioskLevel(const KioskGroup& group, ArrayChain chain, int most_stagers, int level)
        : group_(group), chain_(chain), most_stagers_(most_stagers), level_(level) {
        const int size = kiosk_heads * (most_stagers + 1);
        up = within = down = Matrix::Zero(size, size);
        for (int stagers = 0; stagers <= most_stagers; ++stagers) {
            add_arrivals(stagers);
            add_staging(stagers);
            if (level > 0) {
                add_departures(stagers);
            }
        }
    }

    Matrix up;
    Matrix within;
    Matrix down;

private:
    static int at(int head, int stagers) { return stagers * kiosk_heads + head; }

    void start_miss(Matrix& rates, int from, int stagers, double rate) const {
        const double taken = 1.0 * stagers / group_.kiosks;
        rates(from, at(kiosk_waiting, stagers)) += rate * taken;
        rates(from, at(kiosk_disk, stagers)) += rate * (1 - taken);
    }

    void start_any(Matrix& rates, int from, int stagers, double rate) const {
        rates(from, at(kiosk_one_hit, stagers)) += rate * (1 - group_.miss);
        start_miss(rates, from, stagers, rate * group_.miss);
    }

    void add_arrivals(int stagers) {
        const double rate = (group_.kiosks - level_) * group_.arrivals.per_second();
        for (int head = 0; head < kiosk_heads; ++head) {
            const int from = at(head, stagers);
            if (level_ == 0) {
                start_any(up, from, stagers, rate);
            } else if (level_ == 1 && head == kiosk_one_hit) {
                up(from, from) = rate * group_.miss;
                up(from, at(kiosk_two_hits, stagers)) = rate * (1 - group_.miss);
            } else {
                up(from, from) = rate;
            }
        }
    }

    void add_staging(int stagers) {
        const double rate = 1 / group_.staging_time.seconds();
        if (stagers == 0) {
            // Nothing leads to this phase, but it needs a way out for the matrix to be regular.
            within(at(kiosk_waiting, 0), at(kiosk_disk, 0)) = rate;
            return;
        }
        for (int head = 0; head < kiosk_heads; ++head) {
            const bool frees =
                head == kiosk_waiting && (stagers == 1 || chain_ != ArrayChain::two_stations_as_printed);
            within(at(head, stagers), at(head, stagers - 1)) = rate * (stagers - (frees ? 1 : 0));
            if (frees) {
                within(at(head, stagers), at(kiosk_disk, stagers - 1)) = rate;
            }
        }
    }

    void add_departures(int stagers) {
        const double disk = 1 / group_.disk_time.seconds();
        const double cache = 1 / group_.cache_time.seconds();
        const int from_disk = at(kiosk_disk, stagers);
        const int from_one = at(kiosk_one_hit, stagers);
        const int from_two = at(kiosk_two_hits, stagers);
        for (const auto& [after, rate] : {std::pair{stagers, disk * (1 - group_.staging)},
                                          {std::min(stagers + 1, most_stagers_), disk * group_.staging}}) {
            if (level_ == 1) {
                down(from_disk, at(kiosk_disk, after)) += rate;
            } else {
                start_any(down, from_disk, after, rate);
            }
        }
        if (level_ == 1) {
            down(from_one, from_disk) = down(from_two, from_disk) = cache;
            return;
        }
        start_miss(down, from_one, stagers, cache);
        const double next_hits = level_ > 2 ? 1 - group_.miss : 0;
        down(from_two, from_two) = 2 * cache * next_hits;
        down(from_two, from_one) = 2 * cache * (1 - next_hits);
    }

    const KioskGroup& group_;
    ArrayChain chain_;
    int most_stagers_;
    int level_;
};

int checked_stagers(const KioskGroup& group, ArrayChain chain) {
    require_between("the number of kiosks", group.kiosks, 1, 100'000);
    require_positive("the arrival rate", group.arrivals.per_second());
    require_positive("the disk time", group.disk_time.seconds());
    require_between("the cache time over the disk time", group.cache_time / group.disk_time, 1e-6, 1e6);
    require_between("the staging time over the disk time", group.staging_time / group.disk_time, 1e-6, 1e6);
    require_probability("the chance of a miss", group.miss);
    require_probability("the chance of staging", group.staging);
    const Frequency misses = std::min(group.arrivals * group.kiosks * group.miss, 1 / group.disk_time);
    const int stagers = chain == ArrayChain::full
                            ? staging_ceiling(misses * group.staging_time * group.staging, group.kiosks)
                            : std::min(2, group.kiosks);
    const double phases = kiosk_heads * (stagers + 1);
    if (group.kiosks * phases * phases * phases > most_kiosk_work) {
        throw TooLarge(
            fmt::format("the chain has {} levels of {} phases, and levels times phases cubed may be "
                        "{:g}: use fewer kiosks, or the two-station chain",
                        group.kiosks, phases, most_kiosk_work));
    }
    return stagers;
}

}  // namespace

KioskResult solve_kiosk(const KioskGroup& group, ArrayChain chain) {
    const int stagers = checked_stagers(group, chain);
    // For a stay in each phase of a level: the time at that level and above, weighted by the kiosks that
    // wait (column 0) and that do not (column 1). They share a scale that keeps them finite.
    KioskLevel level(group, chain, stagers, group.kiosks);
    Matrix sums = Matrix::Zero(level.up.rows(), 2);
    sums.col(0).setConstant(group.kiosks);
    double scale = 1;
    for (int waiting = group.kiosks - 1; waiting >= 0; --waiting) {
        KioskLevel below(group, chain, stagers, waiting);
        const Matrix ratio = below.up * outflow(level.within, level.down.rowwise().sum()).inverse();
        below.within += ratio * level.down;
        sums = (ratio * sums).rowwise() + Eigen::RowVector2d(waiting, group.kiosks - waiting) * scale;
        const double largest = std::max(sums.maxCoeff(), 1.0);
        sums /= largest;
        scale /= largest;
        level.within = std::move(below.within);
        level.down = std::move(below.down);
    }
    const RowVector totals = stationary_phases(level.within) * sums;
    const double share = group.kiosks / totals.sum();
    const Frequency throughput = group.arrivals * (totals[1] * share);
    return {totals[0] * share / throughput, throughput, totals[0] * share};
}

}  // namespace rondo::models
