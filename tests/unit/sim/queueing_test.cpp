// SPDX-License-Identifier: GPL-2.0
// The engine and its statistics against queues whose answers are known.
#include <gmock/gmock.h>

#include "common/error.hpp"
#include "sim/plain_disk.hpp"

namespace rondo::sim {
namespace {

/// A mean service of 10 ms.
Scenario single_server(Transfer transfer, double arrivals, Duration duration) {
    Scenario scenario = plain_queue(transfer, duration);
    scenario.workload.discrete = {poisson(arrivals, kibibytes(1000))};
    return scenario;
}

Figures first_come(const Scenario& scenario) {
    return simulate(scenario, {{"policy", "fcfs"}}).classes[RONDO_DISCRETE];
}

TEST(Queueing, ExponentialServiceGivesMM1) {
    const Result result =
        simulate(single_server(Transfer::exponential, 50, seconds(5000)), {{"policy", "fcfs"}});
    const Figures& figures = result.classes[RONDO_DISCRETE];
    EXPECT_NEAR(figures.mean_s.value, 0.020, 0.0004);
    EXPECT_NEAR(figures.p50_s, 0.020 * std::log(2), 0.0004);
    EXPECT_NEAR(figures.p99_s.value, 0.020 * std::log(100), 0.003);
    EXPECT_NEAR(result.busy, 0.5, 0.005);
}

TEST(Queueing, ConstantServiceGivesMD1) {
    EXPECT_NEAR(first_come(single_server(Transfer::zoned, 50, seconds(2000))).mean_s.value, 0.015, 0.0002);
}

TEST(Queueing, ABufferGivesMM1K) {
    Scenario scenario = single_server(Transfer::exponential, 100, seconds(1000));
    scenario.buffer = 4;
    const Figures figures = first_come(scenario);
    EXPECT_NEAR(static_cast<double>(figures.refused) / static_cast<double>(figures.requests), 0.2, 0.006);
}

TEST(Queueing, UniformAndMeanRotationBothCostHalfATurn) {
    Scenario scenario = single_server(Transfer::zoned, 0.01, seconds(1e6));
    for (const Rotation rotation : {Rotation::uniform, Rotation::mean}) {
        scenario.physics.rotation = rotation;
        const Figures figures = first_come(scenario);
        EXPECT_NEAR(figures.mean_s.value, 0.015, 0.0001);
        EXPECT_NEAR(figures.p99_s.value, rotation == Rotation::mean ? 0.015 : 0.0199, 0.0003);
    }
}

TEST(Queueing, TheIntervalCoversTheTruthAbout19TimesIn20) {
    Scenario scenario = single_server(Transfer::exponential, 50, seconds(100));
    int covered = 0;
    for (scenario.seed = 1; scenario.seed <= 200; ++scenario.seed) {
        const Estimate mean = first_come(scenario).mean_s;
        covered += std::abs(mean.value - 0.020) <= mean.margin ? 1 : 0;
    }
    EXPECT_THAT(covered, testing::AllOf(testing::Ge(178), testing::Le(198)));
}

/// Each round brings 12 requests of 100 ms, for a round of 1.05 s.
TEST(Queueing, DroppingAndOverflowByHand) {
    Scenario scenario = plain_queue(Transfer::zoned, seconds(10.5));
    scenario.workload.round = seconds(1.05);
    scenario.workload.streams = {{.count = 12,
                                  .rate = kibibytes(10'000) / seconds(1.05),
                                  .trace = {},
                                  .period = seconds(1.05),
                                  .level = 2,
                                  .phase = Phase::aligned}};
    const Result result = simulate(scenario, parse_policy("edf:drop=hopeless"));
    EXPECT_EQ(result.classes[RONDO_CONTINUOUS].requests, 120);
    EXPECT_EQ(result.classes[RONDO_CONTINUOUS].dropped, 20);
    EXPECT_DOUBLE_EQ(result.classes[RONDO_CONTINUOUS].cost_per_request.value, 5.0 * 20 / 120);
    EXPECT_DOUBLE_EQ(result.overflow.value, 1);
    EXPECT_EQ(simulate(scenario, parse_policy("edf")).classes[RONDO_CONTINUOUS].dropped, 0);
}

TEST(Queueing, AStreamFollowsItsTrace) {
    Scenario scenario = plain_queue(Transfer::zoned, seconds(30));
    scenario.largest_request = kibibytes(512);
    scenario.workload.streams = {{.rate = {},
                                  .trace = {mebibytes(1), Bytes(), mebibytes(5)},
                                  .period = seconds(1),
                                  .phase = Phase::aligned}};
    const Figures figures = simulate(scenario, {}).classes[RONDO_CONTINUOUS];
    EXPECT_EQ(figures.requests, 20);
    EXPECT_DOUBLE_EQ(figures.per_second.value, mebibytes(2).bytes());
}

Scenario backup_scenario(Duration duration) {
    Scenario scenario;
    scenario.disk = default_profile();
    scenario.workload = load_workload(RONDO_ROOT "/tests/scenarios/backup.toml");
    scenario.workload.duration = duration;
    return scenario;
}

TEST(Engine, ASeedFixesTheResultAndEveryPolicySeesTheSameArrivals) {
    Scenario scenario = backup_scenario(seconds(20));
    const Figures first = simulate(scenario, {}).classes[RONDO_DISCRETE];
    EXPECT_EQ(simulate(scenario, {}).classes[RONDO_DISCRETE].mean_s.value, first.mean_s.value);
    for (const std::string& policy : policy_names()) {
        EXPECT_EQ(simulate(scenario, {{"policy", policy}}).classes[RONDO_DISCRETE].requests, first.requests)
            << policy;
    }
    scenario.seed = 2;
    EXPECT_NE(simulate(scenario, {}).classes[RONDO_DISCRETE].mean_s.value, first.mean_s.value);
}

TEST(Engine, MemoryDoesNotGrowWithTheRunEvenInOverload) {
    EXPECT_LT(simulate(backup_scenario(seconds(600)), {}).most_outstanding, 100);
    EXPECT_EQ(simulate(single_server(Transfer::zoned, 1000, seconds(200)), {}).most_outstanding,
              largest_buffer);
}

TEST(Engine, SmallSequentialWritesAreMergedAndAllComplete) {
    Scenario scenario = backup_scenario(seconds(10));
    scenario.workload.bulk = {
        {.count = 2, .size = kibibytes(16), .outstanding = 512, .direction = Direction::write}};
    const Result result = simulate(scenario, {});
    EXPECT_GT(result.classes[RONDO_BULK].per_second.value, 10e6);
    EXPECT_EQ(result.classes[RONDO_CONTINUOUS].requests, 400);
}

TEST(Engine, TooFewTagsMakeStreamsLate) {
    Scenario scenario = backup_scenario(seconds(20));
    scenario.workload.streams[0].count = 80;
    scenario.workload.bulk.clear();
    const double with_many = simulate(scenario, {}).classes[RONDO_CONTINUOUS].late_share.value;
    scenario.host.tags = 2;
    EXPECT_GT(simulate(scenario, {}).classes[RONDO_CONTINUOUS].late_share.value, with_many + 0.5);
}

TEST(Engine, RefusesWhatCannotBeSimulated) {
    Scenario scenario = single_server(Transfer::zoned, 10, seconds(10));
    scenario.disk.capacity = kibibytes(100);
    EXPECT_THROW(simulate(scenario, {}), BadInput);
    scenario = backup_scenario(seconds(1));
    scenario.workload.bulk = {{.count = 256, .size = mebibytes(1024), .outstanding = 4096}};
    EXPECT_THROW(simulate(scenario, {}), BadInput);
}

}  // namespace
}  // namespace rondo::sim
