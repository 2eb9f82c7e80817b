// SPDX-License-Identifier: GPL-2.0
// A disk with a few more streams than it can carry: they lose little, and small reads keep moving.
#include <gtest/gtest.h>

#include "predict/sim/simulate.hpp"

namespace rondo::sim {
namespace {

Scenario crowded(const char* disk, unsigned streams, double small_reads) {
    Scenario scenario;
    scenario.disk = load_profile(disk);
    scenario.warm_up = seconds(5);
    scenario.host.tags = 512;
    scenario.largest_request = scenario.disk.whole_request();
    Workload& workload = scenario.workload;
    workload.duration = seconds(300);
    workload.streams = {
        {.count = streams, .rate = mebibytes(1) / seconds(1), .trace = {}, .period = seconds(1), .level = 4}};
    workload.discrete = {{.arrivals = per_second(small_reads), .size = kibibytes(16), .deadline = {}}};
    return scenario;
}

TEST(FullDisk, SmallReadsBuildUpNoBacklogJustPastTheLimit) {
    for (const auto& [disk, streams, small_reads] :
         {std::tuple{"hdd-5400", 52U, 6}, {"hdd-no-ncq", 65U, 8}, {"hdd-8tb", 93U, 10}}) {
        SCOPED_TRACE(disk);
        const auto classes = simulate(crowded(disk, streams, small_reads), {}).classes;
        EXPECT_GT(classes[RONDO_CONTINUOUS].late, 0U) << "the disk is not past its limit";
        EXPECT_LT(classes[RONDO_CONTINUOUS].late_share.value, 0.02);
        EXPECT_LT(classes[RONDO_DISCRETE].p99_s.value, 1.5);
    }
}

}  // namespace
}  // namespace rondo::sim
