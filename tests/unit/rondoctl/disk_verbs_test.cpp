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
    EXPECT_THAT(run({"status", "sda", "--counters"}).out, testing::ContainsRegex("bulk +1 MiB.*in_flight"));
    EXPECT_THAT(run({"status", "sda"}).out,
                testing::AllOf(HasSubstr("1 MiB for bulk work"), testing::Not(HasSubstr("in_flight"))));
}

TEST_F(DiskVerbs, StatusNoticesAnotherTool) {
    run({"enable", "sdb"});
    kernel.select("sdb", "bfq");
    EXPECT_THAT(run({"status"}).out,
                testing::ContainsRegex("sda: mq-deadline.*\nsdb: bfq.*something replaced it"));
}

TEST_F(DiskVerbs, AStackIsTakenWithoutItsSsd) {
    kernel.add_stack("bcache0", {"sda1", "sdb1"});
    kernel.put("sdb", "queue/rotational", "0");
    EXPECT_EQ(run({"status", "bcache0", "--check"}).status, 1);
    EXPECT_THAT(run({"enable", "bcache0"}).out,
                testing::ContainsRegex("^sda: rondo.*2 MiB on bcache0\nnote: sdb was passed over"));
    EXPECT_EQ(sdb.scheduler(), "mq-deadline");
    EXPECT_EQ(run({"status", "bcache0", "--json"}).json()["disks"].size(), 2);
    EXPECT_EQ(run({"status", "bcache0", "--check"}).status, 0);
    EXPECT_EQ(run({"enable", "bcache0", "--all"}).status, 2);
    EXPECT_EQ(run({"enable"}).status, 2);
}

TEST_F(DiskVerbs, APermanentChoiceFollowsItsDiskUntilItIsDisabled) {
    kernel.link("dev/disk/by-id/wwn-1", "../../sda");
    EXPECT_THAT(run({"enable", "--permanent", "sda"}).err, HasSubstr("udev rule is not installed"));
    EXPECT_EQ(sda.scheduler(), "mq-deadline");
    kernel.create("usr/lib/udev/rules.d/60-rondo.rules", "");
    kernel.select("sda", "rondo");
    EXPECT_EQ(
        run({"enable", "--permanent", "sda", "--round", "500ms", "--json"}).json()["disks"][0]["permanent"],
        true);
    EXPECT_THAT(*kernel.read("/etc/rondo/enabled.toml"),
                HasSubstr("id = \"wwn-1\"\nsettings = [\"round_us=500000\"]"));
    run({"disable", "sda"});
    EXPECT_FALSE(kernel.exists("/etc/rondo/enabled.toml"));

    kernel.select("sda", "mq-deadline");
    run({"enable", "--permanent", "sda"});
    kernel.select("sda", "bfq");
    std::filesystem::remove(kernel.locate("/dev/disk/by-id/wwn-1"));
    kernel.link("dev/disk/by-id/wwn-1", "../../sdb");
    kernel.create("etc/rondo/rondo.toml", "a mistake");
    run({"daemon", "--only", "sda"});
    EXPECT_EQ(run({"daemon", "--only", "sdb"}).status, 2);
    EXPECT_EQ(sda.scheduler() + " " + sdb.scheduler(), "bfq rondo");
}

TEST_F(DiskVerbs, AllCoversDisksToComeButForThoseThatWereDisabled) {
    kernel.create("etc/udev/rules.d/60-rondo.rules", "");
    run({"enable", "--all", "--permanent"});
    run({"disable", "sdb"});
    const Disk sdc = kernel.add_disk("sdc");
    kernel.select("sda", "bfq");
    kernel.add_stack("md0", {"sdc1"});
    for (const char* device : {"sda", "sdb", "sdc"}) {
        EXPECT_EQ(run({"daemon", "--only", device, "--changed"}).status, 0);
    }
    EXPECT_EQ(sda.scheduler() + " " + sdb.scheduler() + " " + sdc.scheduler(), "rondo mq-deadline rondo");
    EXPECT_EQ(run({"disable", "--all", "--json"}).json()["disks"].size(), 2);
    EXPECT_EQ(Disk(kernel, "md0").number("read_ahead_kb"), 128U);
    EXPECT_FALSE(kernel.exists("/etc/rondo/enabled.toml"));
}

TEST_F(DiskVerbs, AChangeBringsAConfiguredDiskBackButNotAfterDisable) {
    kernel.create("etc/rondo/rondo.toml", "version = 1\n[[disk]]\nid = 'sda'");
    run({"daemon", "--only", "sda"});
    kernel.select("sda", "bfq");
    run({"daemon", "--only", "sda", "--changed"});
    EXPECT_EQ(sda.scheduler(), "rondo");
    EXPECT_THAT(run({"disable", "sda"}).out, HasSubstr("still in /etc/rondo/rondo.toml"));
    run({"daemon", "--only", "sda", "--changed"});
    EXPECT_EQ(sda.scheduler(), "bfq");
}

}  // namespace
}  // namespace rondo::test
