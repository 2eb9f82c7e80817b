// SPDX-License-Identifier: GPL-2.0
// Response time under restricted overlap, with the approximations for sharing and variability.
#include "predict/models/overlap.hpp"

#include <cmath>

#include "predict/models/numeric.hpp"
#include "predict/models/overlap_chain.hpp"
#include "predict/models/refusal.hpp"

namespace rondo::models {
namespace {

bool fits_coxian(const Stage& stage) {
    return stage.variation * stage.variation >= 0.5 - 1e-12;
}

/// Checks the device, and gives a stage that takes no time a length too short to matter.
CachedDevice checked_device(CachedDevice device) {
    require_not_negative("the arrival rate", device.arrivals.per_second());
    require_positive("the disk time", device.disk.mean.seconds());
    require_not_negative("the cache time", device.cache.mean.seconds());
    require_not_negative("the staging time", device.staging_time.mean.seconds());
    require_probability("the chance of a miss", device.miss);
    require_probability("the chance of staging", device.staging);
    require_between("the number of disks", device.disks, 1, 10'000);
    require_between("the number of sharers", device.sharers, 1, 10'000);
    if (device.staging_time.mean == Duration()) {
        device.staging = 0;
    }
    for (Stage* stage : {&device.disk, &device.cache, &device.staging_time}) {
        require_between("a stage's variation (standard deviation over mean)", stage->variation, 0, 10);
        require_between("a stage's time over the disk time", stage->mean / device.disk.mean, 0, 1e6);
        stage->mean = std::max(stage->mean, device.disk.mean * 1e-9);
    }
    require(fits_coxian(device.staging_time),
            "the staging time's variation is below what two Coxian phases can match: give at least 0.7072");
    return device;
}

/// The mean time that a miss holds its disk, staging included.
Duration disk_hold_time(const CachedDevice& device) {
    return device.disk.mean + device.staging * device.staging_time.mean;
}

/// The share of a disk's time that one sharer takes, for each request a second.
double disk_share(const CachedDevice& device) {
    return device.miss * disk_hold_time(device).seconds() / device.disks;
}

SharerWait sharer_wait(const CachedDevice& device, Sharing sharing, double arrivals) {
    if (device.sharers == 1) {
        return {};
    }
    const double own = arrivals * disk_share(device);
    const double others = (device.sharers - 1) * own;
    if (sharing == Sharing::one_holder) {
        return {others, disk_hold_time(device)};
    }
    // A request reaches a disk that its own sharer is not using, and waits as in an M/G/1 queue with the
    // load of the others. It finds part of a hold left, or a whole one if that began as its own last ended.
    const Duration hold = disk_hold_time(device);
    const double staging = device.staging_time.mean / hold;
    const double spread = std::pow(device.disk.variation * (device.disk.mean / hold), 2) +
                          device.staging * staging * staging *
                              (1 + std::pow(device.staging_time.variation, 2) - device.staging);
    const double left = std::lerp((1 + spread) / 2, 1.0, own / (1 - others));
    return {std::min(others / (1 - own), 1.0), hold * left * (1 - own) / (1 - others)};
}

/// Sharers slow each other more as their load grows, so saturation is a fixed point.
double shared_saturation(const CachedDevice& device, const OverlapMethod& method) {
    const auto serves = [&](double arrivals) {
        return build_overlap_chain(device, method.chain, sharer_wait(device, method.sharing, arrivals))
            .chain.saturation();
    };
    const double alone = serves(0);
    if (device.sharers == 1 || device.miss == 0) {
        return alone;
    }
    return find_root([&](double arrivals) { return arrivals - serves(arrivals); }, 0,
                     std::min(alone, 1 / (device.sharers * disk_share(device))));
}

/// The second moment of the time at the head of the queue, whose mean is `head`. What of that is neither
/// disk nor cache is a wait for staging, before the disk.
double head_second_moment(const CachedDevice& device, double head) {
    const double disk = device.disk.mean.seconds();
    const double cache = device.cache.mean.seconds();
    const double held_up = head - device.miss * disk - (1 - device.miss) * cache;
    const double staging =
        device.staging_time.mean.seconds() * (1 + std::pow(device.staging_time.variation, 2)) / 2;
    return device.miss * disk * disk * (1 + std::pow(device.disk.variation, 2)) +
           (1 - device.miss) * cache * cache * (1 + std::pow(device.cache.variation, 2)) +
           2 * held_up * (disk + staging);
}

}  // namespace

OverlapResult solve_overlap(const CachedDevice& given, const OverlapMethod& method) {
    const CachedDevice device = checked_device(given);
    const bool coxian_fits = fits_coxian(device.disk) && fits_coxian(device.cache);
    require(
        coxian_fits || method.variability != Variability::coxian,
        "a variation is below what two Coxian phases can match: give at least 0.7072, or use Allen-Cunneen");
    const bool adjust = !coxian_fits || method.variability == Variability::allen_cunneen;
    CachedDevice solved = device;
    if (adjust) {
        solved.disk.variation = solved.cache.variation = 1;
    }

    OverlapResult result;
    result.saturation = per_second(shared_saturation(solved, method));
    require_stable(device.arrivals, result.saturation);
    // Little's law needs some arrivals. So few do not change the response.
    const double arrivals = std::max(device.arrivals.per_second(), 1e-10 / disk_hold_time(device).seconds());
    const OverlapChain built =
        build_overlap_chain(solved, method.chain, sharer_wait(device, method.sharing, arrivals));
    const OpenSolution solution = solve_open_chain(built.chain, arrivals, method.solver);

    result.utilization = solution.busy.sum();
    result.at_most_two_busy =
        std::min(solution.idle.dot(built.idle_few_disks) + solution.busy.dot(built.busy_few_disks), 1.0);
    result.iterations = solution.iterations;
    const double head = result.utilization / arrivals;
    const double factor = adjust ? head_second_moment(device, head) / head_second_moment(solved, head) : 1;
    result.response = Duration(head + (solution.mean_level / arrivals - head) * factor);
    return result;
}

}  // namespace rondo::models
