// SPDX-License-Identifier: GPL-2.0
// Every way of naming a disk leads to it, or to a message with the remedy.
#include "system/find_disk.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "support/fake_kernel.hpp"
#include "system/hard_disks.hpp"
#include "system/layout.hpp"

namespace rondo::test {
namespace {

using testing::HasSubstr;

struct FindDisk : testing::Test {
    FindDisk() {
        kernel.add_disk("sda");
        kernel.add_disk("sdb");
        kernel.create("srv/my films/a.mkv", "");
    }

    static std::string text_of(const HardDisks& chosen) {
        std::vector<std::string> words(chosen.disks.size());
        std::ranges::transform(chosen.disks, words.begin(), &Disk::name);
        words.insert(words.end(), chosen.notes.begin(), chosen.notes.end());
        return fmt::to_string(fmt::join(words, " "));
    }

    std::string found(const std::string& name) { return text_of(hard_disks_beneath(kernel, {name})); }

    /// Mounts the two disks on /mnt/a and /mnt/b, a share on /mnt/c, and this on /pool.
    void mount_union(const std::string& type, const std::string& options = "rw") {
        for (const char* file : {"mnt/a/x", "mnt/b/x,y:z/x", "mnt/c/x", "pool/films/x", "bound/x"}) {
            kernel.create(file, "");
        }
        kernel.create(
            "proc/self/mountinfo",
            fmt::format("1 0 0:1 / / rw - tmpfs none rw\n2 1 8:1 / /mnt/a rw - ext4 /dev/sda1 rw\n"
                        "3 1 8:17 / /mnt/b rw - xfs /dev/sdb1 rw\n4 1 0:4 / /mnt/c rw - nfs4 nas:/c rw\n"
                        "5 1 0:5 /films /bound rw - {0} a:b {1}\n6 1 0:5 / /pool rw - {0} a:b {1}\n",
                        type, options));
    }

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
    EXPECT_EQ(found("/films/"), "sda sdb");
}

TEST_F(FindDisk, AStackStandsForItsMemberDisks) {
    kernel.add_stack("md0", {"sda1", "sdb1"});
    kernel.add_stack("dm-0", {"md0", "sda1"});
    kernel.put("dm-0", "dm/name", "vg-media");
    kernel.link("dev/mapper/vg-media", "../dm-0");
    EXPECT_EQ(found("/dev/mapper/vg-media"), "sda sdb");
}

TEST_F(FindDisk, AnSsdIsPassedOverUnlessItIsNamedOutright) {
    kernel.put("sdb", "queue/rotational", "0");
    kernel.add_stack("bcache0", {"sda", "sdb1"});
    EXPECT_THAT(found("bcache0"), testing::StartsWith("sda sdb was passed over, since it is an SSD"));
    EXPECT_EQ(found("sdb1"), "sdb");
}

TEST_F(FindDisk, AllLeavesOutWhatIsNoHardDiskOfOurs) {
    for (const char* name : {"loop0", "sr0", "sdc", "sdd"}) {
        kernel.add_disk(name);
    }
    kernel.put("sdc", "queue/zoned", "host-managed");
    kernel.put("sdd1", "dev", "8:49");
    kernel.create("run/udev/data/b8:49", "E:ID_FS_TYPE=zfs_member\n");
    EXPECT_THAT(text_of(all_hard_disks(kernel)),
                testing::StartsWith("sda sdb sdc was passed over, since it is a zoned disk "
                                    "sdd was passed over, since it is in a ZFS pool"));
}

TEST_F(FindDisk, APoolStandsForItsBranchesAlsoThroughABindMount) {
    mount_union("fuse.mergerfs");
    kernel.create("pool/.mergerfs.user.mergerfs.branches", "/mnt/a=RW:/mnt/c=RO:/mnt/b=NC,4G");
    for (const char* name : {"/pool", "/pool/films/x", "/bound"}) {
        EXPECT_THAT(found(name), testing::ContainsRegex("^sda sdb a part of .* is on nfs4")) << name;
    }
    kernel.create("pool/.mergerfs.user.mergerfs.branches", "/pool/films:/mnt/gone");
    EXPECT_THAT(failure("/pool"), HasSubstr("not directly on a disk"));
}

TEST_F(FindDisk, APoolWithoutAttributesGoesByItsCommandLine) {
    mount_union("fuse.mergerfs");
    kernel.create("proc/9/comm", "mergerfs");
    kernel.create("proc/9/cmdline",
                  fmt::format("/usr/bin/mergerfs{0}-o{0}xattr=nosys{0}/mnt/[ab]=RW{0}/pool/{0}", '\0'));
    EXPECT_EQ(found("/pool/films"), "sda sdb");
}

TEST_F(FindDisk, AnOverlayStandsForItsLayers) {
    mount_union("overlay", "rw,lowerdir=/mnt/b/x\\054y\\134:z,upperdir=/mnt/a,workdir=/mnt/c");
    EXPECT_EQ(found("/pool"), "sdb sda");
}

TEST_F(FindDisk, AZfsDatasetStandsForItsPoolsDisksAndTakesNoReservation) {
    const auto zpool = [this](const std::string& script) {
        std::filesystem::permissions(kernel.create("sbin/zpool", "#!/bin/sh\n" + script + "\n"),
                                     std::filesystem::perms::owner_all);
    };
    mount("zfs", "my\\040tank/films@monday");
    zpool(
        R"([ "$4" = "my tank" ] && printf 'my tank\t7T\n\tmirror-0\t7T\n\t/dev/sda1\t7T\n\t/dev/sdb\t7T\n')");
    EXPECT_EQ(found("/srv/my films"), "sda sdb");
    EXPECT_THAT(refusal<Failure>([&] { find_layout(kernel, "/srv/my films", false); }),
                HasSubstr("would reach none"));
    zpool(R"(printf 'my tank\t1G\n\t/var/pool.img\t1G\n')");
    EXPECT_THAT(failure("/srv/my films"), HasSubstr("not directly on a disk"));
    zpool("echo Permission denied; exit 1");
    EXPECT_THAT(failure("/srv/my films"), testing::ContainsRegex("Permission denied.*sudo"));
}

TEST_F(FindDisk, AMultipathDeviceIsScheduledItself) {
    kernel.add_disk("dm-1");
    kernel.put("dm-1", "slaves/sda", "");
    EXPECT_EQ(found("dm-1"), "dm-1");
}

TEST_F(FindDisk, FileSystemsWithoutADiskGetTheirRemedy) {
    for (const auto& [type, remedy] : Attributes{{"zfs", "zfsutils-linux"},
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
    EXPECT_EQ(hard_disks_beneath(kernel, {"sda", "/dev/sda1", "sdb"}).disks.size(), 2);
}

}  // namespace
}  // namespace rondo::test
