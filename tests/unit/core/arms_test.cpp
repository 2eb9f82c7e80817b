// SPDX-License-Identifier: GPL-2.0
#include "core/arms.h"

#include <array>

#include "rig.hpp"

namespace rondo {
namespace {

class TwoArms : public testing::Test {
protected:
    static constexpr u64 half = 1ULL << 32;

    TwoArms() {
        arms.arm = cores.data();
        arms.count = 2;
        rondo_arms_init(&arms, std::array<u64, 2>{0, half}.data(), 0);
        rondo_arms_set_device(&arms, 2 * half, 32, 256);
    }

    void ask(u64 sector, u32 sectors) {
        rondo_request& rq = requests.emplace_back();
        rq.sector = sector;
        rq.sectors = sectors;
        rq.owner = rq.family = static_cast<u32>(requests.size());
        rondo_insert(rondo_arm_of(&arms, &rq), &rq, 0);
    }

    std::array<u32, 2> in_drive() {
        while (rondo_arms_dispatch(&arms, 0) != nullptr) {
        }
        return {cores[0].drive.count, cores[1].drive.count};
    }

    std::vector<rondo_sched> cores{2};
    rondo_arms arms{};
    std::deque<rondo_request> requests;
};

TEST_F(TwoArms, ABusyOneLeavesAPlaceInTheQueueForTheOther) {
    for (u64 i = 0; i < 100; ++i) {
        ask(i << 24, 8);
    }
    EXPECT_EQ(in_drive(), (std::array<u32, 2>{31, 0}));
    ask(half, 8);
    EXPECT_EQ(in_drive(), (std::array<u32, 2>{31, 1}));
    EXPECT_EQ(rondo_arms_queued(&arms), 69U);
}

TEST_F(TwoArms, AreShortOfTagsOnlyIfTheDriveIs) {
    for (u32 tags = 1; tags < 32; ++tags) {
        rondo_arms_set_device(&arms, 2 * half, 32, tags);
        EXPECT_EQ(rondo_too_few_tags(cores[1].order.tags), rondo_too_few_tags(tags)) << tags;
    }
}

TEST_F(TwoArms, EachHasAStrokeOfItsOwn) {
    EXPECT_EQ(rondo_place(&cores[1].drive.predictor, half), 0);
    EXPECT_NEAR(rondo_place(&cores[1].drive.predictor, half + half / 2), RONDO_ONE / 2.0, 2);
}

TEST_F(TwoArms, AdmissionGoesByTheSlower) {
    rondo_yardstick_seed(&cores[1].drive.yardstick, 30'000, 50'000);
    EXPECT_EQ(rondo_slowest_arm(&arms), &cores[1]);
}

}  // namespace
}  // namespace rondo
