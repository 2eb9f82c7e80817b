// SPDX-License-Identifier: GPL-2.0
// `enable`, `disable` and `status` from the command line, on a tree of plain files.
#include "support/fake_kernel.hpp"
#include "support/run_rondoctl.hpp"

namespace rondo::test {
namespace {

using testing::HasSubstr;

struct DiskVerbs : testing::Test {
    Outcome run(const std::vector<std::string>& arguments) const {
        return rondoctl(arguments, kernel.path());
    }

    FakeKernel kernel;
    Disk sda = kernel.add_disk("sda");
    Disk sdb = kernel.add_disk("sdb");
};

TEST_F(DiskVerbs, EnableAndDisableTakeSeveralDisks) {
    const Outcome enabled = run({"enable", "/dev/sda1", "sdb", "--json"});
    ASSERT_EQ(enabled.status, 0) << enabled.err;
    EXPECT_EQ(enabled.json()["disks"][1]["enabled"], true);
    EXPECT_EQ(run({"disable", "sda", "sdb"}).out,
              "sda: mq-deadline, nr_requests 64, read-ahead 128 KiB\n"
              "sdb: mq-deadline, nr_requests 64, read-ahead 128 KiB\n");
}

TEST_F(DiskVerbs, FlagsReachTheSchedulersFiles) {
    kernel.select("sda", "rondo");
    EXPECT_EQ(run({"enable", "--set", "Max-Depth = 4", "sda", "--round", "0,5 s", "--policy", "Cycle"}).out,
              "sda: rondo, policy cycle, round 500 ms, nr_requests 256, read-ahead 2 MiB\n");
    EXPECT_EQ(sda.get("iosched/max_depth"), "4");
}

TEST_F(DiskVerbs, StatusGivesCountersByClassInSecondsAndBytes) {
    kernel.select("sda", "rondo");
    kernel.put_counter("sda", "continuous_late", "3");
    kernel.put_counter("sda", "bulk_bytes", "1048576");
    kernel.put_counter("sda", "in_flight", "2");
    const Json disk = run({"status", "sda", "--json"}).json()["disks"][0];
    EXPECT_EQ(disk["continuous"]["late"], 3);
    EXPECT_EQ(disk["in_flight"], 2);
    EXPECT_EQ(disk["settings"]["round_s"], 1.0);
    EXPECT_EQ(disk["notes"].size(), 2);
    EXPECT_THAT(run({"status", "sda"}).out, testing::ContainsRegex("bulk +1 MiB"));
}

TEST_F(DiskVerbs, StatusNoticesAnotherTool) {
    run({"enable", "sdb"});
    kernel.select("sdb", "bfq");
    EXPECT_THAT(run({"status"}).out,
                testing::ContainsRegex("sda: mq-deadline.*\nsdb: bfq.*something replaced it"));
}

TEST_F(DiskVerbs, AStackIsRefusedByEnableAndListedByStatus) {
    kernel.add_stack("md0", {"sda1", "sdb1"});
    const Outcome refused = run({"enable", "md0"});
    EXPECT_EQ(refused.status, 1);
    EXPECT_THAT(refused.err, HasSubstr("rondoctl enable sda sdb"));
    EXPECT_EQ(run({"status", "md0", "--json"}).json()["disks"].size(), 2);
}

}  // namespace
}  // namespace rondo::test
