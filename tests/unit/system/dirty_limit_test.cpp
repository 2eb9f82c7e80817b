// SPDX-License-Identifier: GPL-2.0
// Encrypted layers have a limit on their dirty data for as long as a disk beneath them is enabled.
#include "system/dirty_limit.hpp"

#include "support/fake_kernel.hpp"
#include "system/switching.hpp"

namespace rondo::test {
namespace {

struct DirtyLimit : testing::Test {
    DirtyLimit() { kernel.create("proc/meminfo", "MemTotal: 8388608 kB\n"); }

    void add_volume(const std::string& name, const std::vector<std::string>& members,
                    const std::string& uuid) {
        kernel.add_stack(name, members);
        for (const auto& [file, value] : Attributes{{"dm/uuid", uuid},
                                                    {"bdi/max_bytes", "0"},
                                                    {"bdi/max_ratio", "100"},
                                                    {"bdi/max_ratio_fine", "1000000"},
                                                    {"bdi/strict_limit", "0"}}) {
            kernel.put(name, file, value);
        }
    }

    /// In MiB, or 0 if it is not strict.
    int limit_of(const std::string& name) const {
        const std::string bdi = "/sys/class/block/" + name + "/bdi/";
        return kernel.read(bdi + "strict_limit") == "1" ? std::stoi(*kernel.read(bdi + "max_bytes")) >> 20
                                                        : 0;
    }

    FakeKernel kernel;
    Disk sda = kernel.add_disk("sda"), sdb = kernel.add_disk("sdb");
};

TEST_F(DirtyLimit, GoesOnTheLayerOfTheFilesUntilItsLastDiskIsDisabled) {
    add_volume("dm-0", {"sda1"}, "CRYPT-LUKS2-0");
    add_volume("dm-1", {"dm-0", "sdb1"}, "LVM-1");
    enable_rondo({sda, sdb}, {});
    EXPECT_EQ(limit_of("dm-0"), 0);
    disable_rondo(sda);
    EXPECT_EQ(limit_of("dm-1"), 128);
    disable_rondo(sdb);
    EXPECT_EQ(limit_of("dm-1"), 0);
    EXPECT_THAT(kernel.list("/run/rondo/dirty"), testing::IsEmpty());
}

TEST_F(DirtyLimit, ShrinksAsMoreVolumesShareThePool) {
    add_volume("dm-0", {"sda1"}, "CRYPT-LUKS2-0");
    enable_rondo({sda, sdb}, {});
    add_volume("dm-1", {"sdb1"}, "CRYPT-PLAIN-1");
    renew_layers(sdb);
    EXPECT_EQ(limit_of("dm-0"), 64);
    EXPECT_EQ(limit_of("dm-1"), 64);
    kernel.create("proc/meminfo", "MemTotal: 1048576 kB\n");
    renew_layers(sdb);
    EXPECT_EQ(limit_of("dm-0"), 32);
}

TEST_F(DirtyLimit, PassesOverOtherVolumesAndOtherDisks) {
    add_volume("dm-0", {"sda1"}, "CRYPT-INTEGRITY-0");
    add_volume("dm-1", {"sdb1"}, "CRYPT-LUKS2-1");
    enable_rondo({sda}, {});
    EXPECT_EQ(limit_of("dm-0") + limit_of("dm-1"), 0);
}

TEST_F(DirtyLimit, LeavesTheOwnersLimitFromBeforeOrAfter) {
    add_volume("dm-0", {"sda1"}, "CRYPT-LUKS2-0");
    add_volume("dm-1", {"sdb1"}, "CRYPT-LUKS2-1");
    kernel.put("dm-0", "bdi/max_ratio", "99");
    enable_rondo({sda, sdb}, {});
    EXPECT_EQ(limit_of("dm-0"), 0);
    kernel.put("dm-1", "bdi/max_ratio_fine", "500000");
    disable_rondo(sdb);
    EXPECT_NE(limit_of("dm-1"), 0);
}

TEST_F(DirtyLimit, IsNotNeededAboveTheMachinesOwn) {
    add_volume("dm-0", {"sda1"}, "CRYPT-LUKS2-0");
    kernel.refused = {"dm-0 max_bytes=134217728"};
    enable_rondo({sda}, {});
    EXPECT_TRUE(sda.runs_rondo());
    EXPECT_EQ(limit_of("dm-0"), 0);
}

TEST_F(DirtyLimit, ARefusalUndoesAll) {
    add_volume("dm-0", {"sda1"}, "CRYPT-LUKS2-0");
    kernel.refused = {"dm-0 strict_limit=1"};
    EXPECT_THAT(refusal<Failure>([&] { enable_rondo({sda}, {}); }), testing::HasSubstr("strict_limit"));
    EXPECT_FALSE(sda.runs_rondo());
    EXPECT_THAT(kernel.list("/run/rondo/dirty"), testing::IsEmpty());
}

TEST_F(DirtyLimit, IsLackingOnAnOldKernel) {
    add_volume("dm-0", {"sda1"}, "CRYPT-LUKS2-0");
    EXPECT_FALSE(lacks_dirty_limit(file_layers(sda).front()));
    std::filesystem::remove(kernel.locate("/sys/class/block/dm-0/bdi/strict_limit"));
    enable_rondo({sda}, {});
    EXPECT_TRUE(lacks_dirty_limit(file_layers(sda).front()));
}

}  // namespace
}  // namespace rondo::test
