// SPDX-License-Identifier: GPL-2.0
// The findings that docs/internals/findings.md says hold, from shorter runs of the same experiments.
#include "findings/findings.hpp"

#include <gmock/gmock.h>

namespace rondo::findings {
namespace {

constexpr double quick = 0.05;

double figure(const Finding& finding, const std::string& series, double x) {
    for (const ChartSeries& each : finding.chart.series) {
        for (const ChartPoint& point : each.points) {
            if (each.name == series && point.x == x) {
                return point.y;
            }
        }
    }
    throw std::out_of_range(finding.name + " has no such point of " + series);
}

TEST(Findings, AFewMiniCyclesAnswerSoonestAndGreedSavesOverflow) {
    const auto found = mini_cycles(quick);
    const auto response = [&](int count) { return figure(found[0], "non-greedy, FCFS", count); };
    EXPECT_LT(response(4), 0.7 * response(1));
    EXPECT_LT(response(4), 0.9 * response(12));
    EXPECT_LT(figure(found[1], "non-greedy, FCFS", 1), 1);
    EXPECT_GT(figure(found[1], "non-greedy, FCFS", 6), 3 * figure(found[1], "partly greedy, gated", 6));
}

TEST(Findings, OneQueueCostsATenthOfManyWithOrWithoutDropping) {
    const auto found = cost_against_load(3 * quick);
    for (const double load : {90, 100, 110}) {
        EXPECT_LT(10 * figure(found[0], "cost", load), figure(found[0], "multi-queue SCAN-EDF", load))
            << load;
        EXPECT_LT(10 * figure(found[1], "cost", load), figure(found[1], "multi-queue SCAN-EDF", load))
            << load;
    }
    // An independent simulator of the same baseline gave these.
    for (const auto& [load, cost] : {std::pair{120, 151.5}, {140, 260.8}, {180, 412.8}}) {
        EXPECT_NEAR(figure(found[0], "multi-queue SCAN-EDF", load), cost, 0.07 * cost);
    }
}

TEST(Findings, AMiddleBlockSizeLosesLeast) {
    const Finding found = loss_against_block_size(quick).front();
    for (const char* series : {"cost", "multi-queue SCAN-EDF"}) {
        EXPECT_LT(2 * figure(found, series, 96),
                  std::min(figure(found, series, 24), figure(found, series, 256)));
    }
}

TEST(Findings, ThePartitionEarnsItsBoundAndMostUnderHeavyLoad) {
    const Finding found = rewards(quick).front();
    for (const double load : {1600, 2000}) {
        EXPECT_GT(figure(found, "partition", load), figure(found, "partition: bound", load));
        EXPECT_GT(figure(found, "partition", load), figure(found, "greedy", load));
        EXPECT_GT(figure(found, "greedy", load), figure(found, "video-first", load));
    }
}

}  // namespace
}  // namespace rondo::findings
