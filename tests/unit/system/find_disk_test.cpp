// SPDX-License-Identifier: GPL-2.0
// Every way of naming a disk leads to it, or to a message with the remedy.
#include "system/find_disk.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "support/fake_kernel.hpp"

namespace rondo::test {
namespace {

using testing::HasSubstr;

struct FindDisk : testing::Test {
    FindDisk() {
        kernel.add_disk("sda");
        kernel.add_disk("sdb");
        kernel.create("srv/my films/a.mkv", "");
    }

    std::string found(const std::string& name) { return find_disks(kernel, {name}, "enable").at(0).name(); }

    void mount(const std::string& type, const std::string& source) {
        kernel.create("proc/self/mountinfo",
                      "1 0 0:1 / / rw - tmpfs none rw\n"
                      "2 1 0:2 / /srv/my\\040films rw - autofs systemd-1 rw\n"
                      "3 2 0:3 / /srv/my\\040films rw shared:1 - " +
                          type + " " + source +
                          " rw\n"
                          "4 1 0:4 / /srv/my rw - btrfs /dev/sda1 rw\n");
    }

    std::string failure(const std::string& name) {
        return refusal<Failure>([&] { found(name); });
    }

    FakeKernel kernel;
};

TEST_F(FindDisk, ByNameNodePartitionLinkAndLabel) {
    kernel.link("dev/disk/by-id/ata-X-part1", "../../sdb1");
    kernel.link("dev/disk/by-label/my\\x20films", "../../sdb1");
    for (const char* name :
         {"sdb", "sdb1", "/dev/sdb", "/dev/sdb1", "/dev/disk/by-id/ata-X-part1", "LABEL=my films"}) {
        EXPECT_EQ(found(name), "sdb") << name;
    }
}

TEST_F(FindDisk, ByTheDeviceNumberOfAFile) {
    struct stat status {};
    ASSERT_EQ(::stat(kernel.locate("/srv/my films/a.mkv").c_str(), &status), 0);
    kernel.link(fmt::format("sys/dev/block/{}:{}", major(status.st_dev), minor(status.st_dev)),
                "../../devices/block/sdb/sdb1");
    EXPECT_EQ(found("/srv/my films/a.mkv"), "sdb");
}

TEST_F(FindDisk, BtrfsThroughItsMount) {
    mount("btrfs", "/dev/sdb1");
    kernel.link("films", "srv/my films");
    EXPECT_EQ(found("/films/a.mkv"), "sdb");

    kernel.create("sys/fs/btrfs/1234/devices/sda1", "");
    kernel.create("sys/fs/btrfs/1234/devices/sdb1", "");
    EXPECT_THAT(failure("/films/"), HasSubstr("`rondoctl enable sda sdb`"));
}

TEST_F(FindDisk, AStackNamesItsMemberDisks) {
    kernel.add_stack("md0", {"sda1", "sdb1"});
    kernel.add_stack("dm-0", {"md0", "sda1"});
    kernel.put("dm-0", "dm/name", "vg-media");
    kernel.link("dev/mapper/vg-media", "../dm-0");
    EXPECT_THAT(failure("/dev/mapper/vg-media"), HasSubstr("is on vg-media"));
    EXPECT_THAT(failure("dm-0"), HasSubstr("`rondoctl enable sda sdb`"));
}

TEST_F(FindDisk, AMultipathDeviceIsScheduledItself) {
    kernel.add_disk("dm-1");
    kernel.put("dm-1", "slaves/sda", "");
    EXPECT_EQ(found("dm-1"), "dm-1");
}

TEST_F(FindDisk, FileSystemsWithoutADiskGetTheirRemedy) {
    for (const auto& [type, remedy] : Attributes{{"zfs", "zpool status"},
                                                 {"nfs4", "machine that has the disk"},
                                                 {"fuse.mergerfs", "beneath it"},
                                                 {"tmpfs", "name a disk"}}) {
        mount(type, "tank/sda");
        EXPECT_THAT(failure("/srv/my films"), HasSubstr(remedy));
    }
}

TEST_F(FindDisk, AMissingDiskIsBadInputAndListsTheRest) {
    for (const char* name : {"sdz", "/dev/sdz", "/srv/none", ""}) {
        EXPECT_THAT(refusal([&] { found(name); }), HasSubstr("one of sda, sdb")) << name;
    }
}

TEST_F(FindDisk, TwoNamesForOneDiskCountOnce) {
    EXPECT_EQ(find_disks(kernel, {"sda", "/dev/sda1", "sdb"}, "enable").size(), 2);
}

}  // namespace
}  // namespace rondo::test
