// SPDX-License-Identifier: GPL-2.0
// What holds for every policy, whatever its settings and its load.
#include <rapidcheck.h>

#include <set>

#include "rig.hpp"

namespace rondo {
namespace {

/// A failure in CI has to come back. Set RC_PARAMS to try other seeds, or more cases.
const int seeded = setenv("RC_PARAMS", "seed=1", 0);

template <class T>
T any_below(T limit) {
    return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange<T>(0, limit));
}

/// An extreme or the default of any setting but these, which the tests choose or the bound depends on.
void disturb_a_setting(Rig& rig) {
    const rondo_setting& setting = rondo_setting_table[any_below<int>(RONDO_SETTING_COUNT)];
    const std::string name = setting.name;
    if (name != "policy" && name != "round_us" && !name.starts_with("profile")) {
        rig.set(name, *rc::gen::element(setting.least, setting.least + 1, setting.preset, setting.most));
    }
}

Rig::Request& insert_any(Rig& rig, char name) {
    Rig::Request& rq = rig.make(name, any_below<u64>(1000));
    rq.flags = *rc::gen::element<u32>(0, RONDO_REALTIME, RONDO_REALTIME | RONDO_AHEAD, RONDO_IDLE, RONDO_META,
                                      RONDO_WRITE | RONDO_ASYNC, RONDO_WRITE | RONDO_REALTIME, RONDO_AT_HEAD);
    rq.sectors = 8U << any_below(9);
    rq.level = any_below<u8>(8);
    return rig.insert(rq);
}

class EveryPolicy : public testing::TestWithParam<u32> {};

// The drive holds several requests, ends them in any order and sometimes hands one back.
TEST_P(EveryPolicy, EachRequestLeavesExactlyOnce) {
    EXPECT_TRUE(rc::check([] {
        Rig rig({{"policy", GetParam()}, {"round_us", *rc::gen::element(10'000U, 250'000U, 1'000'000U)}});
        rondo_sched* core = rig.core.get();
        const u32 depth = *rc::gen::element(1U, 2U, 32U);
        rondo_set_device(core, 1000 * Rig::place_sectors, depth, 256);
        std::set<rondo_request*> waiting;
        std::vector<rondo_request*> in_drive;

        for (int left = any_below(300); left > 0 || !waiting.empty() || !in_drive.empty();) {
            for (int burst = std::min(any_below(4), left); burst > 0; --burst, --left) {
                waiting.insert(&insert_any(rig, 'r'));
            }
            if (left > 0 && any_below(20) == 0) {
                any_below(4) == 0 ? rig.set("policy", any_below<u32>(RONDO_POLICIES))
                                  : disturb_a_setting(rig);
            }
            while (rondo_request* rq = rondo_dispatch(core, rig.now)) {
                RC_ASSERT(waiting.erase(rq) == 1U);
                in_drive.push_back(rq);
            }
            if (!in_drive.empty()) {
                std::swap(in_drive[any_below(in_drive.size())], in_drive.back());
                rig.now += any_below(20 * ms);
                if (any_below(30) == 0) {
                    rondo_requeue(core, in_drive.back(), rig.now);
                }
                rondo_complete(core, in_drive.back(), rig.now);
                in_drive.pop_back();
            } else if (!waiting.empty()) {
                RC_ASSERT(core->order.wake_ns > rig.now && core->order.wake_ns <= rig.now + 1000 * ms);
                rig.now = core->order.wake_ns;
            }
        }
        RC_ASSERT(core->queued == 0U && core->drive.count == 0U && core->drive.work_ns == 0);
    }));
}

// A flood of newer requests keeps the drive busy. After 2 s the oldest request is overdue, and overdue
// requests get a twentieth of the time: under 600 ms for each, since none is predicted to take 30 ms.
TEST_P(EveryPolicy, NoFloodHoldsARequestPastTheBound) {
    EXPECT_TRUE(rc::check([] {
        Rig rig({{"policy", GetParam()}});
        for (int i = any_below(6); i > 0; --i) {
            disturb_a_setting(rig);
        }
        std::vector<const Rig::Request*> victims;
        for (int i = any_below(5); i >= 0; --i) {
            victims.push_back(&insert_any(rig, 'v'));
        }
        const u32 flood = *rc::gen::element<u32>(0, RONDO_REALTIME, RONDO_IDLE);
        const u64 place = any_below<u64>(1000), spread = *rc::gen::element<u64>(1, 1000);
        const s64 bound = 2200 * ms + static_cast<s64>(victims.size()) * 600 * ms;
        for (u64 sent = 0; rig.now < bound; rig.serve(rig.now + Rig::service)) {
            for (; rig.core->queued < 60; ++sent) {
                Rig::Request& rq = rig.make('f', (place + sent * 387 % spread) % 1000, flood);
                rq.sector += spread == 1 ? sent * rq.sectors : 0;
                rq.level = 0;
                rig.insert(rq);
            }
        }
        for (const Rig::Request* victim : victims) {
            RC_ASSERT(victim->done_ns != 0);
        }
    }));
}

INSTANTIATE_TEST_SUITE_P(Core, EveryPolicy, testing::Range<u32>(0, RONDO_POLICIES));

TEST(Queue, AgreesWithASortedSet) {
    EXPECT_TRUE(rc::check([](const std::vector<std::pair<u8, bool>>& steps) {
        rondo_queue queue{};
        rondo_list_init(&queue.by_age);
        std::deque<rondo_request> requests;
        std::multiset<u64> sectors;
        for (const auto& [sector, remove] : steps) {
            rondo_request* found = rondo_queue_find(&queue, sector, false);
            const auto expected = sectors.lower_bound(sector);
            RC_ASSERT((found == nullptr) == (expected == sectors.end()));
            RC_ASSERT((found == nullptr || found->sector == *expected));
            if (remove && found != nullptr) {
                rondo_queue_remove(found);
                sectors.erase(expected);
            } else {
                requests.emplace_back().sector = sector;
                rondo_queue_add(&queue, &requests.back());
                sectors.insert(sector);
            }
        }
        const rondo_request* rq = rondo_queue_find(&queue, 0, false);
        for (const u64 sector : sectors) {
            RC_ASSERT(rq->sector == sector);
            rq = rondo_queue_after(rq);
        }
    }));
}

}  // namespace
}  // namespace rondo
