// SPDX-License-Identifier: GPL-2.0
// ZFS sends more reads at a time for as long as a disk of some pool is enabled.
#include "system/zfs_window.hpp"

#include "support/fake_kernel.hpp"
#include "system/switching.hpp"

namespace rondo::test {
namespace {

struct ZfsWindow : testing::Test {
    ZfsWindow() {
        for (const auto& [partition, number] : Attributes{{"sda1", "8:1"}, {"sdb1", "8:17"}}) {
            kernel.put(partition, "dev", number);
            kernel.create("run/udev/data/b" + number, "E:ID_FS_TYPE=zfs_member\n");
        }
        set("10");
    }

    void set(const std::string& width) const { kernel.create(file, width + "\n"); }

    const std::string file = "sys/module/zfs/parameters/zfs_vdev_sync_read_max_active";
    FakeKernel kernel;
    Disk sda = kernel.add_disk("sda"), sdb = kernel.add_disk("sdb"), plain = kernel.add_disk("sdc");
};

TEST_F(ZfsWindow, IsWideUntilTheLastDiskOfAPoolIsDisabled) {
    enable_rondo({plain}, {});
    EXPECT_EQ(zfs_window(sda), 10U);
    EXPECT_EQ(zfs_window(plain), std::nullopt);
    enable_rondo({sda, sdb}, {});
    disable_rondo(sda);
    EXPECT_EQ(zfs_window(sdb), 128U);
    EXPECT_EQ(note_on_zfs_window(sdb), std::nullopt);
    disable_rondo(sdb);
    EXPECT_EQ(zfs_window(sdb), 10U);
    EXPECT_THAT(kernel.list("/run/rondo/zfs"), testing::IsEmpty());
}

TEST_F(ZfsWindow, LeavesTheOwnersWidthFromBeforeOrAfter) {
    for (const unsigned width : {4U, 128U}) {
        set(std::to_string(width));
        enable_rondo({sda}, {});
        EXPECT_EQ(zfs_window(sda), width);
        disable_rondo(sda);
        EXPECT_EQ(zfs_window(sda), width);
    }
    set("10");
    enable_rondo({sda}, {});
    set("20");
    disable_rondo(sda);
    EXPECT_EQ(zfs_window(sda), 20U);
    EXPECT_THAT(note_on_zfs_window(sda), testing::Optional(testing::HasSubstr("write 128 to /" + file)));
}

TEST_F(ZfsWindow, IsWidenedWhenZfsIsLoadedLater) {
    std::filesystem::remove(kernel.locate("/" + file));
    enable_rondo({sda}, {});
    EXPECT_EQ(note_on_zfs_window(sda), std::nullopt);
    set("10");
    EXPECT_THAT(note_on_zfs_window(sda), testing::Optional(testing::HasSubstr("rondoctl enable sda")));
    renew_layers(sda);
    EXPECT_EQ(zfs_window(sda), 128U);
}

TEST_F(ZfsWindow, ARefusalUndoesAll) {
    kernel.refused = {"parameters zfs_vdev_sync_read_max_active=128"};
    EXPECT_THAT(refusal<Failure>([&] { enable_rondo({sda}, {}); }), testing::HasSubstr("ZFS refused"));
    EXPECT_FALSE(sda.runs_rondo());
    EXPECT_THAT(kernel.list("/run/rondo/zfs"), testing::IsEmpty());
}

}  // namespace
}  // namespace rondo::test
