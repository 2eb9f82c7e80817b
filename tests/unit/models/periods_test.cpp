// SPDX-License-Identifier: GPL-2.0
// The vacation model and the periodic queue against the reference values and simulation.
#include "predict/models/periods.hpp"

#include <algorithm>
#include <numeric>

#include "papers.hpp"
#include "predict/models/refusal.hpp"
#include "predict/models/vacation.hpp"

namespace rondo::models {
namespace {

const RandomTime ten_ms = RandomTime::exponential(milliseconds(10));

TEST(Vacation, MatchesTheExample) {
    const VacationQueue queue{per_second(30), ten_ms, seconds(0.3)};
    EXPECT_THAT(vacation_bound(queue, seconds(0.338)), within(0.0345431, 1e-4));
    EXPECT_THAT(vacation_tail(queue, seconds(0.338)), within(0.0033309, 1e-4));
    EXPECT_THAT(vacation_bound_threshold(queue, 0.05).seconds(), within(0.330807, 1e-4));
    EXPECT_THAT(vacation_threshold(queue, 0.05).seconds(), within(0.29929, 1e-4));
    EXPECT_THAT(vacation_threshold({per_second(60), ten_ms, seconds(0.3)}, 0.05).seconds(),
                within(0.31277, 1e-4));
    EXPECT_THAT(vacation_threshold({per_second(30), ten_ms, seconds(0.6)}, 0.05).seconds(),
                within(0.58429, 1e-4));
    EXPECT_EQ(vacation_bound(queue, seconds(0.1)), 1);
}

TEST(Vacation, WithoutVacationsIsTheMM1Queue) {
    for (const double arrivals : {0.0, 50.0, 99.9}) {
        const VacationQueue queue{per_second(arrivals), ten_ms, {}};
        EXPECT_THAT(vacation_threshold(queue, 1e-12).seconds(),
                    within(-std::log(1e-12) / (100 - arrivals), 1e-5));
    }
    EXPECT_THAT(refusal([] {
                    vacation_bound({per_second(100), ten_ms, {}}, seconds(1));
                }),
                HasSubstr("saturation rate is 100/s"));
}

TEST(Vacation, UniformServiceMatchesSimulation) {
    const VacationQueue queue{per_second(70), RandomTime::uniform(milliseconds(5), milliseconds(15)),
                              seconds(0.05)};
    Dice dice;
    constexpr int requests = 1'000'000;
    double arrival = 0, free = 0, total = 0, slow = 0;
    for (int i = 0; i < requests; ++i) {
        arrival += dice.exponential(1.0 / 70);
        while (free < arrival) {
            free += 0.05;
        }
        free += dice.uniform(0.005, 0.015);
        total += free - arrival;
        slow += free - arrival > 0.08 ? 1 : 0;
    }
    EXPECT_THAT(vacation_mean_response(queue).seconds(), within(total / requests, 0.01));
    EXPECT_THAT(vacation_tail(queue, seconds(0.08)), within(slow / requests, 0.03));
}

TEST(Periods, MatchTheTable) {
    struct Row {
        double continuous, arrivals;
        RandomTime service;
        double mean, p95, p99;
    };
    for (const Row& row : std::vector<Row>{
             {0.3, 30, ten_ms, 0.08469, 0.29357, 0.33046},
             {0.3, 60, ten_ms, 0.17909, 0.41144, 0.57837},
             {0.6, 30, ten_ms, 0.30095, 0.61516, 0.76703},
             {0.6, 30, RandomTime::uniform(milliseconds(5), milliseconds(15)), 0.28296, 0.59307, 0.62184}}) {
        const ResponseTimes times = periodic_response(seconds(row.continuous), seconds(1 - row.continuous),
                                                      {per_second(row.arrivals), row.service});
        EXPECT_THAT(times.mean().seconds(), within(row.mean, 0.002));
        EXPECT_THAT(times.percentile(0.95).seconds(), within(row.p95, 0.002));
        EXPECT_THAT(times.percentile(0.99).seconds(), within(row.p99, 0.002));
        EXPECT_THAT(times.tail(times.percentile(0.99)), within(0.01, 1e-9));
    }
}

TEST(Periods, EdgeRulesMatchTheSimulatedValues) {
    const auto p95 = [](PeriodEdge edge) {
        return periodic_response(seconds(0.3), seconds(0.7), {per_second(60), ten_ms, edge}).percentile(0.95);
    };
    EXPECT_THAT(p95(PeriodEdge::overrun).seconds(), within(0.379, 0.02));
    EXPECT_THAT(p95(PeriodEdge::fit).seconds(), within(0.450, 0.02));
    EXPECT_THAT(refusal([] {
                    periodic_response(seconds(1), seconds(0.02), {{}, ten_ms, PeriodEdge::fit});
                }),
                HasSubstr("at least 100 ms"));
}

TEST(Periods, WithoutStreamsAreTheMM1Queue) {
    for (const double arrivals : {0.0, 50.0, 99.0}) {
        const ResponseTimes times = periodic_response({}, seconds(1), {per_second(arrivals), ten_ms});
        EXPECT_THAT(times.mean().seconds(), within(1 / (100 - arrivals), 0.005));
        EXPECT_THAT(times.percentile(0.99).seconds(), within(std::log(100) / (100 - arrivals), 0.005));
        EXPECT_THAT(times.percentile(0.999999).seconds(), within(std::log(1e6) / (100 - arrivals), 0.01));
    }
}

TEST(Periods, MatchSimulationAtUnlikeScales) {
    struct Case {
        double continuous, discrete, arrivals, service, variation;
        PeriodEdge edge = PeriodEdge::pause;
        double tolerance = 0.025;
    };
    for (const Case& test : std::vector<Case>{{0.3, 0.7, 500, 0.001, 1},
                                              {0.3, 0.7, 2000, 0.0001, 1},
                                              {0.01, 0.99, 40, 0.01, 0},
                                              {0.95, 0.05, 2, 0.01, 0.5},
                                              {0.004, 0.004, 20, 0.01, 2},
                                              {8, 2, 10, 0.01, 1},
                                              {0.5, 0.5, 0.01, 0.01, 0},
                                              {0.6, 0.4, 30, 0.01, 0.3, PeriodEdge::overrun, 0.04},
                                              {0.6, 0.4, 30, 0.01, 0.3, PeriodEdge::fit, 0.04},
                                              {0.85, 0.15, 8, 0.01, 1, PeriodEdge::overrun, 0.06},
                                              {0.85, 0.15, 8, 0.01, 1, PeriodEdge::fit, 0.06}}) {
        SCOPED_TRACE(testing::Message()
                     << test.continuous << " + " << test.discrete << " at " << test.arrivals);
        Dice dice;
        const double round = test.continuous + test.discrete;
        std::vector<double> responses(500'000);
        double arrival = 0, now = 0;
        for (double& response : responses) {
            arrival += dice.exponential(1 / test.arrivals);
            now = std::max(now, arrival);
            double work =
                test.variation == 0 ? test.service : dice.gamma(std::pow(test.variation, -2), test.service);
            for (double start = std::floor(now / round) * round; work > 0; start += round) {
                now = std::max(now, start);
                const double room = start + test.discrete - now;
                if (room > 0 && (test.edge != PeriodEdge::fit || work <= room)) {
                    const double done = test.edge == PeriodEdge::pause ? std::min(work, room) : work;
                    now += done;
                    work -= done;
                }
            }
            response = now - arrival;
        }
        const auto p95 = responses.begin() + 475'000;
        std::ranges::nth_element(responses, p95);
        const ResponseTimes times = periodic_response(
            seconds(test.continuous), seconds(test.discrete),
            {per_second(test.arrivals), RandomTime::gamma(seconds(test.service), test.variation), test.edge});
        EXPECT_THAT(
            times.mean().seconds(),
            within(std::accumulate(responses.begin(), responses.end(), 0.0) / 500'000, test.tolerance));
        EXPECT_THAT(times.percentile(0.95).seconds(), within(*p95, test.tolerance));
    }
}

TEST(Periods, NearSaturationFollowHeavyTrafficOrRefuse) {
    const auto mean = [](double arrivals) {
        return periodic_response(seconds(0.3), seconds(0.7), {per_second(arrivals), ten_ms}).mean().seconds();
    };
    // The slow server's M/M/1 queue, and a part of a round that does not grow.
    EXPECT_NEAR(mean(69.9) - mean(69.5), 1 / 0.1 - 1 / 0.5, 0.05);
    EXPECT_THAT(refusal<TooLarge>([&] { mean(69.99999); }), HasSubstr("saturation rate is 70/s"));
    EXPECT_THAT(refusal<Unstable>([&] { mean(70); }), HasSubstr("saturation rate is 70/s"));
}

TEST(ShortestDiscretePeriod, IsTheEdgeOfTheTarget) {
    const DiscreteLoad load{per_second(30), ten_ms};
    EXPECT_NEAR(shortest_discrete_period(seconds(1), load, 0.95, seconds(0.29357))->seconds(), 0.7, 0.0015);
    EXPECT_NEAR(shortest_discrete_period(seconds(1), load, 0.99, seconds(0.76703))->seconds(), 0.4, 0.0015);
    EXPECT_EQ(shortest_discrete_period(seconds(1), load, 0.95, milliseconds(30)), std::nullopt);
    EXPECT_THROW(shortest_discrete_period(seconds(1), {per_second(101), ten_ms}, 0.95, seconds(1)), Unstable);
}

}  // namespace
}  // namespace rondo::models
