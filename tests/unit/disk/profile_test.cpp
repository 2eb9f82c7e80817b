// SPDX-License-Identifier: GPL-2.0
// Disk profiles: interpolation, checks and saving.
#include "formats/profile/profile.hpp"

#include "common/text.hpp"
#include "support/scratch.hpp"

namespace rondo::test {
namespace {

constexpr const char* plain_profile = R"(version = 1
capacity = "1TB"
rotation = "8ms"
[seek]
distance = ["0%", "25%", "100%"]
time = ["1ms", "5ms", "15ms"]
[transfer]
rate = ["200MB/s", "180MB/s", "100MB/s"]
)";

TEST(Profile, InterpolatesSeeksInTheSquareRootAndRatesLinearly) {
    const Profile profile = load_profile(Scratch().write("p.toml", plain_profile));
    EXPECT_DOUBLE_EQ(profile.seek(0).seconds(), 0.001);
    EXPECT_DOUBLE_EQ(profile.seek(0.0625).seconds(), 0.003);
    EXPECT_DOUBLE_EQ(profile.seek(0.5625).seconds(), 0.010);
    EXPECT_DOUBLE_EQ(profile.seek(1).seconds(), 0.015);
    EXPECT_DOUBLE_EQ(profile.rate(0.75).bytes_per_second(), 140e6);
    EXPECT_DOUBLE_EQ(profile.rate(1).bytes_per_second(), 100e6);
    EXPECT_EQ(profile.queue_depth, 1);
    EXPECT_EQ(profile.write_cache, Bytes());
}

TEST(Profile, TakesASpeedForTheRotation) {
    for (const char* speed : {"7200rpm", "7,200 RPM", "7.200 rpm", "7 200 rpm", "7.2K rpm", "7200/min"}) {
        const Profile profile =
            load_profile(Scratch().write("p.toml", replace_all(plain_profile, "8ms", speed)));
        EXPECT_DOUBLE_EQ(profile.rotation.seconds(), 1.0 / 120) << speed;
    }
}

TEST(Profile, LevelsTheDipsOfMeasuredSeeks) {
    const Profile profile =
        load_profile(Scratch().write("p.toml", replace_all(plain_profile, "\"1ms\"", "\"5.2ms\"")));
    EXPECT_DOUBLE_EQ(profile.seek(0).seconds(), 0.0051);
    EXPECT_DOUBLE_EQ(profile.seek(0.25).seconds(), 0.0051);
    EXPECT_DOUBLE_EQ(profile.seek(1).seconds(), 0.015);
}

TEST(Profile, RefusesWhatNoDiskDoes) {
    const std::vector<std::array<std::string, 3>> cases{
        {"\"25%\"", "\"0%\"", "p.toml:5: distance: must rise"},
        {"\"100%\"", "\"90%\"", "end at 100%"},
        {"\"5ms\", ", "", "2 values for 3 distances"},
        {"\"15ms\"", "\"4ms\"", "point 3 has 4 ms at 100%, after 5 ms"},
        {"\"8ms\"", "7200", "like 7200rpm"},
        {"8ms", "0rpm", "like 7200rpm"},
        {"\"8ms\"", "\"8min\"", "check the unit"},
        {"\"1TB\"", "1000", "give a unit"},
        {"\"100MB/s\"", "0", "under 1 kB/s"},
    };
    for (const auto& change : cases) {
        const std::string text = replace_all(plain_profile, change[0], change[1]);
        EXPECT_THAT(refusal([&] { load_profile(Scratch().write("p.toml", text)); }),
                    testing::HasSubstr(change[2]));
    }
}

TEST(Profile, SavesWhatItLoadsAndNothingThatItWouldRefuse) {
    const Scratch scratch;
    const auto file = scratch.path() / "p.toml";
    Profile profile = load_profile(RONDO_ROOT "/tables/disks/hdd-8tb.toml");
    profile.read_ahead = kibibytes(512);
    save_profile(profile, file);
    const Profile again = load_profile(file);
    EXPECT_EQ(again.name, profile.name);
    EXPECT_EQ(again.read_ahead, kibibytes(512));
    EXPECT_EQ(again.seek(0.2), profile.seek(0.2));
    EXPECT_EQ(again.queue_depth, profile.queue_depth);

    profile.zone_rates.clear();
    EXPECT_THROW(save_profile(profile, file), BadInput);
    EXPECT_EQ(scratch.read("p.toml"), profile_text(again));
}

}  // namespace
}  // namespace rondo::test
