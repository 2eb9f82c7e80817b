// SPDX-License-Identifier: GPL-2.0
// Inputs drawn over many orders of magnitude get a sane answer or a refusal.
#include <numeric>

#include "papers.hpp"
#include "predict/models/block_size.hpp"
#include "predict/models/jukebox.hpp"
#include "predict/models/kiosk.hpp"
#include "predict/models/mini_cycles.hpp"
#include "predict/models/periods.hpp"
#include "predict/models/vacation.hpp"

namespace rondo::models {
namespace {

class Extremes : public testing::Test {
protected:
    double spread(double low, double high) { return std::exp(dice.uniform(std::log(low), std::log(high))); }
    Duration any_time() { return seconds(spread(1e-5, 100)); }
    double any_load() { return dice.chance(0.5) ? spread(1e-9, 1) : 1 - spread(1e-5, 1); }
    double any_chance() { return dice.chance(0.3) ? static_cast<double>(dice.pick(2)) : dice.uniform(); }

    RandomTime any_random_time() {
        const Duration scale = any_time();
        const std::vector shapes{RandomTime::constant(scale), RandomTime::exponential(scale),
                                 RandomTime::uniform(scale * any_chance(), scale),
                                 RandomTime::gamma(scale, spread(0.01, 5)),
                                 RandomTime::measured({scale, scale * spread(0.01, 100), scale * 2})};
        return shapes[dice.pick(shapes.size())];
    }

    /// Most trials must be answered, or refusing everything would pass.
    template <class Trial>
    void try_many(int trials, Trial trial) {
        int answered = 0;
        for (int i = 0; i < trials; ++i) {
            SCOPED_TRACE(i);
            answered += refusal(trial) == "accepted" ? 1 : 0;
        }
        EXPECT_GT(answered, trials / 2);
    }

    static auto between(double low, double high) {
        return testing::AllOf(testing::Ge(low), testing::Le(high));
    }

    Dice dice;
};

TEST_F(Extremes, Sweeps) {
    try_many(100, [&] {
        const auto streams = static_cast<int>(spread(1, 1e5));
        const Duration seek = any_time();
        const Duration rotation = any_time();
        const TimeSum sweep = sweep_time(streams, seek, rotation, any_random_time());
        const double late = spread(1e-15, 0.9);
        const Duration limit = sweep.limit_for(late, TailMethod::exact);
        EXPECT_THAT(sweep.limit_for(late, TailMethod::chernoff) / limit, between(1 - 1e-9, 1e6));
        EXPECT_THAT(sweep.tail(limit, TailMethod::exact), between(0, late * 1.001));
        EXPECT_THAT(sweep.tail(limit, TailMethod::saddle_point), between(0, 1));
    });
}

TEST_F(Extremes, Vacations) {
    try_many(100, [&] {
        const RandomTime service = any_random_time();
        const VacationQueue queue{any_load() / service.mean(), service, any_time()};
        const Duration threshold = vacation_mean_response(queue) * spread(0.1, 30);
        EXPECT_THAT(vacation_tail(queue, threshold), between(0, vacation_bound(queue, threshold) * 1.001));
    });
}

TEST_F(Extremes, Periods) {
    try_many(20, [&] {
        DiscreteLoad load{{}, any_random_time()};
        const Duration service = load.service.mean();
        const Duration continuous = service * spread(0.01, 1e4);
        const Duration discrete = service * spread(0.1, 1e4);
        const Frequency saturation = periodic_saturation(continuous, discrete, load);
        load.arrivals = saturation * any_load();
        const ResponseTimes times = periodic_response(continuous, discrete, load);
        // No better than a disk that is never away, and no worse than a slow one that also loses a round.
        const auto steady = [&](double slowdown) {
            return vacation_mean_response({load.arrivals, load.service.scaled(slowdown), {}}).seconds();
        };
        EXPECT_THAT(
            times.mean().seconds(),
            between(0.97 * steady(1), 1.03 * (steady(1 + continuous / discrete) + continuous.seconds())));
        EXPECT_THAT(times.percentile(0.95) / times.mean(), between(0, 20));
    });
}

TEST_F(Extremes, MiniCycles) {
    try_many(60, [&] {
        const Duration round = any_time();
        const MiniCyclePolicy policy{static_cast<Greed>(dice.pick(3)),
                                     static_cast<DiscreteOrder>(dice.pick(2)),
                                     round,
                                     spread(1e-9, 300) / round,
                                     static_cast<int>(spread(1, 12)),
                                     {spread(0.01, 300) / round, spread(1, 300) / round},
                                     static_cast<int>(dice.pick(4)) - 1};
        const auto cycles = static_cast<int>(spread(1, 5));
        const auto stages = static_cast<int>(spread(1, 12));
        const MiniCycleResult result =
            solve_mini_cycles(policy, cycles, {stages, cycles * stages * spread(0.5, 20) / round});
        EXPECT_THAT(result.overflow, between(0, 1));
        EXPECT_THAT(result.queue_length, testing::Each(between(0, 1)));
        EXPECT_NEAR(std::accumulate(result.queue_length.begin(), result.queue_length.end(), 0.0), 1, 1e-8);
        EXPECT_THAT(result.response / round, between(1.0 / 300, 1e20));
    });
}

TEST_F(Extremes, CachedDevices) {
    try_many(100, [&] {
        const Duration disk = any_time();
        CachedDevice device{{},
                            {disk, spread(0.1, 5)},
                            {disk * spread(1e-4, 10)},
                            {disk * spread(1e-3, 10)},
                            any_chance(),
                            any_chance(),
                            static_cast<int>(spread(1, 16)),
                            static_cast<int>(spread(1, 8))};
        const OverlapResult idle = solve_overlap(device);
        const Duration service = device.miss * disk + (1 - device.miss) * device.cache.mean;
        EXPECT_THAT(idle.response / service, within(1, 1e-4));
        device.arrivals = idle.saturation * any_load();
        EXPECT_THAT(solve_overlap(device).response / service, between(1 - 1e-4, 1e15));
        const KioskResult kiosk =
            solve_kiosk({static_cast<int>(spread(1, 40)), spread(1e-6, 1e3) / disk, disk, device.cache.mean,
                         device.staging_time.mean, device.miss, device.staging});
        EXPECT_THAT(kiosk.response / service, between(1 - 1e-6, 1e15));
    });
}

TEST_F(Extremes, JukeboxesAndBlocks) {
    try_many(100, [&] {
        const RandomTime service = any_random_time();
        const Jukebox jukebox{static_cast<int>(spread(1, 1000)), any_load() / service.mean(), service,
                              any_random_time()};
        EXPECT_THAT(cyclic_wait(jukebox) / polling_wait(jukebox), between(0, 10));
        const Duration access = any_time();
        const BlockLoad load{any_load() / access, access, ByteRate(spread(1e3, 1e10)),
                             ByteRate(spread(1, 1e9))};
        EXPECT_THAT(block_loss(load, best_block_size(load)), between(0, 1));
    });
}

}  // namespace
}  // namespace rondo::models
