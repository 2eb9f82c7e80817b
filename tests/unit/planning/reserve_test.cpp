// SPDX-License-Identifier: GPL-2.0
// Sharing a rate out over a stack, and admission on all of its disks or none.
#include "enforce/reserve/admit.hpp"
#include "enforce/reserve/waiting_line.hpp"
#include "planning/support.hpp"
#include "system/switching.hpp"

namespace rondo::test {
namespace {

struct MappingKernel : ReservingKernel {
    std::vector<MapperTarget> mapper_targets(const std::string& /*name*/) const override { return targets; }

    std::vector<MapperTarget> targets;
};

struct Stacks : testing::Test {
    Stacks() {
        for (const char* name : {"sda", "sdb", "sdc", "sdd"}) {
            enable_rondo({kernel.add_disk(name)}, {});
        }
        kernel.add_stack("md0", {"sda1", "sdb1", "sdc1", "sdd1"});
        kernel.put("md0", "md/raid_disks", "4");
        kernel.put("md0", "md/level", "raid0");
    }

    std::string shares(const std::string& name, bool write) {
        std::string text;
        const std::string why = refusal<Failure>([&] {
            for (const Member& member : find_layout(kernel, name, write).members) {
                text += fmt::format("{:.2} ", member.share);
            }
        });
        return text.empty() ? why : text;
    }

    std::string refused(const Reservation& terms, const Patience& patience = {}) {
        return refusal<NotAdmitted>([&] { admit(find_layout(kernel, "sda", false), terms, patience); });
    }

    MappingKernel kernel;
};

TEST_F(Stacks, EachRaidLevelSharesByItsLayout) {
    for (const auto& [level, read, write] :
         std::vector<std::array<std::string, 3>>{{"raid0", "0.25 0.25 0.25 0.25", "0.25 0.25 0.25 0.25"},
                                                 {"raid1", "1 1 1 1", "1 1 1 1"},
                                                 {"raid10", "0.5 0.5 0.5 0.5", "0.5 0.5 0.5 0.5"},
                                                 {"raid5", "0.33 0.33 0.33 0.33", "promise them nothing"},
                                                 {"raid6", "0.5 0.5 0.5 0.5", "promise them nothing"}}) {
        kernel.put("md0", "md/level", level);
        EXPECT_THAT(shares("md0", false), HasSubstr(read)) << level;
        EXPECT_THAT(shares("md0", true), HasSubstr(write)) << level;
    }
    kernel.put("md0", "md/degraded", "1");
    EXPECT_THAT(shares("md0", false), HasSubstr("degraded"));
}

TEST_F(Stacks, LayersMultiplyAndSparesGetNothing) {
    kernel.put("md0", "md/level", "raid5");
    kernel.put("md0", "md/raid_disks", "3");
    kernel.put("md0", "md/dev-sdd1/slot", "none");
    kernel.add_stack("dm-0", {"md0"});
    kernel.put("dm-0", "dm/name", "secret");
    kernel.targets = {{"crypt", ""}};
    EXPECT_EQ(shares("dm-0", false), "0.5 0.5 0.5 ");
    kernel.put("md0", "md/level", "raid1");
    EXPECT_EQ(shares("dm-0", true), "1 1 1 ");
    kernel.targets = {{"integrity", ""}};
    EXPECT_THAT(shares("dm-0", true), HasSubstr("on its own behalf"));
}

TEST_F(Stacks, ACachesSsdNeedsNoRondo) {
    kernel.add_disk("sde");
    kernel.put("sde", "queue/rotational", "0");
    kernel.add_stack("bcache0", {"sda", "sde"});
    EXPECT_EQ(shares("bcache0", false), "1 ");
}

TEST_F(Stacks, NothingIsReservedThroughFuse) {
    kernel.create("pool/x", "");
    kernel.create("proc/self/mountinfo", "2 1 8:1 / /pool rw - fuseblk /dev/sda1 rw\n");
    EXPECT_THAT(shares("/pool", false), testing::ContainsRegex("would reach none.*`rondoctl enable` alone"));
}

TEST_F(Stacks, ReadsFailOnlyWhereNoLayerOnTheDiskMindsErrors) {
    Reservation terms = stream_of(1, 1);
    terms.fail_hopeless = true;
    // The disk is named, and not the layer.
    const auto outcome = [&] {
        return refusal<Failure>([&] { admit(find_layout(kernel, "sda", false), terms); });
    };
    for (const char* level : {"raid1", "raid10", "raid5", "raid6", ""}) {
        kernel.put("md0", "md/level", level);
        EXPECT_THAT(outcome(), HasSubstr("part of the array md0")) << level;
    }
    EXPECT_THAT(list_reservations(Disk(kernel, "sda")), testing::IsEmpty());
    kernel.put("md0", "md/level", "raid0");
    kernel.add_stack("dm-0", {"md0"});
    kernel.put("dm-0", "dm/name", "media");
    for (const std::string type : {"raid", "mirror", "cache", "thin", "integrity", "verity"}) {
        kernel.targets = {{"linear", ""}, {type, ""}};
        EXPECT_THAT(outcome(), HasSubstr(type + " volume media"));
    }
    kernel.targets = {{"linear", ""}, {"crypt", ""}};
    for (const auto& [file, text, layer] : std::vector<std::array<std::string, 3>>{
             {"sys/fs/btrfs/1/devices/dm-0", "", "btrfs"},
             {"run/udev/data/b8:0", "E:ID_FS_TYPE=zfs_member", "zfs_member"},
             {"proc/self/mountinfo", "2 1 0:9 / /a rw - bcachefs /dev/sdz:/dev/dm-0 rw", "bcachefs"}}) {
        const auto made = kernel.create(file, text);
        EXPECT_THAT(outcome(), HasSubstr("part of " + layer));
        std::filesystem::remove(made);
    }
    EXPECT_EQ(outcome(), "accepted");
    kernel.add_stack("bcache0", {"dm-0"});
    EXPECT_THAT(outcome(), HasSubstr("part of bcache0"));
}

TEST_F(Stacks, ARefusalNamesWhatIsShort) {
    Reservation terms = stream_of(1, 1);
    terms.streams = 100;
    EXPECT_THAT(refused(terms), HasSubstr("no room for 100 streams at any rate: seeking alone would take 1 "
                                          "s, and streams may have 800 ms"));
    EXPECT_THAT(refused(stream_of(1, 100)), HasSubstr("79 MiB/s is the most that fits, as streams may have"));
    ASSERT_EQ(refused(stream_of(1, 50)), "accepted");
    EXPECT_THAT(refused(stream_of(2, 50)), HasSubstr("28 MiB/s is left, as 1 reservation takes 510 ms"));
    EXPECT_THAT(refused(stream_of(1, 100)), HasSubstr("79 MiB/s is the most that fits"))
        << "its own room is not taken";
}

TEST_F(Stacks, ARefusalByTheLastDiskRestoresTheOthers) {
    const Layout layout = find_layout(kernel, "md0", false);
    admit(layout, stream_of(1, 4));
    ASSERT_TRUE(book(Disk(kernel, "sdd"), stream_of(2, 70)));
    EXPECT_THAT(refusal<NotAdmitted>([&] { admit(layout, stream_of(1, 40)); }),
                HasSubstr("sdd has no room for 40 MiB/s: 32 MiB/s is left"));
    EXPECT_THAT(list_reservations(Disk(kernel, "sda")), testing::ElementsAre(stream_of(1, 1)));
}

TEST_F(Stacks, EachStreamOfAReservationPaysForItsSeek) {
    Reservation terms = stream_of(1, 1);
    terms.streams = 80;
    EXPECT_THAT(refused(terms, {true, {}, {}}), HasSubstr("empty disk"));
    terms.streams = 78;
    EXPECT_EQ(refused(terms), "accepted");
}

TEST_F(Stacks, NobodyPassesOneWhoWaitsForTheSameDisk) {
    ASSERT_EQ(refused(stream_of(1, 2)), "accepted");
    {
        WaitingLine first(kernel, find_layout(kernel, "sda", false).members);
        first.join();
        EXPECT_THAT(refused(stream_of(2, 1)), HasSubstr("those who wait"));
        EXPECT_EQ(refused(stream_of(1, 1)), "accepted") << "asking for less passes nobody";
        EXPECT_NO_THROW(admit(find_layout(kernel, "sdb", false), stream_of(2, 1)));
    }
    EXPECT_EQ(refused(stream_of(2, 1)), "accepted");
}

}  // namespace
}  // namespace rondo::test
