// SPDX-License-Identifier: GPL-2.0
// Puts the models together as the scheduler's policies use the disk.
#include "predict/plan/round_model.hpp"

#include <algorithm>

#include "core/rondo.h"
#include "predict/models/numeric.hpp"
#include "predict/models/overlap.hpp"
#include "predict/models/periods.hpp"
#include "predict/models/refusal.hpp"
#include "predict/models/vacation.hpp"
#include "system/reservations.hpp"

namespace rondo::planning {
namespace {

using models::RandomSize;
using models::RandomTime;

/// A queue that is promised no response time may still be only this busy.
constexpr double stable_load = 0.9;
/// A busy scene lasts, and leaves a backlog. An overrun of variable streams is taken to spoil so many rounds.
constexpr double rounds_spoilt = 10;
/// The core pays the bulk floor in runs of this length, each of which costs the sweep a seek.
constexpr Duration bulk_run = milliseconds(50);
/// A recorder ends a segment this often, as Frigate does, and its fsync makes two flushes.
constexpr Duration recorded_segment = seconds(10);

models::DiskTiming timing_in_zone(const Profile& profile, Zone zone) {
    models::DiskTiming timing = models::timing_of(profile);
    if (zone == Zone::slowest) {
        timing.rates = {std::ranges::min(profile.zone_rates)};
    }
    return timing;
}

/// A seek between two random places, a part of a turn and the transfer.
RandomTime random_service(const models::DiskTiming& disk, const RandomSize& size) {
    const models::SeekCurve squared = [&](double distance) {
        return seconds(std::pow(disk.seek(distance).seconds(), 2));
    };
    const RandomTime transfer = models::transfer_time(disk, size);
    const Duration seek = models::mean_seek(disk.seek);
    const double variance =
        std::max(models::mean_seek(squared).seconds() - std::pow(seek.seconds(), 2), 0.0) +
        std::pow(disk.rotation.seconds(), 2) / 12 + transfer.distribution().variance();
    const Duration mean = seek + disk.rotation / 2 + transfer.mean();
    return RandomTime::gamma(mean, std::sqrt(variance) / mean.seconds());
}

models::OverlapResult behind(const Controller& controller, const models::DiskTiming& disk,
                             const RandomSize& size, Frequency arrivals) {
    return models::solve_overlap({.arrivals = arrivals,
                                  .disk = {random_service(disk, size).mean()},
                                  .cache = {controller.cache_time},
                                  .staging_time = {disk.rotation / 2},
                                  .miss = 1 - controller.hits,
                                  .staging = controller.staging,
                                  .disks = controller.disks});
}

/// How many of a round's Poisson arrivals to allow for, so that at most the share `left_over` find no room.
double poisson_quota(double mean, double left_over) {
    const std::vector<double> weights = models::poisson_weights(mean);
    double above = 0;
    double excess = 0;
    std::size_t quota = weights.size() - 1;
    for (; quota > 0; --quota) {
        above += weights[quota];
        excess += above;
        if (excess > left_over * mean) {
            break;
        }
    }
    return std::max(static_cast<double>(quota), mean / stable_load);
}

int most_that_fit(const std::function<models::TimeSum(int)>& sweep, const models::Guarantee& guarantee) {
    constexpr int most = most_reservations;
    if (guarantee.period < microseconds(1)) {
        return 0;
    }
    const auto on_average = [&](int count) { return sweep(count).mean() <= guarantee.period; };
    const auto fits = [&](int count) {
        return sweep(count).tail(guarantee.period, guarantee.method) <= guarantee.late;
    };
    const int ceiling = models::largest_count(on_average, 1, most);
    return ceiling == 0 ? 0 : models::largest_count(fits, ceiling, ceiling);
}

}  // namespace

RoundModel::RoundModel(const Profile& profile, const Demand& demand, Duration round, int mini_cycles)
    : profile_(&profile),
      demand_(&demand),
      round_(round),
      mini_cycles_(mini_cycles),
      timing_(timing_in_zone(profile, demand.zone)),
      mean_seek_(models::mean_seek(timing_.seek)),
      service_(random_service(timing_, demand.size)),
      way_back_((mean_seek_ - timing_.seek(0)) * (1 - demand.controller.hits)) {
    if (demand.controller.present()) {
        const Frequency most = behind(demand.controller, timing_, demand.size, per_second(1e-3)).saturation;
        service_ = RandomTime::exponential(1 / most);
    }
    for (const StreamKind& kind : demand.streams) {
        // A block is striped over all of an array's disks.
        blocks_.push_back(block_sizes(kind, round, demand.variation).scaled(1.0 / demand.controller.disks));
        transfers_.push_back(models::transfer_time(timing_, blocks_.back()));
    }
}

/// A flush writes a commit out and comes back.
Duration RoundModel::one_flush() const {
    return profile_->flush + 2 * mean_seek_ + timing_.rotation;
}

/// Beside a bulk writer, one flush a round finds the cache full.
Duration RoundModel::flush_time() const {
    const double flushes = demand_->flushes * round_;
    const Duration emptying = profile_->write_cache / std::ranges::min(timing_.rates);
    return one_flush() * flushes +
           (demand_->bulk == Bulk::writes ? emptying * std::min(flushes, 1.0) : Duration());
}

Duration RoundModel::bulk_time() const {
    const Duration floor = demand_->bulk == Bulk::none ? Duration() : round_ * demand_->bulk_floor_pct / 100;
    return floor + mean_seek_ * (floor / bulk_run);
}

Duration RoundModel::usable() const {
    return std::max(round_ - flush_time() - bulk_time(), Duration());
}

/// A sweep that takes small requests along has them done within two rounds. For less they must go first.
bool RoundModel::hurried() const {
    return demand_->response && *demand_->response < 2 * round_;
}

/// A stripe is done when the last of its disks has turned.
Duration RoundModel::access(double batch, unsigned depth) const {
    const double disks = demand_->controller.disks;
    return profile_->sweep_access(std::max(batch, 1.0), depth) +
           timing_.rotation * (disks / (disks + 1) - 0.5);
}

models::StreamMix RoundModel::mix(int streams) const {
    const std::vector<int> counts = apportion(demand_->streams, streams);
    models::StreamMix all;
    for (std::size_t kind = 0; kind < counts.size(); ++kind) {
        if (counts[kind] > 0) {
            all.push_back({counts[kind], blocks_[kind]});
        }
    }
    return all;
}

StreamFit RoundModel::fit_at(Duration period, unsigned depth) const {
    const auto sizes_of = [&](int streams) {
        const std::vector<int> counts = apportion(demand_->streams, streams);
        StreamFit each{.streams = streams, .depth = depth, .access = {}, .transfer = {}, .rate = {}};
        double parts = 0;
        double recorded = 0;
        for (std::size_t kind = 0; kind < counts.size(); ++kind) {
            const double share = 1.0 * counts[kind] / streams;
            each.transfer += transfers_[kind].mean() * share;
            each.rate += demand_->streams[kind].rate * share;
            recorded += demand_->streams[kind].recorded ? share : 0;
            parts += std::ceil(blocks_[kind].mean() / profile_->whole_request()) * share;
        }
        // The parts of a split block fill the drive's queue, and give it no more to choose from.
        each.depth = parts < 1.5 ? depth : 1;
        each.access = access(1.0 * streams / mini_cycles_, each.depth) +
                      one_flush() * (2 * recorded * (round_ / recorded_segment));
        if (depth == 1 && profile_->read_ahead == Bytes()) {
            each.access += timing_.rotation * std::max(parts - 1, 0.0);
        }
        return each;
    };
    const bool varying = std::ranges::any_of(
        blocks_, [](const RandomSize& block) { return block.distribution().variance() > 0; });
    const auto sweep = [&](int streams) {
        const StreamFit each = sizes_of(streams);
        const Duration spread = std::min(each.access, timing_.rotation / 2);
        models::TimeSum sum;
        sum.add(RandomTime::uniform(each.access - spread, each.access + spread), streams);
        const std::vector<int> counts = apportion(demand_->streams, streams);
        for (std::size_t kind = 0; kind < counts.size(); ++kind) {
            sum.add(transfers_[kind], counts[kind]);
        }
        // A request may wait behind a block that has begun. It may also be put back by half of the drive's
        // queue, which the scheduler foresees only if every sweep is alike.
        const double reordered = varying ? (std::min<double>(each.depth, streams) - 1) / 2 : 0;
        return sum.add(each.transfer + (each.access + each.transfer) * reordered);
    };
    const double overrun = demand_->late / (varying ? rounds_spoilt : 1);
    const int streams = most_that_fit(sweep, {period, overrun});
    StreamFit found = sizes_of(std::max(streams, 1));
    found.streams = streams;
    found.depth = depth;
    return found;
}

StreamFit RoundModel::fit(Duration period) const {
    StreamFit best = fit_at(period, 1);
    if (demand_->chosen_policy() != Policy::adaptive || hurried() || demand_->controller.present()) {
        return best;
    }
    for (unsigned tier = 1; tier <= RONDO_SWEEP_TIER; ++tier) {
        const unsigned depth = std::min({rondo_tier_depth[tier], profile_->queue_depth, demand_->max_depth});
        if (depth > 1) {
            const StreamFit deeper = fit_at(period, depth);
            best = deeper.streams > best.streams ? deeper : best;
        }
    }
    return best;
}

int RoundModel::papers_limit(Duration period, models::TailMethod method) const {
    return most_that_fit([&](int streams) { return models::sweep_time(timing_, mix(streams)); },
                         {period, demand_->late, method});
}

int RoundModel::object_capacity(Bytes size) const {
    const RandomTime transfer =
        models::transfer_time(timing_, RandomSize::constant(size / demand_->controller.disks));
    const auto sweep = [&](int objects) {
        const Duration each = access(objects, 1);
        const Duration spread = std::min(each, timing_.rotation / 2);
        return models::TimeSum()
            .add(RandomTime::uniform(each - spread, each + spread), objects)
            .add(transfer, objects);
    };
    return most_that_fit(sweep, {usable(), demand_->late});
}

std::optional<Duration> RoundModel::controller_response() const {
    const Frequency arrivals = demand_->arrivals;
    if (!demand_->controller.present() || arrivals == Frequency() || arrivals * service_.mean() > 0.999) {
        return std::nullopt;
    }
    return behind(demand_->controller, timing_, demand_->size, arrivals).response;
}

/// The longest that a small request waits for what the drive has begun: a block, or a flush.
Duration RoundModel::longest_blocking() const {
    Duration transfer =
        demand_->bulk == Bulk::none ? Duration() : mebibytes(2) / std::ranges::min(timing_.rates);
    for (const RandomTime& block : transfers_) {
        transfer = std::max(transfer, block.mean() + seconds(std::sqrt(block.distribution().variance())));
    }
    const double flushes = demand_->flushes * round_;
    return std::max(mean_seek_ + timing_.rotation / 2 + transfer,
                    flushes > 0 ? flush_time() / flushes : Duration());
}

std::optional<Duration> RoundModel::adaptive_period(Frequency arrivals) const {
    const double requests = arrivals * round_;
    const Duration out_of_turn = service_.mean() + way_back_;
    const double may_be_slow = 1 - demand_->percentile;
    if (hurried()) {
        if (arrivals * out_of_turn >= 1) {
            return std::nullopt;
        }
        // A request is slow by queueing, or because its round has brought more than the D-period holds.
        const double slow =
            models::vacation_tail({arrivals, service_, longest_blocking()}, *demand_->response);
        return slow < may_be_slow ? std::optional(out_of_turn * poisson_quota(requests, may_be_slow - slow))
                                  : std::nullopt;
    }
    const StreamFit full = fit(usable());
    const Duration on_the_way = demand_->controller.present()
                                    ? out_of_turn
                                    : access(std::max<double>(full.streams, requests), full.depth) +
                                          models::transfer_time(timing_, demand_->size).mean();
    if (on_the_way * requests > round_) {
        return std::nullopt;
    }
    const double allowed_for =
        demand_->response ? poisson_quota(requests, may_be_slow) : requests / stable_load;
    // Up to their floor they are served out of turn, whatever the streams need.
    const Duration floor = round_ * demand_->discrete_floor_pct / 100;
    return std::max(on_the_way * allowed_for, std::min(out_of_turn * allowed_for, floor));
}

std::optional<Duration> RoundModel::cycle_period(Frequency arrivals) const {
    if (arrivals * service_.mean() >= stable_load) {
        return std::nullopt;
    }
    // Streams ask at any time and not as a round begins, so two groups may have to go back to back.
    const int gaps = std::max(mini_cycles_ / 2, 1);
    std::optional<Duration> each = service_.mean() * (arrivals * round_ / gaps / stable_load);
    if (demand_->response) {
        each = models::shortest_discrete_period(round_ / gaps, {arrivals, service_}, demand_->percentile,
                                                *demand_->response);
    }
    // The policy starts no request that would pass the end of a mini-cycle, which wastes half of one.
    return each ? std::optional(*each * gaps + service_.mean() / 2 * mini_cycles_) : std::nullopt;
}

std::optional<Duration> RoundModel::discrete_period(Frequency arrivals) const {
    if (arrivals == Frequency()) {
        return Duration();
    }
    const auto period =
        demand_->chosen_policy() == Policy::cycle ? cycle_period(arrivals) : adaptive_period(arrivals);
    return period && *period <= usable() ? period : std::nullopt;
}

}  // namespace rondo::planning
