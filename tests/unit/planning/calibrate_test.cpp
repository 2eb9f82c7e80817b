// SPDX-License-Identifier: GPL-2.0
// Calibration against the simulator's drive, and the seek fit against a real one.
#include "calibrate/seek_fit.hpp"
#include "calibrate/simulated_probe.hpp"
#include "planning/support.hpp"

namespace rondo::test {
namespace {

Profile calibrated(Probe& probe, std::uint64_t seed = 1) {
    return calibrate(probe, seed, [](std::string_view, double) {});
}

TEST(Calibrate, RecoversEachDiskWithinATenthAndTwoMinutes) {
    for (const std::string& name : emulated_disks) {
        for (std::uint64_t seed = 1; seed <= 10; ++seed) {
            SCOPED_TRACE(fmt::format("{}, seed {}", name, seed));
            const Profile truth = shipped_disk(name);
            SimulatedProbe probe(truth);
            const Profile found = calibrated(probe, seed);
            EXPECT_LT(probe.now(), longest_calibration);
            EXPECT_NEAR(found.rotation / truth.rotation, 1, 0.1);
            EXPECT_NEAR(found.read_ahead / truth.read_ahead, 1, 0.1);
            for (const double share : {0.0, 0.01, 0.1, 0.333, 0.7, 1.0}) {
                EXPECT_NEAR(found.seek(share) / truth.seek(share), 1, 0.1) << share;
                EXPECT_NEAR(found.rate(share) / truth.rate(share), 1, 0.1) << share;
            }
            EXPECT_NEAR(found.age_limit.seconds(), truth.age_limit.seconds(), truth.age_limit.seconds() / 10);
        }
    }
}

TEST(Calibrate, FindsTheRateOfADriveThatDoesNotReadAhead) {
    Profile truth = shipped_disk("hdd-no-ncq");
    truth.read_ahead = {};
    SimulatedProbe probe(truth);
    const Profile found = calibrated(probe);
    EXPECT_NEAR(found.rate(0.5) / truth.rate(0.5), 1, 0.1);
    EXPECT_EQ(found.read_ahead, Bytes());
}

TEST(Calibrate, SweepsGainFromBatchAndDepthAndSurviveTheFile) {
    const Scratch scratch;
    const Profile disk = with_sweeps(shipped_disk("hdd-8tb"));
    EXPECT_LT(disk.sweep_access(64, 1), disk.sweep_access(1, 1) * 0.6);
    EXPECT_LT(disk.sweep_access(64, 32), disk.sweep_access(64, 1) * 0.8);
    save_profile(disk, scratch.path() / "disk.toml");
    EXPECT_NEAR(load_profile(scratch.path() / "disk.toml").sweep_access(50, 7) / disk.sweep_access(50, 7), 1,
                1e-9);
}

TEST(Calibrate, RefusesABusyDiskAnSsdAndADiskWithoutAnArm) {
    struct BusyProbe : SimulatedProbe {
        using SimulatedProbe::SimulatedProbe;
        std::int64_t foreign_requests() const override { return std::lround(now().seconds() * 20); }
    };
    const auto verdict = [](Probe&& probe) { return refusal<Failure>([&] { calibrated(probe); }); };
    Profile disk = shipped_disk("hdd-8tb");
    EXPECT_THAT(verdict(BusyProbe(disk)), HasSubstr("busy"));
    disk.seek_curve = {{0, milliseconds(5)}, {1, milliseconds(5)}};
    EXPECT_THAT(verdict(SimulatedProbe(disk)), HasSubstr("implausible"));
    disk.seek_curve = {{0, microseconds(50)}, {1, microseconds(50)}};
    disk.rotation = microseconds(100);
    EXPECT_THAT(verdict(SimulatedProbe(disk)), HasSubstr("SSD"));
}

TEST(SeekFit, FollowsAQuantumAtlas10K) {
    std::ifstream file(RONDO_ROOT "/../shared/data/atlas10k.seek");
    if (!file) {
        GTEST_SKIP() << "needs DiskSim's atlas10k.seek in ../shared/data";
    }
    constexpr double cylinders = 10021;
    std::string heading;
    std::getline(file, heading);
    std::vector<SeekPoint> samples;
    char comma = 0;
    for (double distance = 0, time = 0; file >> distance >> comma >> time;) {
        samples.push_back({distance / cylinders, milliseconds(time)});
    }
    ASSERT_EQ(samples.size(), 138U);
    Profile fitted;
    fitted.seek_curve = fit_seek_curve(samples);
    double squares = 0;
    int far_off = 0;
    for (const SeekPoint& sample : samples) {
        const double error = std::abs(fitted.seek(sample.distance) / sample.time - 1);
        squares += error * error;
        far_off += error > 0.1 ? 1 : 0;
    }
    const double typical = std::sqrt(squares / static_cast<double>(samples.size()));
    fmt::print("relative error: {:.3f} root mean square, {} points over 0.1\n", typical, far_off);
    EXPECT_LT(typical, 0.05);
    // The measurements have outliers, such as 9.5 ms between 6.5 and 6.7.
    EXPECT_LE(far_off, 10);
}

}  // namespace
}  // namespace rondo::test
