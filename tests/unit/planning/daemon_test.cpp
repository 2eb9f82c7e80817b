// SPDX-License-Identifier: GPL-2.0
// The daemon on a pretended kernel and clock.
#include "enforce/daemon/daemon.hpp"

#include <random>

#include "observe/health/failure.hpp"
#include "planning/support.hpp"
#include "system/disk_id.hpp"

namespace rondo::test {
namespace {

struct Follower : testing::Test {
    /// Returns the rounds in which the level changed.
    std::vector<int> feed(double rate, int rounds) {
        std::vector<int> changes;
        for (int round = 1; round <= rounds; ++round) {
            const Frequency before = follower.level();
            follower.observe(rate > 0 ? std::poisson_distribution(rate)(random) : 0, seconds(1));
            if (follower.level() != before) {
                changes.push_back(round);
            }
        }
        return changes;
    }

    std::mt19937 random{1};
    LoadFollower follower{per_second(10)};
};

TEST_F(Follower, FollowsAStepEitherWayWithinTenRounds) {
    for (int trial = 0; trial < 100; ++trial) {
        follower = LoadFollower(per_second(10));
        feed(8, 20);
        feed(40, 10);
        EXPECT_GE(follower.level().per_second(), 32);
        feed(40, 20);
        feed(8, 10);
        EXPECT_LE(follower.level().per_second(), 20);
    }
}

TEST_F(Follower, HardlyMovesInAnHourOfSteadyLoad) {
    for (const double rate : {0.0, 3.0, 9.0, 12.5, 31.0, 200.0}) {
        follower = LoadFollower(per_second(10));
        feed(rate, 30);
        EXPECT_LE(feed(rate, 3600).size(), 4U) << rate;
    }
}

TEST_F(Follower, IgnoresABurstAndSettlesUnderALoadThatComesAndGoes) {
    feed(5, 20);
    feed(500, 2);
    feed(5, 20);
    EXPECT_EQ(follower.level(), per_second(10));
    std::size_t changes = 0;
    for (int cycle = 0; cycle < 50; ++cycle) {
        changes += feed(60, 15).size();
        changes += feed(0, 15).size();
    }
    EXPECT_LE(changes, 6U);
    feed(0, 130);
    EXPECT_EQ(follower.level(), per_second(10));
}

struct DaemonRun : testing::Test {
    DaemonRun() { kernel.link("dev/disk/by-id/wwn-1", "../../sda"); }

    void configure(const std::string& text) {
        daemon.configure(load_config(kernel.create("rondo.toml", "version = 1\n" + text)));
    }

    void plan(const std::string& more = "") {
        configure(
            fmt::format("[[disk]]\nid = 'wwn-1'\nprofile = '{}'\nrate = '8MiB/s'\narrivals = '2/s'\nresponse "
                        "= '400ms'\n{}",
                        shipped("disks/hdd-8tb.toml"), more));
    }

    void pass(int rounds, std::int64_t arrivals = 0) {
        for (int round = 0; round < rounds; ++round) {
            kernel.count(disk, "discrete_requests", arrived += arrivals);
            daemon.tick(now += seconds(1));
        }
    }

    /// Fills the disk with streams whose cost is their number. Returns how many.
    std::size_t fill() {
        pass(1);
        unsigned count = 0;
        while (book(disk, stream_of(count + 1, 8, count + 1))) {
            ++count;
        }
        return count;
    }

    std::uint64_t budget() const { return disk.number("iosched/admit_budget_us"); }
    bool overbooked() const { return room_on(disk).taken > room_on(disk).budget; }

    ReservingKernel kernel;
    Disk disk = kernel.add_disk("sda");
    std::string said;
    Daemon daemon{kernel,
                  [this](const DaemonEvent& event) { said += event.kind + ": " + event.text + "\n"; }};
    Duration now;
    std::int64_t arrived = 0;
};

TEST_F(DaemonRun, FollowsADiskToItsNewName) {
    configure("[[disk]]\nid = 'wwn-2'\nround = '500ms'\nsettings = {max_depth = 4, cycle_greed = 'FULL'}");
    pass(2);
    EXPECT_EQ(disk.scheduler(), "mq-deadline");
    const Disk plugged = kernel.add_disk("sdb");
    kernel.link("dev/disk/by-id/wwn-2", "../../sdb");
    pass(1);
    EXPECT_EQ(plugged.get("iosched/round_us"), "500000");
    EXPECT_EQ(plugged.get("iosched/cycle_greed"), "full");
    EXPECT_EQ(disk.scheduler(), "mq-deadline");
}

TEST_F(DaemonRun, LeavesAnotherToolsSchedulerUntilAReload) {
    plan();
    pass(1);
    kernel.select("sda", "bfq");
    pass(20, 50);
    EXPECT_EQ(disk.scheduler(), "bfq");
    EXPECT_THAT(said, HasSubstr("bfq has replaced Rondo"));
    plan();
    pass(1);
    EXPECT_GT(budget(), 0U);
}

TEST_F(DaemonRun, EnablesAnUncalibratedDiskAndPlansOnceItIsCalibrated) {
    configure("[[disk]]\nid = 'wwn-1'\nrate = '1MB/s'");
    pass(1);
    EXPECT_EQ(disk.scheduler(), "rondo");
    EXPECT_THAT(noted_failure(disk).value_or(""), HasSubstr("rondoctl calibrate sda"));
    std::filesystem::create_directories(stored_profile(disk).parent_path());
    save_profile(default_profile(), stored_profile(disk));
    pass(16);
    EXPECT_GT(budget(), 0U);
    EXPECT_FALSE(noted_failure(disk));
}

TEST_F(DaemonRun, WaitKeepsEveryReservationAndAdmitsNoMore) {
    plan();
    const std::size_t streams = fill();
    const std::uint64_t usual = budget();
    pass(10, 15);
    EXPECT_TRUE(overbooked());
    EXPECT_EQ(list_reservations(disk).size(), streams);
    EXPECT_FALSE(book(disk, stream_of(99, 0.01)));
    plan();
    pass(1, 15);
    EXPECT_LT(budget(), usual) << "a reload must not forget the load";
    pass(12);
    EXPECT_EQ(budget(), usual);
}

TEST_F(DaemonRun, EvictRevokesTheCheapestAndNoMoreThanItMust) {
    plan("overload = 'evict'");
    const std::size_t streams = fill();
    pass(10, 15);
    const auto left = list_reservations(disk);
    ASSERT_LT(left.size(), streams);
    EXPECT_FALSE(overbooked());
    EXPECT_FALSE(book(disk, stream_of(99, 8)));
    EXPECT_EQ(std::ranges::min(left, {}, &Reservation::cost).cost, streams - left.size() + 1);
}

TEST_F(DaemonRun, AFloodLeavesTheStreamsTheirShare) {
    plan("keep = '50%'");
    pass(20, 5000);
    EXPECT_GE(budget(), 500000U);
    EXPECT_LT(budget(), 650000U);
}

TEST_F(DaemonRun, DegradeLowersAllAlikeAndGivesBackAllButWhatAnOwnerChanged) {
    plan("overload = 'degrade'");
    fill();
    pass(10, 15);
    EXPECT_FALSE(overbooked());
    const auto rate = [&](const char* name) {
        return find_reservation(disk, name).value_or(Reservation()).rate;
    };
    EXPECT_LT(rate("pid-1-read"), mebibytes(7) / seconds(1));
    EXPECT_EQ(rate("pid-1-read"), rate("pid-2-read"));
    ASSERT_TRUE(book(disk, stream_of(2, 1)));
    daemon.stop();
    EXPECT_EQ(rate("pid-1-read"), mebibytes(8) / seconds(1));
    EXPECT_EQ(rate("pid-2-read"), mebibytes(1) / seconds(1));
}

TEST_F(DaemonRun, AStandingReservationFollowsItsConfiguration) {
    for (const char* file :
         {"cgroup.controllers", "tv.service/cgroup.controllers", "tv.service/cgroup.procs"}) {
        kernel.create(std::string("sys/fs/cgroup/") + file, "io");
    }
    const auto reserved_after = [&](const std::string& rate) {
        plan(rate.empty()
                 ? ""
                 : fmt::format("[[reserve]]\ncgroup = 'tv.service'\npath = '/dev/sda'\nrate = '{}'", rate));
        pass(1);
        const auto all = list_reservations(disk);
        return all.empty() ? 0 : all[0].rate.bytes_per_second();
    };
    EXPECT_EQ(reserved_after("2MB/s"), 2e6);
    EXPECT_EQ(reserved_after("3MB/s"), 3e6);
    EXPECT_EQ(reserved_after(""), 0);
}

TEST_F(DaemonRun, ABadConfigurationNamesItsLineAndLeavesTheOldOne) {
    plan();
    for (const auto& bad : std::vector<std::pair<std::string, std::string>>{
             {"overload = 'kill'", "rondo.toml:8: overload"},
             {"streams = 500", "rondo.toml:2: disk: the goal cannot be met"},
             {"[[disk]]\nid = 'sda'", "rondo.toml:9: id: names the same disk"},
             {"[[disk]]\nid = '/srv/media'", "must name a device"},
             {"[[disk]]\nid = 'x'\nlate = '1%'", "needs streams"},
             {"[[disk]]\nid = 'x'\nsettings = {max_depht = 1}", "did you mean \"max_depth\""},
             {"[[disk]]\nid = 'x'\nsettings = {max_depth = 0}", "1 to 1024"},
             {"[[disk]]\nid = 'x'\nworkload = 'none.toml'", "rondo.toml:10: workload"},
             {"[[reserve]]\ncgroup = 'a'\npath = '/a'\nrate = '1B/s'", "from 1 kB/s"}}) {
        EXPECT_THAT(refusal([&] { plan(bad.first); }), HasSubstr(bad.second));
    }
    EXPECT_TRUE(kernel.writes.empty());
    pass(1);
    EXPECT_GT(budget(), 0U);
}

TEST_F(DaemonRun, TheSampleConfiguresNothingAndItsExamplesAreValid) {
    const std::string sample = kernel.Scratch::read(RONDO_ROOT "/dist/rondo.toml");
    EXPECT_TRUE(load_config(kernel.create("a.toml", sample)).disks.empty());
    const DaemonConfig config = load_config(kernel.create("b.toml", replace_all(sample, "\n# ", "\n")));
    EXPECT_EQ(config.disks.size(), 2U);
    EXPECT_EQ(config.reservations.size(), 1U);
}

}  // namespace
}  // namespace rondo::test
