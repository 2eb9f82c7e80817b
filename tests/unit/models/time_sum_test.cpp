// SPDX-License-Identifier: GPL-2.0
// Tails of sums against closed forms and simulation, out to the extremes.
#include <nlohmann/json.hpp>

#include "papers.hpp"
#include "predict/models/numeric.hpp"

namespace rondo::models {
namespace {

TEST(TimeSum, ExactTailOfGammaDrawsIsTheGammaTail) {
    for (const int count : {1, 2, 24, 10'000}) {
        for (const double variation : {0.2, 1.0, 2.0}) {
            const TimeSum sum = TimeSum().add(RandomTime::gamma(seconds(1), variation), count);
            const double shape = 1 / (variation * variation);
            for (const double late : {0.9, 0.5, 1e-2, 1e-12}) {
                SCOPED_TRACE(testing::Message() << count << " draws, " << variation << ", " << late);
                const Duration limit = sum.limit_for(late, TailMethod::exact);
                EXPECT_THAT(gamma_tail(count * shape, limit.seconds() * shape), within(late, 1e-4));
                EXPECT_GT(sum.tail(limit, TailMethod::chernoff), late);
            }
        }
    }
}

TEST(TimeSum, BoundedSumsHaveExactEnds) {
    const TimeSum sum = TimeSum().add(seconds(1)).add(RandomTime::uniform({}, seconds(1)), 3);
    EXPECT_EQ(sum.tail(seconds(0.5), TailMethod::exact), 1);
    EXPECT_THAT(sum.tail(seconds(1.5), TailMethod::exact), within(1 - 0.125 / 6, 1e-7));
    EXPECT_THAT(sum.tail(seconds(2.5), TailMethod::saddle_point), within(0.5, 1e-7));
    EXPECT_THAT(sum.tail(seconds(3.9999), TailMethod::exact), within(1e-12 / 6, 1e-5));
    EXPECT_EQ(sum.tail(seconds(4), TailMethod::chernoff), 0);
}

TEST(TimeSum, ConstantWorkIsLateOrNot) {
    const TimeSum sum = TimeSum().add(RandomTime::constant(milliseconds(100)), 3);
    EXPECT_EQ(sum.tail(milliseconds(300), TailMethod::exact), 0);
    EXPECT_EQ(sum.tail(milliseconds(299), TailMethod::chernoff), 1);
    EXPECT_DOUBLE_EQ(sum.limit_for(0.01, TailMethod::exact).seconds(), 0.3);
}

TEST(TimeSum, TwoMeasuredSizesGiveTheBinomialTail) {
    const TimeSum sum =
        TimeSum().add(RandomTime::measured({seconds(1), seconds(1), seconds(1), seconds(2)}), 20);
    for (const int large : {1, 5, 12, 20}) {
        EXPECT_THAT(sum.tail(seconds(19.5 + large), TailMethod::exact),
                    within(binomial_tail(20, large, 0.25), 1e-5));
    }
}

TEST(TimeSum, MethodsAgreeAtTenThousandStreamsAndOneInATrillion) {
    const TimeSum sweep = sweep_time(barracuda(), {{10'000, mpeg1_fragment()}});
    const Duration limit = sweep.limit_for(1e-12, TailMethod::exact);
    EXPECT_THAT(sweep.tail(limit, TailMethod::saddle_point), within(1e-12, 1e-4));
    EXPECT_GT(sweep.limit_for(1e-12, TailMethod::chernoff), limit);
    EXPECT_EQ(stream_limit(barracuda(), mpeg1_fragment(), {limit, 1e-12}), 10'000);
    EXPECT_EQ(sweep.tail(seconds(1e9), TailMethod::exact), 0);
    EXPECT_EQ(sweep.tail(seconds(20), TailMethod::exact), 1);
}

TEST(TimeSum, AMixOfUnlikeStreamsMatchesSimulation) {
    const std::vector<Bytes> samples{bytes(2e3), bytes(3e3), bytes(3e3), bytes(9e3), bytes(4e4)};
    const TimeSum sweep = sweep_time(hp97560(), {{2, RandomSize::constant(bytes(5e3))},
                                                 {2, RandomSize::uniform(bytes(1e3), bytes(3e4))},
                                                 {1, RandomSize::gamma(bytes(2e4), 0.5)},
                                                 {3, RandomSize::measured(samples)}});
    const double limit = sweep.limit_for(0.05, TailMethod::exact).seconds();
    Dice dice;
    constexpr int rounds = 200'000;
    int late = 0;
    for (int round = 0; round < rounds; ++round) {
        double size = 1e4 + dice.uniform(1e3, 3e4) + dice.uniform(1e3, 3e4) + dice.gamma(4, 2e4);
        double time = 9 * (3.24 + 0.4 * std::sqrt(218)) / 1e3;
        for (int i = 0; i < 8; ++i) {
            size += i < 3 ? samples[dice.pick(samples.size())].bytes() : 0;
            time += dice.uniform(0, 0.015);
        }
        late += time + size / 1e6 > limit ? 1 : 0;
    }
    EXPECT_THAT(1.0 * late / rounds, within(0.05, 0.03));
}

TEST(TimeSum, ARealFilmMatchesSimulation) {
    std::ifstream file(RONDO_ROOT "/../shared/data/bbb4k.json");
    if (!file) {
        GTEST_SKIP() << "the segment sizes in ../shared/data/bbb4k.json are not here";
    }
    const auto manifest = nlohmann::json::parse(file);
    std::vector<Duration> transfers;
    for (const auto& segment : manifest["segment_sizes_bits"]) {
        transfers.push_back(seconds(segment.back().get<double>() / 8 / 150e6));
    }
    const TimeSum sweep = sweep_time(20, {}, milliseconds(8), RandomTime::measured(transfers));
    const double limit = sweep.limit_for(0.02, TailMethod::exact).seconds();
    Dice dice;
    constexpr int rounds = 200'000;
    int late = 0;
    for (int round = 0; round < rounds; ++round) {
        double time = 0;
        for (int i = 0; i < 20; ++i) {
            time += dice.uniform(0, 0.008) + transfers[dice.pick(transfers.size())].seconds();
        }
        late += time > limit ? 1 : 0;
    }
    EXPECT_THAT(1.0 * late / rounds, within(0.02, 0.05));
}

TEST(Distribution, ALongHistogramKeepsItsMeanAndRange) {
    std::vector<Bytes> samples;
    for (int i = 1; i <= 5000; ++i) {
        samples.push_back(bytes(1.0 * i * i));
    }
    const Distribution sizes = RandomSize::measured(samples).distribution();
    EXPECT_THAT(sizes.mean(), within(5001.0 * 10001 / 6, 1e-12));
    EXPECT_EQ(sizes.lowest(), 1);
    EXPECT_EQ(sizes.highest(), 25e6);
}

TEST(Distribution, RefusesNonsense) {
    EXPECT_THAT(refusal([] { Distribution::uniform(2, 1); }), HasSubstr("smaller end first"));
    EXPECT_THAT(refusal([] { Distribution::exponential(-1); }), HasSubstr("zero or more"));
    EXPECT_THAT(refusal([] { Distribution::gamma(1, NAN); }), HasSubstr("variation"));
    EXPECT_THAT(refusal([] { Distribution::measured({{1, 0}}); }), HasSubstr("empty"));
}

}  // namespace
}  // namespace rondo::models
