// SPDX-License-Identifier: GPL-2.0
// `enable` is all or nothing, and `disable` puts back exactly what was there.
#include "system/switching.hpp"

#include "support/fake_kernel.hpp"
#include "system/queue_state.hpp"

namespace rondo::test {
namespace {

using testing::HasSubstr;

struct Switching : testing::Test {
    Switching() {
        disk.set("nr_requests", "100");
        disk.set("iosched/async_depth", "7");
        disk.set("iosched/read_expire", "123");
        disk.set("wbt_lat_usec", "5000");
        before = capture_state(disk);
        kernel.writes.clear();
    }

    std::string enable_failure() {
        return refusal<Failure>([&] { enable_rondo({disk}, {}); });
    }

    FakeKernel kernel;
    Disk disk = kernel.add_disk("sda");
    QueueState before;
};

TEST_F(Switching, EnableSelectsRondoAndSetsWhatItNeeds) {
    enable_rondo({disk}, {{"policy", "cost"}, {"round_us", "500000"}});
    EXPECT_EQ(disk.scheduler(), "rondo");
    EXPECT_EQ(disk.get("nr_requests"), "256");
    EXPECT_EQ(disk.get("read_ahead_kb"), "2048");
    EXPECT_EQ(disk.get("iosched/policy"), "cost");
    EXPECT_EQ(disk.get("iosched/round_us"), "500000");
}

TEST_F(Switching, SmallRequestsGetMoreTags) {
    kernel.put("sda", "queue/max_sectors_kb", "1280");
    kernel.put("sda", "queue/max_segments", "168");
    enable_rondo({disk}, {});
    EXPECT_EQ(disk.get("nr_requests"), "1024");
}

TEST_F(Switching, LargerValuesAreKept) {
    disk.set("nr_requests", "1024");
    disk.set("read_ahead_kb", "8192");
    enable_rondo({disk}, {});
    EXPECT_EQ(disk.get("nr_requests"), "1024");
    EXPECT_EQ(disk.get("read_ahead_kb"), "8192");
}

TEST_F(Switching, TheKernelsOwnReadAheadIsCutToWhatMemoryHolds) {
    kernel.put("sda", "queue/max_sectors_kb", "4096");
    for (const auto& [memory_kb, ahead_kb] :
         Attributes{{"950000", "2048"}, {"3900000", "4096"}, {"32000000", "8192"}}) {
        kernel.create("proc/meminfo", "MemTotal:  " + memory_kb + " kB\nMemFree: 1 kB\n");
        disk.set("scheduler", "mq-deadline");
        disk.set("read_ahead_kb", "8192");
        enable_rondo({disk}, {});
        EXPECT_EQ(disk.get("read_ahead_kb"), ahead_kb);
        disk.set("scheduler", "none");
        EXPECT_EQ(disable_rondo(disk), Disabled::replaced);
        EXPECT_EQ(disk.get("read_ahead_kb"), "8192");
    }
}

TEST_F(Switching, ASecondEnableWritesNothingAndDisableStillRestores) {
    enable_rondo({disk}, {{"policy", "cost"}});
    kernel.writes.clear();
    enable_rondo({disk}, {});
    EXPECT_THAT(kernel.writes, testing::IsEmpty());
    EXPECT_EQ(disable_rondo(disk), Disabled::restored);
    EXPECT_EQ(capture_state(disk), before);
    EXPECT_EQ(disable_rondo(disk), Disabled::was_not_enabled);
}

TEST_F(Switching, AnAutomaticWritebackTargetIsNotPinned) {
    const Disk plain = kernel.add_disk("sdb");
    enable_rondo({plain}, {});
    disable_rondo(plain);
    EXPECT_THAT(kernel.writes, testing::Not(testing::Contains("wbt_lat_usec")));
}

TEST_F(Switching, ARefusalAtAnyStepOnAnyDiskUndoesAll) {
    const Disk second = kernel.add_disk("sdb");
    const QueueState second_before = capture_state(second);
    for (const char* step : {"scheduler=rondo", "nr_requests=256", "read_ahead_kb=2048", "round_us=1"}) {
        kernel.refused = {std::string("sdb ") + step};
        EXPECT_THAT(refusal<std::exception>([&] {
                        enable_rondo({disk, second}, {{"round_us", "1"}});
                    }),
                    HasSubstr("refused"));
        EXPECT_EQ(capture_state(disk), before) << step;
        EXPECT_EQ(capture_state(second), second_before) << step;
        EXPECT_FALSE(saved_state(disk) || saved_state(second)) << step;
    }
}

TEST_F(Switching, ABadSettingLeavesARunningRondoAsItWas) {
    enable_rondo({disk}, {{"policy", "cycle"}});
    EXPECT_THAT(refusal([&] {
                    enable_rondo({disk}, {{"policy", "cost"}, {"max_dept", "4"}});
                }),
                HasSubstr("did you mean \"max_depth\""));
    EXPECT_EQ(disk.get("iosched/policy"), "cycle");
    EXPECT_EQ(saved_state(disk), before);
}

TEST_F(Switching, TheTopLayerReadsAheadUntilItsLastDiskIsDisabled) {
    const Disk second = kernel.add_disk("sdb");
    kernel.add_stack("md0", {"sda1", "sdb1"});
    kernel.add_stack("dm-0", {"md0"});
    kernel.put("dm-0", "queue/minimum_io_size", "524288");
    kernel.put("dm-0", "queue/optimal_io_size", "1048576");
    const auto read_ahead = [&](const char* device) { return Disk(kernel, device).number("read_ahead_kb"); };
    enable_rondo({disk, second}, {});
    EXPECT_EQ(read_ahead("dm-0"), 4096U) << "2 MiB for each of two stripes";
    EXPECT_EQ(read_ahead("md0"), 128U);
    disable_rondo(disk);
    EXPECT_EQ(read_ahead("dm-0"), 4096U);
    disable_rondo(second);
    EXPECT_EQ(read_ahead("dm-0"), 128U);

    enable_rondo({disk}, {});
    kernel.put("dm-0", "queue/read_ahead_kb", "512");
    disable_rondo(disk);
    EXPECT_EQ(read_ahead("dm-0"), 512U) << "somebody else's choice stays";

    kernel.refused = {"dm-0 read_ahead_kb=4096"};
    EXPECT_THAT(enable_failure(), HasSubstr("refused"));
    EXPECT_EQ(capture_state(disk), before);
}

TEST_F(Switching, AnotherToolsChoiceStays) {
    enable_rondo({disk}, {});
    kernel.select("sda", "bfq");
    EXPECT_EQ(disable_rondo(disk), Disabled::replaced);
    EXPECT_EQ(disk.scheduler(), "bfq");
    EXPECT_EQ(disk.get("read_ahead_kb"), "128");
}

TEST_F(Switching, EnablingAfterAnotherToolRemembersTheFirstReadAhead) {
    enable_rondo({disk}, {});
    kernel.select("sda", "bfq");
    enable_rondo({disk}, {});
    EXPECT_EQ(disable_rondo(disk), Disabled::restored);
    EXPECT_EQ(disk.scheduler(), "bfq");
    EXPECT_EQ(disk.get("read_ahead_kb"), "128");
}

TEST_F(Switching, TheStateOfAnUnpluggedDiskIsNotGivenToItsSuccessor) {
    enable_rondo({disk}, {});
    kernel.put("sda", "diskseq", "2");
    EXPECT_EQ(disable_rondo(disk), Disabled::to_default);
    EXPECT_EQ(disk.scheduler(), "mq-deadline");
    EXPECT_EQ(disk.get("iosched/read_expire"), "500");
}

TEST_F(Switching, AFailedDisableCanBeRepeated) {
    enable_rondo({disk}, {});
    kernel.refused = {"sda read_expire=123"};
    EXPECT_THAT(refusal<Failure>([&] { disable_rondo(disk); }), HasSubstr("read_expire = 123"));
    kernel.refused.clear();
    EXPECT_EQ(disable_rondo(disk), Disabled::restored);
    EXPECT_EQ(capture_state(disk), before);
}

TEST_F(Switching, ADamagedStateFileIsNamed) {
    enable_rondo({disk}, {});
    kernel.create("run/rondo/sda.toml", "version = ");
    EXPECT_THAT(refusal<Failure>([&] { disable_rondo(disk); }), HasSubstr("sda.toml:1"));
    EXPECT_EQ(disk.scheduler(), "rondo");
}

TEST_F(Switching, RefusalsComeBeforeAnyChange) {
    kernel.access = std::make_error_code(std::errc::permission_denied);
    EXPECT_THAT(enable_failure(), HasSubstr("sudo"));
    kernel.access = std::make_error_code(std::errc::read_only_file_system);
    EXPECT_THAT(enable_failure(), HasSubstr("on the host"));
    kernel.put("sda", "queue/zoned", "host-managed");
    EXPECT_THAT(enable_failure(), HasSubstr("zoned"));
    kernel.add_stack("zram0", {});
    disk = Disk(kernel, "zram0");
    EXPECT_THAT(enable_failure(), HasSubstr("takes no I/O scheduler"));
    EXPECT_THAT(kernel.writes, testing::IsEmpty());
}

TEST_F(Switching, TheModuleIsLoadedWhenItIsNotOffered) {
    kernel.put("sda", "queue/scheduler", "none [mq-deadline]");
    kernel.install_modprobe("echo \"$@\" > \"$0.log\"");
    enable_rondo({disk}, {});
    EXPECT_EQ(kernel.read("/sbin/modprobe.log"), "rondo-iosched");
}

TEST_F(Switching, EachFailureToLoadHasItsRemedy) {
    kernel.put("sda", "queue/scheduler", "none [mq-deadline]");
    EXPECT_THAT(enable_failure(), HasSubstr("install the kmod package"));
    for (const auto& [complaint, remedy] :
         Attributes{{"FATAL: Module rondo-iosched not found in directory", "not installed for 6.1.0-test"},
                    {"could not insert: Key was rejected by service", "mokutil --import"},
                    {"could not insert: Exec format error", "not built for 6.1.0-test"},
                    {"could not insert: Operation not permitted", "dmesg"}}) {
        kernel.install_modprobe("echo '" + complaint + "' >&2; exit 1");
        EXPECT_THAT(enable_failure(), HasSubstr(remedy));
    }
    kernel.install_modprobe("echo 'Operation not permitted' >&2; exit 1");
    kernel.create("sys/kernel/security/lockdown", "none [integrity] confidentiality\n");
    EXPECT_THAT(enable_failure(), HasSubstr("Secure Boot"));
    EXPECT_EQ(capture_state(disk), before);
}

}  // namespace
}  // namespace rondo::test
