// SPDX-License-Identifier: GPL-2.0
// The verdict of `rondoctl compare`.
#include "observe/results/comparison.hpp"

#include <gmock/gmock.h>

namespace rondo {
namespace {

using testing::HasSubstr;

constexpr Showing usual{{},         seconds(0.4),         200, milliseconds(50), milliseconds(200),
                        seconds(1), bytes_per_second(1e8)};

Comparison compared(const Showing& beside_scan, const Showing& beside_backup = usual) {
    Comparison comparison;
    comparison.rival = "bfq";
    comparison.bouts = {{"scan", usual, beside_scan}, {"backup", usual, beside_backup}};
    return comparison;
}

TEST(Comparison, SmallDifferencesAreNone) {
    Showing near = usual;
    near.small_p95 = milliseconds(180);
    near.first_picture = seconds(0.65);
    near.neighbour = bytes_per_second(0.97e8);
    EXPECT_EQ(compared(near).verdict(), "Rondo and bfq did equally well on this disk.");
}

TEST(Comparison, NamesWhatIsGainedAndWhatIsLost) {
    Showing quick = usual, slow = usual;
    quick.small_p95 = milliseconds(30);
    slow.neighbour = bytes_per_second(0.8e8);
    EXPECT_EQ(compared(quick).verdict(),
              "Rondo did better than bfq on this disk: slow small reads took 30 ms against 200 ms beside the "
              "scan.");
    EXPECT_EQ(compared(usual, slow).verdict(),
              "Rondo did worse than bfq on this disk: the backup was 20% slower.");
    EXPECT_EQ(compared(quick, slow).outcome(), Outcome::mixed);
    EXPECT_THAT(compared(quick, slow).verdict(),
                HasSubstr("beside the scan, but the backup was 20% slower."));
}

TEST(Comparison, NoGainMakesUpForAFreeze) {
    Showing frozen = usual;
    frozen.small_p95 = milliseconds(30);
    frozen.frozen = seconds(2);
    EXPECT_EQ(compared(frozen).outcome(), Outcome::worse);
    EXPECT_THAT(compared(frozen).verdict(), HasSubstr("viewers froze for 2 s"));
}

TEST(Comparison, WarnsOfABusyDisk) {
    Comparison comparison = compared(usual);
    EXPECT_EQ(comparison.warning(), "");
    comparison.busy = 0.4;
    EXPECT_THAT(comparison.warning(), HasSubstr("busy for 40% of the time"));
}

}  // namespace
}  // namespace rondo
