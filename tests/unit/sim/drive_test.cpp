// SPDX-License-Identifier: GPL-2.0
// The simulated drive: cases worked by hand, and the published figures of the default profile.
#include <gmock/gmock.h>

#include "sim/plain_disk.hpp"

namespace rondo::sim {
namespace {

constexpr std::uint64_t quarter_stroke = 500'000'000;

struct DriveCase : testing::Test {
    void submit(std::uint64_t sector, std::uint32_t sectors, std::uint32_t flags = 0) {
        if (!drive) {
            drive.emplace(Mechanism(disk, {}, Random(1, 1)));
        }
        Request& request = requests.emplace_back();
        request.sector = sector;
        request.sectors = sectors;
        request.flags = flags;
        request.owner = static_cast<std::uint32_t>(requests.size());
        drive->submit(&request, now);
    }

    /// Runs until the drive is idle, and returns each request's number with its end in tenths of a
    /// millisecond.
    std::vector<std::pair<int, int>> finish() {
        std::vector<std::pair<int, int>> ends;
        while (drive && drive->next_event() != never) {
            now = drive->next_event();
            std::vector<Request*> done;
            drive->advance(now, done);
            for (const Request* request : done) {
                ends.emplace_back(request->owner, (now + 50 * RONDO_US) / (100 * RONDO_US));
            }
        }
        return ends;
    }

    using Ends = std::vector<std::pair<int, int>>;
    Profile disk = plain_disk();
    std::optional<Drive> drive;
    std::deque<Request> requests;
    Nanos now = 0;
};

TEST_F(DriveCase, ASeekThatJustMissesItsSectorCostsATurn) {
    submit(quarter_stroke + 980, 20);  // It passes at 4.9 ms, and the seek takes 5.
    EXPECT_EQ(finish(), (Ends{{1, 150}}));
    submit(1020, 20);  // It passes at 15.1 and 25.1 ms.
    EXPECT_EQ(finish(), (Ends{{2, 252}}));
}

TEST_F(DriveCase, QueuedContiguousReadsFlowAndALateOneLosesATurn) {
    submit(0, 200);
    submit(200, 200);
    EXPECT_EQ(finish(), (Ends{{1, 10}, {2, 20}}));
    now += RONDO_MS;
    submit(400, 200);
    EXPECT_EQ(finish(), (Ends{{3, 130}}));
}

TEST_F(DriveCase, ReadAheadHidesThatTurnAsFarAsItGoes) {
    disk.read_ahead = kibibytes(100);
    submit(0, 200);
    finish();
    now = 5 * RONDO_MS;
    submit(200, 200);
    EXPECT_EQ(finish(), (Ends{{2, 52}}));
    submit(400, 200);
    EXPECT_EQ(finish(), (Ends{{3, 130}}));
}

TEST_F(DriveCase, TheQueueGoesByPositioningTimeUntilTheAgeLimit) {
    const auto order = [&](Duration age_limit) {
        disk.age_limit = age_limit;
        drive.reset();
        requests.clear();
        now = 0;
        submit(0, 200);
        submit(20'200, 20);                 // Near, but it passes at 1 and 11 ms.
        submit(quarter_stroke + 1400, 20);  // Far, but it passes at 7 ms.
        return finish();
    };
    EXPECT_EQ(order({}), (Ends{{1, 10}, {3, 71}, {2, 211}}));
    EXPECT_EQ(order(microseconds(500)), (Ends{{1, 10}, {2, 111}, {3, 171}}));
}

TEST_F(DriveCase, AFlushPaysForCachedWritesAndHoldsUpWhatFollows) {
    disk.write_cache = mebibytes(1);
    disk.flush = milliseconds(1);
    submit(quarter_stroke + 1200, 200, RONDO_WRITE);
    submit(1000, 200, RONDO_WRITE);
    submit(0, 0);
    submit(1600, 200);
    EXPECT_EQ(finish(), (Ends{{1, 2}, {2, 4}, {3, 170}, {4, 190}}));
}

TEST_F(DriveCase, AFullCacheMakesAWriteWait) {
    disk.write_cache = kibibytes(100);
    submit(1000, 200, RONDO_WRITE);
    submit(1200, 200, RONDO_WRITE);
    EXPECT_EQ(finish(), (Ends{{1, 2}, {2, 62}}));
}

TEST(DefaultDisk, RandomReadsAreWithin15PercentOfThePublishedDrive) {
    for (const auto& [depth, published] :
         {std::pair{1U, 84.7}, {2, 88}, {4, 114}, {8, 140}, {16, 168}, {32, 203}}) {
        Scenario scenario;
        scenario.disk = default_profile();
        scenario.workload.duration = seconds(60);
        scenario.workload.discrete = {poisson(0, kibibytes(4))};
        scenario.workload.discrete[0].outstanding = depth;
        const Result result = simulate(scenario, {{"policy", "fcfs"}, {"max_depth", "32"}});
        EXPECT_NEAR(result.classes[RONDO_DISCRETE].per_second.value / 4096, published, 0.15 * published)
            << depth;
    }
}

TEST(DefaultDisk, TransferFollowsTheZones) {
    const Profile disk = default_profile();
    const Mechanism mechanism(disk, {}, Random(1, 1));
    for (const double position : {0.0, 0.25, 0.6, 0.9999}) {
        const Extent extent =
            mechanism.extent(static_cast<std::uint64_t>(position * static_cast<double>(mechanism.sectors())),
                             RONDO_MIB, false);
        EXPECT_NEAR(static_cast<double>(extent.end - extent.start),
                    (mebibytes(1) / disk.rate(position)).seconds() * 1e9, 100);
    }
}

}  // namespace
}  // namespace rondo::sim
