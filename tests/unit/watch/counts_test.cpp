// SPDX-License-Identifier: GPL-2.0
// The probes' own counting code, and the quantiles that are read from it.
#include "observe/watch/counts.hpp"

#include <gtest/gtest.h>

namespace rondo::watch {
namespace {

TEST(Buckets, HoldTheirValuesAndAreNarrow) {
    for (std::int64_t us = 0; us < 250'000'000; us += us / 97 + 1) {
        const std::size_t bucket = watch_bucket(us * 1000);
        ASSERT_LT(bucket, WATCH_BUCKETS);
        const std::int64_t start = bucket_start(bucket).whole_microseconds();
        const std::int64_t end = bucket_start(bucket + 1).whole_microseconds();
        ASSERT_TRUE(start <= us && us < end && end - start <= std::max<std::int64_t>(us / 16, 1)) << us;
    }
}

TEST(Buckets, TakeWhatIsOutOfRange) {
    watch_tally tally{};
    watch_mark(tally.histograms[0], -5);
    watch_mark(tally.histograms[0], INT64_MAX);
    EXPECT_EQ(tally.histograms[0][0], 1);
    EXPECT_EQ(tally.histograms[0][WATCH_BUCKETS - 1], 1);
}

TEST(Counts, GiveLatencyAndSignedSlack) {
    watch_tally tally{};
    for (std::int64_t ms = 1; ms <= 1000; ++ms) {
        watch_completion done{};
        done.done_ns = ms * 1'000'000;
        done.deadline_ns = 900'000'000;
        done.late = ms > 900;
        done.cost = 5;
        watch_count(&tally, &done);
    }
    const Counts counts = Counts::between({}, tally);
    EXPECT_EQ(counts[WATCH_COST_LOST], 500);
    EXPECT_NEAR(counts.latency(0.5).seconds(), 0.5, 0.002);
    EXPECT_NEAR(counts.latency(0.99).seconds(), 0.99, 0.03);
    EXPECT_NEAR(counts.slack(0).seconds(), -0.1, 0.006);
    EXPECT_NEAR(counts.slack(0.05).seconds(), -0.05, 0.002);
    EXPECT_NEAR(counts.slack(0.5).seconds(), 0.4, 0.002);
}

TEST(Counts, SurviveAWrap) {
    watch_tally before{};
    watch_tally now{};
    before.histograms[WATCH_LATENCY][7] = UINT32_MAX;
    now.histograms[WATCH_LATENCY][7] = 2;
    EXPECT_EQ(Counts::between(before, now).histograms[WATCH_LATENCY], (Histogram{{7, 3}}));
}

}  // namespace
}  // namespace rondo::watch
