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
    EXPECT_THAT(shares("dm-0", true), HasSubstr("dm-crypt"));
}

TEST_F(Stacks, ARefusalByTheLastDiskRestoresTheOthers) {
    const Layout layout = find_layout(kernel, "md0", false);
    admit(layout, stream_of(1, 4));
    ASSERT_TRUE(book(Disk(kernel, "sdd"), stream_of(2, 70)));
    EXPECT_THAT(refusal<NotAdmitted>([&] { admit(layout, stream_of(1, 40)); }),
                HasSubstr("sdd has no room for 40 MiB/s: 12 MiB/s is left"));
    EXPECT_THAT(list_reservations(Disk(kernel, "sda")), testing::ElementsAre(stream_of(1, 1)));
}

TEST_F(Stacks, EachStreamOfAReservationPaysForItsSeek) {
    Reservation terms = stream_of(1, 1);
    terms.streams = 75;
    EXPECT_THAT(refused(terms, {true, {}, {}}), HasSubstr("empty disk"));
    terms.streams = 73;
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
