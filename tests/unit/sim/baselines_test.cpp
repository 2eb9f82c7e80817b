// SPDX-License-Identifier: GPL-2.0
// The order in which each baseline serves one small queue, and how policies are named.
#include "sim/plain_disk.hpp"
#include "support/scratch.hpp"

namespace rondo::sim {
namespace {

using testing::ElementsAre;

/// Serves sector 50 alone, and then the rest. Returns their sectors.
std::vector<std::uint64_t> baseline_order(Baseline kind, Nanos window = 0) {
    struct Entry {
        std::uint64_t sector;
        Nanos due;
        std::uint8_t level;
    };
    const auto scheduler = make_baseline(kind, window, 1);
    std::deque<Ask> asks;
    std::deque<Request> requests;
    const auto add = [&](Entry entry) {
        Request& request = requests.emplace_back();
        request.ask = &asks.emplace_back(Ask{.due = entry.due});
        request.sector = entry.sector;
        request.level = entry.level;
        scheduler->add(&request, 0);
    };
    add({50, 1, 4});
    Request* current = scheduler->next(0);
    for (const Entry entry :
         {Entry{90, never, 4}, {20, 110, 4}, {70, 300, 3}, {60, never, 4}, {80, 120, 4}, {10, 110, 4}}) {
        add(entry);
    }
    EXPECT_EQ(scheduler->next(0), nullptr);
    std::vector<std::uint64_t> order;
    for (scheduler->finished(current, true, 0); (current = scheduler->next(0)) != nullptr;
         scheduler->finished(current, true, 0)) {
        order.push_back(current->sector);
    }
    return order;
}

TEST(Baselines, ServeInTheirOrder) {
    EXPECT_THAT(baseline_order(Baseline::fcfs), ElementsAre(90, 20, 70, 60, 80, 10));
    EXPECT_THAT(baseline_order(Baseline::scan), ElementsAre(60, 70, 80, 90, 20, 10));
    EXPECT_THAT(baseline_order(Baseline::c_scan), ElementsAre(60, 70, 80, 90, 10, 20));
    EXPECT_THAT(baseline_order(Baseline::edf), ElementsAre(20, 10, 80, 70, 90, 60));
    EXPECT_THAT(baseline_order(Baseline::scan_edf), ElementsAre(70, 10, 20, 80, 90, 60));
    EXPECT_THAT(baseline_order(Baseline::scan_edf, 100), ElementsAre(70, 80, 10, 20, 90, 60));
    EXPECT_THAT(baseline_order(Baseline::video_first), ElementsAre(70, 80, 10, 20, 90, 60));
}

TEST(PolicyText, ReachesTheCoresSettingsByName) {
    const Policy policy =
        make_policy(parse_policy("SCAN_EDF:drop=hopeless:round_us=250ms:bulk-floor-pct=7%"));
    EXPECT_EQ(name_of(policy), "scan-edf");
    EXPECT_EQ(policy.drop, Drop::hopeless);
    EXPECT_EQ(policy.core.round_us, 250000);
    EXPECT_EQ(policy.core.bulk_floor_pct, 7);
}

TEST(PolicyText, SlipsAreRefusedWithTheRemedy) {
    for (const auto& slip : {std::pair{"adaptiv", "did you mean \"adaptive\""},
                             {"edf:dorp=never", "did you mean \"drop\""},
                             {"edf:drop", "write it like"},
                             {"adaptive:max_depth=0", "give 1 to"}}) {
        EXPECT_THAT(test::refusal([&] { make_policy(parse_policy(slip.first)); }),
                    testing::HasSubstr(slip.second));
    }
}

}  // namespace
}  // namespace rondo::sim
