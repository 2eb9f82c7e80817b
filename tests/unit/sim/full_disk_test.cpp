// SPDX-License-Identifier: GPL-2.0
// A disk at its limit or just past it: the streams lose little, and small reads keep moving.
#include <gtest/gtest.h>

#include "paced.hpp"

namespace rondo::sim {
namespace {

TEST(FullDisk, SmallReadsBuildUpNoBacklogJustPastTheLimit) {
    for (const auto& [disk, streams, small_reads] :
         {std::tuple{"hdd-5400", 52U, 6}, {"hdd-no-ncq", 65U, 8}, {"hdd-8tb", 93U, 10}}) {
        SCOPED_TRACE(disk);
        const auto classes = simulate(beside_small_reads(load_profile(disk), paced_streams(streams, 1),
                                                         small_reads, seconds(300)),
                                      {})
                                 .classes;
        EXPECT_GT(classes[RONDO_CONTINUOUS].late, 0U) << "the disk is not past its limit";
        EXPECT_LT(classes[RONDO_CONTINUOUS].late_share.value, 0.02);
        EXPECT_LT(classes[RONDO_DISCRETE].p99_s.value, 1.5);
    }
}

/// With the load and the tags of a plan, and measured from the streams' first request.
Scenario booked(const char* disk, const StreamGroup& streams) {
    Scenario scenario = with_a_copy(beside_small_reads(load_profile(disk), streams, 10, seconds(240)));
    scenario.warm_up = {};
    scenario.host.tags = scenario.largest_request < kibibytes(256) ? 2048 : 512;
    return scenario;
}

TEST(BookedDisk, SmallReadsBuildUpNoBacklogWithoutAQueueInTheDrive) {
    for (const auto& [disk, streams] : {std::pair{"hdd-no-ncq", 56U}, {"hdd-usb", 34U}}) {
        SCOPED_TRACE(disk);
        const auto classes = simulate_reserved(booked(disk, paced_streams(streams, 1))).classes;
        EXPECT_LT(classes[RONDO_CONTINUOUS].late_share.value, 0.002);
        EXPECT_LT(classes[RONDO_DISCRETE].p99_s.value, 2);
    }
}

StreamGroup random_hog() {
    StreamGroup hog = paced_streams(1, 40);
    hog.period = milliseconds(25);
    hog.placement = Placement::random;
    return hog;
}

TEST(BookedDisk, AStreamThatTakesTenTimesItsRateHarmsNoOther) {
    for (const auto& [disk, streams] : {std::pair{"hdd-8tb", 26U},
                                        {"hdd-5400", 13U},
                                        {"hdd-no-ncq", 19U},
                                        {"hdd-ahci", 20U},
                                        {"hdd-usb", 11U}}) {
        for (const auto& [way, hog] : {std::pair{"not at all", paced_streams(1, 4)},
                                       {"in blocks", paced_streams(1, 40)},
                                       {"at random", random_hog()}}) {
            SCOPED_TRACE(testing::Message() << disk << ", " << way);
            Scenario scenario = booked(disk, paced_streams(streams - 1, 4));
            scenario.workload.streams.push_back(hog);
            EXPECT_LT(simulate_reserved(scenario).groups.front().figures.late_share.value, 0.005);
        }
    }
}

TEST(BookedDisk, NeitherAScanNorARandomHogTakesWhatStreamsAndSmallReadsWereLeft) {
    constexpr unsigned seeds = 8;
    for (const auto& [disk, streams] : {std::pair{"hdd-8tb", 27U}, {"hdd-usb", 11U}}) {
        for (const bool scan : {false, true}) {
            SCOPED_TRACE(testing::Message() << disk << (scan ? ", a scan" : ", a hog"));
            Scenario scenario = booked(disk, paced_streams(streams - 1, 4));
            scenario.workload.duration = seconds(60);
            scenario.workload.streams.push_back(scan ? paced_streams(1, 4) : random_hog());
            if (scan) {
                scenario.workload.discrete.push_back(
                    {.arrivals = {}, .outstanding = 16, .size = kibibytes(64), .deadline = {}});
            }
            double late = 0, p99 = 0;
            for (scenario.seed = 1; scenario.seed <= seeds; ++scenario.seed) {
                const auto groups = simulate_reserved(scenario).groups;
                late += groups[0].figures.late_share.value / seeds;
                p99 += groups[2].figures.p99_s.value / seeds;
            }
            EXPECT_LT(late, 0.006);
            EXPECT_LT(p99, 5);
        }
    }
}

}  // namespace
}  // namespace rondo::sim
