// SPDX-License-Identifier: GPL-2.0
// A short search for losses, and the cases that earlier searches found.
#include "losses/losses.hpp"

#include <gmock/gmock.h>

#include <set>

namespace rondo::losses {
namespace {

using testing::IsEmpty;

sim::Home home_of(const std::vector<std::string>& files) {
    sim::Home home;
    home.disk = default_profile();
    for (const std::string& file : files) {
        read_mix(home, RONDO_ROOT "/tests/scenarios/home/" + file + ".toml");
    }
    return home;
}

TEST(Losses, NoneOfTheKeptCasesComesBack) {
    unsigned cases = 0;
    for (const auto& file : std::filesystem::directory_iterator(RONDO_ROOT "/tests/losses/cases")) {
        sim::Home home;
        read_mix(home, file.path());
        EXPECT_THAT(judge(home).losses, IsEmpty()) << file.path();
        ++cases;
    }
    EXPECT_GT(cases, 10U);
}

TEST(Losses, AShortSearchFindsNoNewOne) {
    // This is of a kind that docs/internals/losses.md lists as known.
    const std::set<std::uint64_t> known{79};
    for (std::uint64_t seed = 1; seed <= 100; ++seed) {
        EXPECT_EQ(judge(draw_mix(seed)).losses.empty(), !known.contains(seed))
            << "rondo-losses draw " << seed;
    }
}

TEST(Losses, AFreezeIsReported) {
    sim::Home home = home_of({"films"});
    // No buffer of a second rides out a drive that takes three to flush.
    home.household.viewers.front().buffer = seconds(1.2);
    home.household.viewers.front().burst = seconds(0.1);
    read_mix(home, RONDO_ROOT "/tests/scenarios/home/unpack.toml");
    home.disk.flush = seconds(3);
    EXPECT_THAT(judge(home).losses, testing::Contains(testing::HasSubstr("froze")));
}

TEST(Losses, SoAreALatePictureAndSlowSmallReads) {
    sim::Home home = home_of({"films", "database"});
    home.disk.flush = seconds(3);
    const std::vector<std::string> losses = judge(home).losses;
    EXPECT_THAT(losses, testing::Contains(testing::HasSubstr("for a picture")));
    EXPECT_THAT(losses, testing::Contains(testing::HasSubstr("small reads")));
}

TEST(Losses, ACopyBesideTwoRandomReadersKeepsTwoFifthsOfItsSpeed) {
    const sim::HomeResult shared = sim::simulate(home_of({"copy", "readers"}));
    EXPECT_GT(shared.neighbours[0][0].rate / sim::simulate(home_of({"copy"})).neighbours[0][0].rate, 0.4);
    for (const auto& reader : shared.neighbours[1]) {
        EXPECT_GT(reader.rate.bytes_per_second(), 25 * 65536);
    }
}

TEST(Losses, SmallReadsStayQuickBesideAScanInTheirOwnProcess) {
    const auto p99_beside = [](const char* scan, bool in_service) {
        sim::Home home = home_of({"films", scan});
        home.household.duration = seconds(60);
        home.household.neighbours.front().in_service = in_service;
        return sim::simulate(home).small_p99;
    };
    const Duration apart = p99_beside("own-scan", false);
    for (const char* scan : {"own-scan", "own-spawn"}) {
        EXPECT_LT(p99_beside(scan, true), apart * 1.5) << scan;
    }
}

TEST(Losses, SmallReadsDoNotWaitForASweepThatIsFullOfAScan) {
    sim::Home home;
    read_mix(home, RONDO_ROOT "/tests/losses/cases/flood-in-the-sweep.toml");
    EXPECT_LT(sim::simulate(home).small_p99, milliseconds(250));
}

TEST(Losses, ManyDatabasesShutNoViewerOut) {
    sim::Home home = home_of({"family", "database"});
    home.disk = load_profile("hdd-5400");
    for (const unsigned count : {8U, 16U}) {
        home.household.neighbours.front().count = count;
        for (home.seed = 1; home.seed <= 6; ++home.seed) {
            for (const auto& viewer : sim::simulate(home).viewers) {
                EXPECT_LT(viewer.frozen, milliseconds(1)) << count << ", seed " << home.seed;
            }
        }
    }
}

TEST(Losses, FiftyFourViewersThatStartWithinSecondsAllPlay) {
    sim::Home home = home_of({"full"});
    home.household.viewers.front().count = 54;
    Duration frozen;
    for (home.seed = 1; home.seed <= 10; ++home.seed) {
        for (const auto& viewer : sim::simulate(home).viewers) {
            frozen += viewer.frozen;
        }
    }
    EXPECT_LT(frozen, seconds(1)) << "of some 12,000 s played";
}

TEST(Playback, WaitsForASecondAndFreezesWhenEmpty) {
    Playback playback({1, bytes_per_second(1000), seconds(3), seconds(2)}, seconds(10));
    EXPECT_EQ(playback.received(bytes(1000), seconds(10.5)), seconds(10.5));
    playback.received(bytes(500), seconds(13.5));
    EXPECT_EQ(playback.received(bytes(2500), seconds(14)), seconds(16)) << "full, so it pauses";
    EXPECT_EQ(playback.first_picture(), seconds(0.5));
    EXPECT_EQ(playback.frozen(), seconds(2.5));
}

}  // namespace
}  // namespace rondo::losses
