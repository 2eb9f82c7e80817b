// SPDX-License-Identifier: GPL-2.0
// What is booked for recorders that write segments, or that sync.
#include "enforce/reserve/recording.hpp"

#include "planning/support.hpp"

namespace rondo::test {
namespace {

TEST(Recording, OnlyTheSegmentsOfOneRoundCount) {
    EXPECT_EQ(streams_to_book({}, 30, seconds(1), 32), 30);
    EXPECT_EQ(streams_to_book({.segment = seconds(10)}, 30, seconds(1), 32), 3);
    EXPECT_EQ(streams_to_book({.segment = seconds(10)}, 31, seconds(1), 32), 4);
    EXPECT_EQ(streams_to_book({.segment = seconds(10)}, 1, milliseconds(1), 32), 1);
    EXPECT_EQ(streams_to_book({.segment = milliseconds(500)}, 30, seconds(1), 32), 60);
}

TEST(Recording, ALongFileIsWrittenBackLongBeforeItEnds) {
    EXPECT_EQ(streams_to_book({.segment = seconds(3600)}, 90, seconds(1), 32), 3);
}

TEST(Recording, ASyncCountsForMoreOnADriveWithoutAQueue) {
    EXPECT_EQ(streams_to_book({.segment = {}, .synced = true}, 8, seconds(1), 32), 20);
    EXPECT_EQ(streams_to_book({.segment = {}, .synced = true}, 8, seconds(1), 1), 32);
    EXPECT_EQ(streams_to_book({.segment = seconds(10), .synced = true}, 40, seconds(1), 32), 10);
    EXPECT_THAT(
        refusal<BadInput>([] { streams_to_book({.segment = {}, .synced = true}, 2000, seconds(1), 32); }),
        HasSubstr("2000 such recorders need 5000 seeks"));
}

TEST(Recording, IsRefusedForReadingAndForOddLengths) {
    Reservation terms = stream_of(1, 1);
    const auto outcome = [&](const Recording& recording) {
        return refusal<BadInput>([&] { check_recording(recording, terms); });
    };
    EXPECT_EQ(outcome({}), "accepted");
    EXPECT_THAT(outcome({.segment = seconds(10)}), HasSubstr("--segment says how a recorder writes"));
    EXPECT_THAT(outcome({.segment = {}, .synced = true}), HasSubstr("--synced says"));
    terms.write = true;
    EXPECT_EQ(outcome({.segment = seconds(10), .synced = true}), "accepted");
    for (const Duration length : {Duration(), milliseconds(10), seconds(3601)}) {
        EXPECT_THAT(outcome({.segment = length}), HasSubstr("give 100 ms to 1 h"));
    }
}

}  // namespace
}  // namespace rondo::test
