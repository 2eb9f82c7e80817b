// SPDX-License-Identifier: GPL-2.0
// Causes and holders for timelines that are worked by hand. Times are in milliseconds.
#include "observe/watch/blame.hpp"

#include <gtest/gtest.h>

namespace rondo::watch {
namespace {

struct Blaming : testing::Test {
    static constexpr std::int64_t ms = 1'000'000;

    /// Another process, or a flush if `process` is 0, has the disk in steps.
    void hold(std::uint64_t process, std::int64_t from, std::int64_t to, std::int64_t step = 10) {
        for (std::int64_t end = from + step; end <= to; end += step) {
            watch_completion done{};
            done.stream = {{process, {}, process == 0 ? WATCH_FLUSH : WATCH_PROCESS, 0},
                           0,
                           process == 0 ? WATCH_COMMAND : WATCH_BULK};
            done.done_ns = end * ms;
            done.service_ns = step * ms;
            history.add(done);
        }
    }

    /// Submitted at 100, and served from 990 to 1000.
    Blame miss(std::int64_t tagged, std::int64_t issued, bool demoted = false) {
        watch_completion done{};
        done.submitted_ns = 100 * ms;
        done.tagged_ns = tagged * ms;
        done.issued_ns = issued * ms;
        done.done_ns = 1000 * ms;
        done.service_ns = 10 * ms;
        done.demoted = demoted;
        DiskHistory copy = history;
        copy.add(done);
        return copy.explain(done);
    }

    DiskHistory history;
};

TEST_F(Blaming, TheLongestWaitIsTheCause) {
    hold(1, 0, 400);
    hold(2, 400, 990);
    EXPECT_EQ(miss(700, 900).cause, cause_tag);
    EXPECT_EQ(miss(200, 900).cause, cause_scheduler);
    EXPECT_EQ(miss(200, 300).cause, cause_drive);
    EXPECT_EQ(miss(200, 900, true).cause, cause_rate);
    EXPECT_EQ(miss(200, 300, true).cause, cause_rate);

    const Blame blame = miss(200, 900);
    ASSERT_EQ(blame.holders.size(), 3);
    EXPECT_EQ(blame.holders[0].stream.owner.id, 2);
    EXPECT_EQ(blame.holders[0].time, milliseconds(590));
    EXPECT_EQ(blame.holders[1].time, milliseconds(300)) << "only since the submission";
}

TEST_F(Blaming, AStalledDriveIsNotTheSchedulersFault) {
    hold(1, 0, 900, 900);
    const Blame blame = miss(100, 990, true);
    EXPECT_EQ(blame.cause, cause_drive);
    EXPECT_NEAR(blame.waited[cause_scheduler].seconds(), 0.09, 1e-9);
}

TEST_F(Blaming, AFlushCountsWhereverTheRequestWaited) {
    hold(0, 150, 650, 500);
    const Blame blame = miss(300, 500);
    EXPECT_EQ(blame.cause, cause_flush);
    EXPECT_NEAR(blame.waited[cause_flush].seconds(), 0.5, 1e-9);
    EXPECT_NEAR(blame.waited[cause_tag].seconds(), 0.05, 1e-9);
    EXPECT_NEAR(blame.waited[cause_drive].seconds(), 0.35, 1e-9);
}

}  // namespace
}  // namespace rondo::watch
