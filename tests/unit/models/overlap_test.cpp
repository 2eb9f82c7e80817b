// SPDX-License-Identifier: GPL-2.0
// Restricted overlap and the kiosk group against the reference values; sharing against simulation.
#include "predict/models/overlap.hpp"

#include <algorithm>

#include "papers.hpp"
#include "predict/models/kiosk.hpp"
#include "predict/models/refusal.hpp"

namespace rondo::models {
namespace {

/// Levy's 4 KB blocks. Arrivals are for each millisecond.
CachedDevice small_blocks(double arrivals, double miss, int disks = 1) {
    return {arrivals / milliseconds(1),
            {milliseconds(7.78)},
            {milliseconds(1.09)},
            {milliseconds(10.33)},
            miss,
            1,
            disks};
}

double response_ms(const CachedDevice& device, const OverlapMethod& method = {}) {
    return solve_overlap(device, method).response / milliseconds(1);
}

TEST(Overlap, ThreeSolversMatchTheTable) {
    struct Row {
        int size;
        double miss, response, saturation;
    };
    for (const auto& [size, miss, response, saturation] : std::vector<Row>{{0, 0.30, 16.163635, 0.177571},
                                                                           {0, 0.22, 8.865108, 0.234753},
                                                                           {0, 0.15, 5.122079, 0.322674},
                                                                           {0, 0.07, 2.524982, 0.532732},
                                                                           {1, 0.30, 17.430411, 0.172834},
                                                                           {1, 0.22, 9.867563, 0.224150},
                                                                           {1, 0.15, 5.958565, 0.297995},
                                                                           {1, 0.07, 3.189522, 0.451297},
                                                                           {2, 0.30, 19.010956, 0.167312},
                                                                           {2, 0.22, 11.047999, 0.212671},
                                                                           {2, 0.15, 6.912440, 0.274003},
                                                                           {2, 0.07, 3.929533, 0.388051}}) {
        CachedDevice device = small_blocks(0.1, miss);
        device.disk.mean += milliseconds(0.78) * size;
        device.cache.mean += milliseconds(0.39) * size;
        device.staging_time.mean -= milliseconds(0.78) * size;
        const OverlapResult geometric = solve_overlap(device);
        const OverlapResult simple = solve_overlap(device, {OverlapSolver::simple_iteration});
        const OverlapResult modified = solve_overlap(device, {OverlapSolver::modified_iteration});
        for (const OverlapResult& result : {geometric, simple, modified}) {
            EXPECT_THAT(result.response / milliseconds(1), within(response, 1e-5));
        }
        EXPECT_THAT(geometric.saturation * milliseconds(1), within(saturation, 1e-5));
        EXPECT_LT(modified.iterations, simple.iterations);
    }
}

TEST(Overlap, VariabilityMatchesTheTable) {
    const auto response = [](double arrivals, double variation, Variability variability) {
        CachedDevice device = small_blocks(arrivals, 0.3);
        device.disk.variation = variation;
        return response_ms(device, {.variability = variability});
    };
    EXPECT_THAT(response(0.02, 3, Variability::coxian), within(5.645210, 1e-5));
    EXPECT_THAT(response(0.08, 2, Variability::coxian), within(14.794733, 1e-5));
    EXPECT_THAT(response(0.08, 3, Variability::automatic), within(21.415888, 1e-5));
    EXPECT_THAT(response(0.02, 3, Variability::allen_cunneen), within(5.654732, 1e-5));
    EXPECT_THAT(response(0.08, 0, Variability::automatic), within(9.428275, 1e-5));
    EXPECT_THAT(response(0.08, 2, Variability::allen_cunneen), within(14.954881, 1e-5));
    EXPECT_THAT(response(0.08, 3, Variability::allen_cunneen), within(21.863138, 1e-5));
    EXPECT_THAT(refusal([&] { response(0.08, 0.5, Variability::coxian); }), HasSubstr("Allen-Cunneen"));

    CachedDevice device = small_blocks(0.08, 0.3);
    device.staging = 0.8;
    device.disk.variation = 2;
    device.cache.variation = std::sqrt(2);
    device.staging_time.variation = std::sqrt(3);
    EXPECT_THAT(response_ms(device), within(16.057306, 1e-5));
    EXPECT_THAT(response_ms(device, {OverlapSolver::modified_iteration}), within(16.057306, 1e-5));
}

TEST(Overlap, ArraysMatchTheTable) {
    struct Row {
        double arrivals, miss, printed, repaired, full, few_busy;
    };
    for (const Row& row : std::vector<Row>{{0.1, 0.07, 2.247559, 2.245072, 2.245141, 0.9999},
                                           {0.1, 0.30, 7.358022, 7.128845, 7.156735, 0.9932},
                                           {0.2, 0.30, 29.717639, 25.087064, 26.129091, 0.9595},
                                           {0.25, 0.30, 217.650346, 104.970154, 126.887441, 0.9315}}) {
        const CachedDevice array = small_blocks(row.arrivals, row.miss, 6);
        EXPECT_THAT(response_ms(array, {.chain = ArrayChain::two_stations_as_printed}),
                    within(row.printed, 1e-5));
        EXPECT_THAT(response_ms(array, {.chain = ArrayChain::two_stations}), within(row.repaired, 1e-5));
        EXPECT_THAT(response_ms(array), within(row.full, 1e-5));
        EXPECT_NEAR(solve_overlap(array).at_most_two_busy, row.few_busy, 5e-5);
    }
}

TEST(Overlap, ReducesToPlainQueuesUpToSaturation) {
    for (const double load : {0.0, 0.5, 0.999999}) {
        EXPECT_THAT(response_ms(small_blocks(load / 1.09, 0)), within(1.09 / (1 - load), 1e-6));
        CachedDevice misses = small_blocks(load / 7.78, 1, 1000);
        misses.staging_time = misses.cache = {};
        EXPECT_THAT(response_ms(misses), within(7.78 / (1 - load), 1e-6));
    }
    EXPECT_THAT(refusal<Unstable>([] { response_ms(small_blocks(0.2, 0.3)); }), HasSubstr("177.571/s"));
    EXPECT_THAT(refusal([] { response_ms(small_blocks(0.1, 1.3)); }), HasSubstr("probability"));
    CachedDevice wide = small_blocks(0.01, 0.3, 100);
    wide.staging_time = {seconds(1), 2};
    EXPECT_THROW(response_ms(wide), TooLarge);
}

/// Each sharer serves its requests in turn, and the disks serve sharers first come, first served.
double simulate_sharers_ms(const CachedDevice& device) {
    constexpr int requests = 600'000;
    Dice dice;
    const auto draw = [&](const Stage& stage) {
        const double mean = stage.mean.seconds();
        return stage.variation == 1 ? dice.exponential(mean)
                                    : dice.gamma(std::pow(stage.variation, -2), mean);
    };
    std::vector<double> arrival(device.sharers), start(device.sharers), disk_free(device.disks);
    double total = 0;
    for (int i = 0; i < requests; ++i) {
        const auto next = std::ranges::min_element(start) - start.begin();
        double done = start[next];
        if (dice.chance(device.miss)) {
            double& free = disk_free[dice.pick(device.disks)];
            done = std::max(done, free) + draw(device.disk);
            free = done + (dice.chance(device.staging) ? draw(device.staging_time) : 0);
        } else {
            done += draw(device.cache);
        }
        total += done - arrival[next];
        arrival[next] += dice.exponential(1 / device.arrivals.per_second());
        start[next] = std::max(arrival[next], done);
    }
    return total / requests * 1e3;
}

TEST(Overlap, SharedDevicesAndLogicalDevicesMatchSimulation) {
    struct Case {
        double arrivals, miss;
        int disks, sharers;
        double tolerance = 0.07;
    };
    for (const Case& test : std::vector<Case>{{0.02, 0.07, 1, 2},
                                              {0.08, 0.15, 1, 2},
                                              {0.06, 0.3, 1, 2},
                                              {0.08, 0.3, 1, 2, 0.15},
                                              {0.033, 0.3, 1, 4},
                                              {0.08, 0.07, 6, 6},
                                              {0.05, 0.3, 6, 6},
                                              {0.1, 0.3, 6, 6},
                                              {0.025, 0.3, 6, 24}}) {
        CachedDevice device = small_blocks(test.arrivals, test.miss, test.disks);
        device.sharers = test.sharers;
        SCOPED_TRACE(testing::Message() << test.sharers << " on " << test.disks << " at " << test.arrivals);
        const double simulated = simulate_sharers_ms(device);
        EXPECT_THAT(response_ms(device), within(simulated, test.tolerance));
        const double one_holder = response_ms(device, {.sharing = Sharing::one_holder});
        const double disk_load = test.sharers * test.arrivals * test.miss * (7.78 + 10.33) / test.disks;
        if (disk_load < 0.45) {
            EXPECT_THAT(one_holder, within(simulated, 0.05));
        } else {
            EXPECT_LT(one_holder, 0.9 * simulated);
        }
    }
    CachedDevice crowded = small_blocks(0.03, 0.3);
    crowded.sharers = 8;
    EXPECT_THROW(response_ms(crowded), Unstable);
}

TEST(Overlap, AnArrayWithCoxianStagesMatchesSimulation) {
    CachedDevice array = small_blocks(0.1, 0.3, 4);
    array.disk.variation = 0.8;
    array.staging_time.variation = 1.3;
    EXPECT_THAT(response_ms(array), within(simulate_sharers_ms(array), 0.03));
}

KioskGroup kiosks(int count, double per_minute, double miss) {
    return {count, per_second(per_minute / 60), seconds(1), seconds(0.5), seconds(12), miss};
}

TEST(Kiosk, MatchesTheTableAndTheFullChainMatchesItsSimulation) {
    struct Row {
        int count;
        double arrivals, miss, printed, simulated;
    };
    for (const Row& row : std::vector<Row>{{10, 0.1, 0.1, 0.5550043, 0.5551},
                                           {10, 0.1, 0.4, 0.7581173, 0.7563},
                                           {10, 0.1, 1, 1.3463307, 1.3234},
                                           {10, 0.2, 0.4, 0.8369561, 0.8283},
                                           {30, 0.1, 0.4, 0.7990648, 0.7921},
                                           {100, 0.2, 1, 4.0790019, 6.40}}) {
        const KioskGroup group = kiosks(row.count, row.arrivals, row.miss);
        EXPECT_THAT(solve_kiosk(group, ArrayChain::two_stations_as_printed).response.seconds(),
                    within(row.printed, 1e-5));
        EXPECT_THAT(solve_kiosk(group).response.seconds(), within(row.simulated, 0.01));
    }
}

TEST(Kiosk, AHugeGroupSaturatesItsDisk) {
    KioskGroup group = kiosks(10'000, 1, 1);
    group.staging = 0;
    const KioskResult result = solve_kiosk(group);
    EXPECT_THAT(result.throughput.per_second(), within(1, 1e-9));
    EXPECT_THAT(result.response.seconds(), within(10'000 - 60, 1e-9));
    group.staging = 1;
    EXPECT_THROW(solve_kiosk(group), TooLarge);
}

}  // namespace
}  // namespace rondo::models
