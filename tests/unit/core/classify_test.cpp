// SPDX-License-Identifier: GPL-2.0
// Classes, deadlines and merging.
#include "rig.hpp"

namespace rondo {
namespace {

/// One sequential reader. It waits for each read, and asks for the next `every` after the last.
Rig::Request& read_on(Rig& rig, unsigned reads, u32 sectors, u32 flags, s64 every) {
    Rig::Request* rq = nullptr;
    for (u64 i = 0; i < reads; ++i) {
        rq = &rig.make('r', 500, flags);
        rq->sector += i * sectors;
        rq->sectors = sectors;
        rig.insert(*rq);
        rig.serve();
        rig.now = std::max(rig.now, rq->asked_ns + every);
    }
    return *rq;
}

TEST(Classes, FollowFromTheFlags) {
    Rig rig;
    auto kind = [&rig, place = u64{0}](u32 flags) mutable {
        return rig.insert(rig.make('r', ++place, flags)).kind;
    };
    EXPECT_EQ(kind(0), RONDO_DISCRETE);
    EXPECT_EQ(kind(RONDO_WRITE), RONDO_DISCRETE);
    EXPECT_EQ(kind(RONDO_REALTIME), RONDO_CONTINUOUS);
    EXPECT_EQ(kind(RONDO_WRITE | RONDO_ASYNC), RONDO_BULK);
    EXPECT_EQ(kind(RONDO_IDLE), RONDO_BULK);
    EXPECT_EQ(kind(RONDO_IDLE | RONDO_META), RONDO_DISCRETE);
    EXPECT_EQ(kind(RONDO_REALTIME | RONDO_WRITE | RONDO_NO_DATA), RONDO_BULK);
}

TEST(Classes, ALongRunIsBulkButAnUntaggedPlayerIsNot) {
    Rig copy;
    EXPECT_EQ(read_on(copy, 300, 32, 0, 0).kind, RONDO_BULK);
    Rig player;
    EXPECT_EQ(read_on(player, 300, 256, 0, 100 * ms).kind, RONDO_DISCRETE);
}

TEST(Deadlines, FollowThePaceUpToARound) {
    for (const auto& [every, allowed] :
         {std::pair{40 * ms, 40 * ms}, {300 * ms, 300 * ms}, {3000 * ms, 1000 * ms}}) {
        Rig rig;
        const Rig::Request& rq = read_on(rig, 5, 256, RONDO_REALTIME, every);
        EXPECT_EQ(rq.deadline_ns - rq.asked_ns, allowed);
    }
}

TEST(Deadlines, ARecorderDoesNotInheritThePaceOfTheFileBeforeIt) {
    for (const auto& [name, allowed] : {std::pair{'a', 40 * ms}, {'b', 1000 * ms}}) {
        Rig rig;
        rig.insert(rig.make('a', 500, RONDO_REALTIME | RONDO_WRITE));
        rig.serve();
        rig.now = 40 * ms;
        Rig::Request& next = rig.make(name, 500, RONDO_REALTIME | RONDO_WRITE);
        next.sector += next.sectors;
        EXPECT_EQ(rig.insert(next).deadline_ns - next.asked_ns, allowed) << name;
    }
}

TEST(Deadlines, AnAskThatWaitsForTagsIsStillOneAsk) {
    Rig rig;
    u64 read = 0;
    const Rig::Request* first = nullptr;
    for (s64 second = 0; second < 3; ++second) {
        rig.now = second * 1000 * ms;
        for (int part = 0; part < 3; ++part) {
            Rig::Request& rq = rig.make('r', 500, RONDO_REALTIME);
            rq.sector += read++ * rq.sectors;
            rig.now += 100 * ms;
            rig.insert(rq);
            first = part == 0 ? &rq : first;
        }
        rig.serve();
    }
    EXPECT_EQ(first->deadline_ns - first->asked_ns, 1000 * ms);
}

TEST(Deadlines, BulkWorkDoesNotHoldUpAStreamThatWaitsForEachRead) {
    Rig rig;
    const Rig::Request& rq = read_on(rig, 5, 128, RONDO_REALTIME, 0);
    EXPECT_EQ(rq.release_ns, rq.asked_ns);
}

TEST(Merging, JoinsNeighboursOfOneKindOnly) {
    Rig rig;
    Rig::Request& waiting = rig.small('s', 500);
    const auto candidate = [&](s64 offset, u32 flags) {
        Rig::Request& part = rig.make('p', 500, flags);
        part.sector += offset;
        return rondo_merge_candidate(rig.core.get(), &part);
    };
    EXPECT_EQ(candidate(32, 0), &waiting);
    EXPECT_EQ(candidate(-32, 0), &waiting);
    EXPECT_EQ(candidate(40, 0), nullptr);
    EXPECT_EQ(candidate(32, RONDO_WRITE), nullptr);
    EXPECT_EQ(candidate(32, RONDO_REALTIME), nullptr);

    rondo_merged(rig.core.get(), &waiting, waiting.sector - 32, 64);
    EXPECT_EQ(candidate(-64, 0), &waiting);
    EXPECT_EQ(rig.serve(), "s");
    EXPECT_EQ(rig.core->counters[RONDO_DISCRETE].bytes, 64U * 512);
}

}  // namespace
}  // namespace rondo
