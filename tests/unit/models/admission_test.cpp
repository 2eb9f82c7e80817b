// SPDX-License-Identifier: GPL-2.0
// Sweeps, lateness and stream limits against the reference values.
#include "formats/profile/profile.hpp"
#include "papers.hpp"
#include "predict/models/glitches.hpp"
#include "predict/models/refusal.hpp"

namespace rondo::models {
namespace {

TEST(CycleTime, MatchesTheBarracudaExample) {
    const TimeSum sweep = sweep_time(barracuda(), {{24, mpeg1_fragment()}});
    EXPECT_NEAR(sweep_seek(barracuda().seek, 24).seconds(), 0.124078, 1e-6);
    EXPECT_NEAR(sweep.limit_for(0.01, TailMethod::chernoff).seconds(), 1.487544, 5e-6);
    EXPECT_THAT(sweep.limit_for(0.01, TailMethod::exact).seconds(), within(1.330146, 1e-5));
    EXPECT_THAT(sweep.tail(seconds(1.48754), TailMethod::exact), within(0.00097029, 1e-4));
}

TEST(Lateness, MatchesTheHpExample) {
    EXPECT_NEAR(sweep_seek(hp97560().seek, 15).seconds(), 0.1228194, 1e-6);
    const TimeSum sweep =
        sweep_time(15, seconds(0.12282), milliseconds(15), RandomTime::exponential(milliseconds(10)));
    EXPECT_THAT(sweep.tail(seconds(0.542), TailMethod::chernoff), within(0.0101415, 1e-4));
    EXPECT_THAT(sweep.tail(seconds(0.542), TailMethod::exact), within(0.00095639, 1e-4));
    EXPECT_THAT(sweep.tail(seconds(0.542), TailMethod::saddle_point), within(0.00095665, 1e-4));
}

TEST(StreamLimit, MatchesTheTableByEachMethod) {
    struct Row {
        double late, period;
        int chernoff, exact;
    };
    for (const auto& [late, period, chernoff, exact] : std::vector<Row>{{1e-2, 0.2, 3, 4},
                                                                        {1e-2, 0.4, 9, 11},
                                                                        {1e-2, 0.5, 13, 15},
                                                                        {1e-2, 0.542, 14, 16},
                                                                        {1e-2, 1, 32, 35},
                                                                        {1e-2, 1.48755, 24, 27},
                                                                        {1e-4, 0.2, 1, 2},
                                                                        {1e-4, 0.4, 7, 8},
                                                                        {1e-4, 0.5, 10, 12},
                                                                        {1e-4, 0.542, 12, 13},
                                                                        {1e-4, 1, 28, 30},
                                                                        {1e-4, 1.48755, 18, 21}}) {
        SCOPED_TRACE(testing::Message() << late << " in " << period);
        const DiskTiming disk = period > 1 ? barracuda() : hp97560();
        const RandomSize size = period > 1 ? mpeg1_fragment() : hp_fragment();
        EXPECT_EQ(stream_limit(disk, size, {seconds(period), late, TailMethod::chernoff}), chernoff);
        EXPECT_EQ(stream_limit(disk, size, {seconds(period), late, TailMethod::exact}), exact);
        EXPECT_EQ(stream_limit(disk, size, {seconds(period), late, TailMethod::saddle_point}), exact);
        const TimeSum sweep = sweep_time(disk, {{exact, size}});
        EXPECT_THAT(sweep.tail(seconds(period), TailMethod::saddle_point),
                    within(sweep.tail(seconds(period), TailMethod::exact), 0.01));
    }
    EXPECT_EQ(stream_limit(barracuda(), mpeg1_fragment(), {seconds(1.48754), 0.01, TailMethod::chernoff}),
              23);
}

TEST(StreamLimit, IsTheLastCountAdmittedBesideOthers) {
    const DiskTiming disk = timing_of(load_profile(RONDO_ROOT "/tables/disks/hdd-8tb.toml"));
    const Streams cameras{12, RandomSize::constant(kibibytes(500))};
    const RandomSize film = RandomSize::gamma(mebibytes(3), 0.4);
    const Guarantee guarantee{seconds(1), 1e-3};
    const int limit = stream_limit(disk, film, guarantee, {cameras});
    EXPECT_TRUE(admits(disk, {cameras, {limit, film}}, guarantee));
    EXPECT_FALSE(admits(disk, {cameras, {limit + 1, film}}, guarantee));
    EXPECT_LT(limit, stream_limit(disk, film, guarantee));
    EXPECT_EQ(stream_limit(disk, film, guarantee, {{500, film}}), 0);
}

TEST(StreamLimit, RefusesWhatHasNoLimit) {
    EXPECT_THROW(class_capacity({}, {}, {seconds(1)}), TooLarge);
    EXPECT_THAT(refusal([] {
                    stream_limit(hp97560(), hp_fragment(), {seconds(1), 0});
                }),
                HasSubstr("probability"));
    EXPECT_THAT(refusal([] { stream_limit(hp97560(), hp_fragment(), {seconds(NAN)}); }),
                HasSubstr("the period"));
}

TEST(ClassCapacity, MatchesImagesAndText) {
    const Duration access = milliseconds(16.5);
    const auto transfer = [](double low, double high, double rate = 33300) {
        return RandomTime::uniform(seconds(low / rate), seconds(high / rate));
    };
    const auto overload = [&](const RandomTime& time, int count) {
        return TimeSum().add(time.shifted(access), count).tail(seconds(1), TailMethod::exact);
    };
    EXPECT_EQ(class_capacity(access, transfer(10, 500), {seconds(1), 1e-4}), 37);
    EXPECT_EQ(class_capacity(access, transfer(10, 500, 33000), {seconds(1), 1e-4}), 37);
    EXPECT_EQ(class_capacity(access, transfer(1, 50), {seconds(1), 1e-4}), 57);
    EXPECT_THAT(overload(transfer(10, 500), 37), within(1.3737e-5, 1e-3));
    EXPECT_THAT(overload(transfer(10, 500), 38), within(7.8498e-4, 1e-3));
    EXPECT_THAT(overload(transfer(1, 50), 57), within(2.2796e-7, 1e-3));
    EXPECT_THAT(overload(transfer(1, 50), 58), within(0.66864, 1e-3));
}

TEST(Glitches, MatchTheExamples) {
    EXPECT_THAT(glitch_probability(1200, 24, 0.01, GlitchMethod::bound), within(0.0091286, 1e-4));
    EXPECT_THAT(glitch_probability(1200, 24, 0.01, GlitchMethod::exact), within(0.0013877, 1e-4));
    const double late = tolerable_lateness(1200, 12, 0.01, GlitchMethod::bound);
    EXPECT_EQ(stream_limit(hp97560(), hp_fragment(), {seconds(0.5), late, TailMethod::chernoff}), 12);
    EXPECT_EQ(stream_limit(hp97560(), hp_fragment(), {seconds(0.5), late, TailMethod::exact}), 14);
}

TEST(Glitches, HoldAtTheEndsAndInvert) {
    for (const GlitchMethod method : {GlitchMethod::bound, GlitchMethod::exact}) {
        EXPECT_EQ(glitch_probability(10, 0, 0, method), 1);
        EXPECT_EQ(glitch_probability(10, 1, 0, method), 0);
        EXPECT_EQ(glitch_probability(10, 10, 1, method), 1);
        EXPECT_THAT(glitch_probability(10, 10, 0.5, method), within(1.0 / 1024, 1e-12));
        for (const int count : {1, 50, 1'000'000}) {
            const double late = tolerable_lateness(1'000'000, count, 1e-12, method);
            EXPECT_THAT(glitch_probability(1'000'000, count, late, method), within(1e-12, 1e-6));
        }
    }
    EXPECT_EQ(glitch_probability(100, 5, 0.1, GlitchMethod::bound), 1);
}

TEST(DiskTiming, GivesThePapersServiceTimes) {
    DiskTiming disk = barracuda();
    EXPECT_NEAR(batch_seek(disk.seek, 1).seconds(), 0.0092753, 1e-7);
    EXPECT_NEAR(transfer_time(disk, RandomSize::constant(kibibytes(46.875))).mean().seconds(), 0.0048828,
                1e-7);
    disk.rotation = milliseconds(8.5);
    const Duration printed_transfer = seconds(0.004882);
    EXPECT_NEAR((1 / gated_service_rates(disk, disk.rates[0] * printed_transfer, 1)[0]).seconds(), 0.0184073,
                1e-7);

    const SeekCurve ultrastar = [](double distance) {
        return milliseconds(0.35 + 0.00046381 * 11748 * distance + 0.0516916 * std::sqrt(11748 * distance));
    };
    EXPECT_THAT(sweep_seek(ultrastar, 11747).seconds() / 11748, within(0.40216e-3, 1e-4));
    EXPECT_THAT(ultrastar(11747.0 / 11748).seconds(), within(11.4009e-3, 1e-4));
    EXPECT_THAT(mean_seek(ultrastar).seconds(), within(5.1548e-3, 1e-4));
}

TEST(DiskTiming, ZonesAddToTheSpreadOfATransfer) {
    const DiskTiming disk{{}, {}, {bytes_per_second(1), bytes_per_second(0.5)}};
    const Distribution constant = transfer_time(disk, RandomSize::constant(bytes(2))).distribution();
    EXPECT_DOUBLE_EQ(constant.mean(), 3);
    EXPECT_DOUBLE_EQ(constant.highest(), 4);
    const Distribution exponential = transfer_time(disk, RandomSize::exponential(bytes(2))).distribution();
    EXPECT_THAT(exponential.mean(), within(3, 1e-12));
    EXPECT_THAT(exponential.second_moment(), within((8 + 32) / 2.0, 1e-12));
}

}  // namespace
}  // namespace rondo::models
