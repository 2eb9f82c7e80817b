// SPDX-License-Identifier: GPL-2.0
// What each request is owed: its class, its deadline, its share, and what it may be merged with.
#include <array>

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

TEST(Classes, ALongRunIsBulkAndAnUntaggedPlayerIsAStream) {
    Rig copy;
    EXPECT_EQ(read_on(copy, 300, 32, 0, 0).kind, RONDO_BULK);
    Rig player;
    const Rig::Request& played = read_on(player, 300, 256, 0, 100 * ms);
    EXPECT_EQ(played.kind, RONDO_CONTINUOUS);
    EXPECT_EQ(played.rank, 0U) << "below every promise";
    const rondo_census census = rondo_count_streams(&player.core->claims, player.now);
    EXPECT_EQ(census.recognised, 1U);
    EXPECT_EQ(census.promised + census.starving, 0U);
    EXPECT_NEAR(static_cast<double>(census.rate), 1310720, 1000);
    EXPECT_EQ(rondo_count_streams(&player.core->claims, player.now + 3000 * ms).recognised, 0U);
}

TEST(Classes, WritebackThatBeginsInFitsAndStartsIsNoRecorderYet) {
    Rig early, later;
    EXPECT_EQ(read_on(early, 5, RONDO_MIB, RONDO_WRITE | RONDO_ASYNC, 500 * ms).kind, RONDO_BULK);
    EXPECT_EQ(read_on(later, 15, RONDO_MIB, RONDO_WRITE | RONDO_ASYNC, 500 * ms).kind, RONDO_CONTINUOUS);
}

TEST(Classes, AStreamThatIsKeptWaitingStarves) {
    Rig rig;
    const u64 next = rondo_end(&read_on(rig, 20, 2048, 0, 100 * ms));
    Rig::Request& rq = rig.make('r', 0);
    rq.sector = next;
    rig.insert(rq);
    EXPECT_EQ(rondo_count_streams(&rig.core->claims, rig.now + 1000 * ms).starving, 0U);
    EXPECT_EQ(rondo_count_streams(&rig.core->claims, rig.now + 2500 * ms).starving, 1U);
}

TEST(Classes, AReadThatWasTakenForAScansIsDiscreteWhereverItIsByThen) {
    enum Stage { waiting, in_drive, handed_back };
    for (const Stage stage : {waiting, in_drive, handed_back}) {
        Rig rig;
        rondo_sched* core = rig.core.get();
        for (u64 place = 1; place <= 30; ++place) {
            rig.small('s', 7 * place);
            rig.serve();
        }
        Rig::Request& small = rig.make('x', 900);
        small.family = 's';
        ASSERT_EQ(rig.insert(small).kind, RONDO_BULK);
        if (stage != waiting) {
            ASSERT_EQ(rondo_dispatch(core, rig.now), &small);
        }
        if (stage == handed_back) {
            rondo_requeue(core, &small, rig.now);
        }
        EXPECT_EQ(rig.small('s', 300).kind, RONDO_BULK);
        EXPECT_EQ(small.kind, RONDO_DISCRETE) << stage;
        if (stage != waiting) {
            rondo_complete(core, &small, rig.now);
        }
        EXPECT_EQ(rig.serve(), stage == waiting ? "xs" : "s");
        for (const rondo_queue_id line : {RONDO_Q_DISCRETE, RONDO_Q_SCATTERED}) {
            EXPECT_EQ(core->counters[line].queued | core->order.held[line] | core->drive.count_of[line], 0U);
        }
        EXPECT_EQ(core->claims.accounts.count[1], 0U);
    }
}

TEST(Needs, TheFirstSecondIsUrgentAndTheFiftiethIsNot) {
    Rig opening;
    const Rig::Request& early = read_on(opening, 10, 2048, RONDO_AHEAD, 0);
    EXPECT_EQ(early.urgency, RONDO_OPENING);
    EXPECT_LT(early.by_need.key, early.asked_ns);
    Rig filling;
    const Rig::Request& late = read_on(filling, 600, 2048, RONDO_AHEAD, 0);
    EXPECT_EQ(late.urgency, RONDO_FILLING);
    EXPECT_GT(late.by_need.key, late.asked_ns + 30'000 * ms);
}

TEST(Needs, ARunIsACopyOnceItIsFurtherAheadThanAnyBufferHolds) {
    Rig fast, slow;
    EXPECT_EQ(read_on(fast, 1200, RONDO_MIB, 0, 0).urgency, RONDO_NOT_URGENT);
    // Held to 16 MiB a second, the fastest player has gained only 25 s by then.
    for (u64 i = 0; i < 1200; ++i) {
        Rig::Request& rq = slow.make('r', 500);
        rq.sector += i * RONDO_MIB;
        rq.sectors = RONDO_MIB;
        slow.insert(rq);
        slow.now += 52 * ms;
        slow.serve();
        ASSERT_TRUE(i < 200 || rq.urgency == RONDO_FILLING) << i;
    }
}

TEST(Needs, AThreadThatServesOthersTooIsNeverKeptWaitingForAFullBuffer) {
    for (const bool shared : {false, true}) {
        Rig rig;
        const u64 next = rondo_end(&read_on(rig, 60, 2048, RONDO_AHEAD, 0));
        rig.small(shared ? 'r' : 's', 10);
        Rig::Request& rq = rig.make('r', 0, RONDO_AHEAD);
        rq.sector = next;
        rq.sectors = 2048;
        EXPECT_EQ(rig.insert(rq).by_need.key <= rig.now, shared);
    }
}

TEST(Needs, AReaderThatKeepsAQueueIsACopy) {
    Rig rig;
    const Rig::Request* last = nullptr;
    for (u64 i = 0; i < 12; ++i) {
        if (i >= 4) {
            rig.serve(rig.now + 1);
        }
        Rig::Request& rq = rig.make('c', 500);
        rq.sector += i * RONDO_MIB;
        rq.sectors = RONDO_MIB;
        last = &rig.insert(rq);
    }
    EXPECT_EQ(last->line, RONDO_Q_RUNS);
    EXPECT_EQ(last->urgency, RONDO_NOT_URGENT);
}

/// A service with one viewer's worth of reservation, and whatever else it reads.
class Service {
public:
    Service() {
        reservation.rate = 4 << 20;
        reservation.cost = 1;
    }

    Rig::Request& read(char name, u64 place, u64 index, u32 sectors, u32 flags = 0) {
        Rig::Request& rq = rig.make(name, place, flags);
        rq.sector += index * sectors;
        rq.sectors = sectors;
        rq.reservation = &reservation;
        rig.insert(rq);
        rig.serve();
        return rq;
    }

    Rig rig;
    rondo_reservation reservation{};
};

TEST(Tags, RecordersWritebackHasSomeThatAnUnpacksCannotTake) {
    constexpr u32 writeback = RONDO_WRITE | RONDO_ASYNC;
    Rig unpack, cameras;
    EXPECT_EQ(read_on(unpack, 20, RONDO_MIB, writeback, 0).claimant, RONDO_TAG_BACKGROUND);
    EXPECT_EQ(read_on(cameras, 20, RONDO_MIB, writeback, 1000 * ms).claimant, RONDO_TAG_RECORDED);
    Rig large;
    const auto claimant =
        static_cast<rondo_claimant>(read_on(large, 20, 4 * RONDO_MIB, writeback, 1000 * ms).claimant);
    EXPECT_LE(4 * rondo_tag_limit(512, claimant, false), 60U) << "MiB that an fsync may wait for";
    EXPECT_GT(rondo_tag_limit(512, claimant, false), rondo_tag_limit(512, RONDO_TAG_FLOOD, false));
    for (const u32 tags : {64U, 256U, 512U}) {
        for (const bool streams : {false, true}) {
            EXPECT_GT(rondo_tag_limit(tags, RONDO_TAG_RECORDED, streams),
                      rondo_tag_limit(tags, RONDO_TAG_BACKGROUND, streams));
        }
    }
}

TEST(Needs, RecordersThatLagDoNotHideAReaderThatDoes) {
    Rig rig;
    const auto ask = [&rig](char name, u64 place, u32 flags, u64 second) {
        Rig::Request& rq = rig.make(name, place, flags);
        rq.sectors = RONDO_MIB;
        rq.sector += second * RONDO_MIB;
        rig.insert(rq);
    };
    for (u64 second = 0; second < 10; ++second, rig.now += 1000 * ms) {
        ask('w', 100, RONDO_WRITE, second);
        ask('r', 500, RONDO_AHEAD, second);
        rig.serve();
    }
    ask('w', 100, RONDO_WRITE, 10);
    EXPECT_FALSE(rondo_reader_lags(&rig.core->claims.accounts, rig.now + 2000 * ms));
    ask('r', 500, RONDO_AHEAD, 10);
    EXPECT_FALSE(rondo_reader_lags(&rig.core->claims.accounts, rig.now + 600 * ms));
    EXPECT_TRUE(rondo_reader_lags(&rig.core->claims.accounts, rig.now + 2000 * ms));
}

TEST(Reservations, ASmallReadIsNoStreamAndUsesNoneOfTheRate) {
    Service service;
    const Rig::Request& rq = service.read('s', 500, 0, 32);
    EXPECT_EQ(rq.kind, RONDO_DISCRETE);
    EXPECT_FALSE(rq.excess);
    EXPECT_EQ(service.reservation.paid_ns, 0);
}

/// Inserts the nine pieces that a direct read of 1 MiB is cut into over USB. Returns "p" for each with a
/// promise.
std::string read_over_usb(Service& service, u64 place) {
    constexpr u32 largest = 240;
    std::string promises;
    for (u32 done = 0; done < RONDO_MIB; done += largest) {
        Rig::Request& rq = service.rig.make('u', place);
        rq.sector += done;
        rq.sectors = std::min<u32>(largest, RONDO_MIB - done);
        rq.flags = rq.sectors == largest ? RONDO_FULL_SIZE : 0;
        rq.reservation = &service.reservation;
        promises += service.rig.insert(rq).rank != 0 ? 'p' : '-';
        service.reservation.paid_ns = 0;
    }
    return promises;
}

TEST(Reservations, AllPiecesOfALargeReadArePromisedOrNone) {
    Service service;
    EXPECT_EQ(read_over_usb(service, 100), "ppppppppp");
    service.reservation.paid_ns = 60'000 * ms;
    EXPECT_EQ(read_over_usb(service, 500), "---------") << "though the rate has room again after the first";
    EXPECT_EQ(read_over_usb(service, 900), "ppppppppp");
}

TEST(Reservations, ARemuxGoesOverTheRateAndTheViewerDoesNot) {
    Service service;
    u64 remuxed = 0;
    for (u64 second = 0; second < 30; ++second) {
        const Rig::Request& viewed = service.read('v', 100, second, 2048);
        EXPECT_GE(viewed.rank, RONDO_RANK_RESERVED) << second;
        while (service.rig.now < static_cast<s64>(second + 1) * 1000 * ms) {
            service.read('r', 500, remuxed++, 2048);
        }
    }
    EXPECT_GT(service.reservation.excess, remuxed * 9 / 10);
}

TEST(Reservations, TheLastPieceOfAFragmentedRecordingDoesNotWaitAsBulk) {
    Service service;
    service.reservation.streams = 8;
    for (u64 piece = 0; piece < 20; ++piece) {
        EXPECT_NE(service.read('w', piece * 37 % 1000, 0, 248, RONDO_WRITE).kind, RONDO_BULK) << piece;
    }
}

TEST(Reservations, AGreedyWriterLeavesTheViewerItsPromise) {
    Service service;
    u64 written = 0;
    u64 in_turns = 0;
    for (u64 second = 0; second < 30; ++second) {
        EXPECT_GE(service.read('v', 100, second, 2048).rank, RONDO_RANK_RESERVED) << second;
        while (service.rig.now < static_cast<s64>(second + 1) * 1000 * ms) {
            in_turns += static_cast<u64>(service.read('w', ++written * 37 % 1000, 1, 248, RONDO_WRITE).kind ==
                                         RONDO_BULK);
        }
    }
    EXPECT_GT(in_turns, written * 3 / 4);
}

TEST(Reservations, AnOpeningBurstDoesNotCostAViewerItsPromise) {
    Service service;
    u64 index = 0;
    while (index < 150) {
        service.read('v', 100, index++, 2048);
    }
    service.rig.now += 4000 * ms;
    for (int i = 0; i < 5; ++i, service.rig.now += 300 * ms) {
        EXPECT_GE(service.read('v', 100, index++, 2048).rank, RONDO_RANK_RESERVED) << i;
    }
}

TEST(Shares, TheAccountThatHasHadLeastIsThePoorest) {
    rondo_accounts accounts{};
    std::array<rondo_account, 2> account{};
    std::array<rondo_request, 2> rq{};
    for (std::size_t i = 0; i < rq.size(); ++i) {
        rondo_list_init(&account[i].waiting);
        rq[i].kind = RONDO_BULK;
        rq[i].line = RONDO_Q_RUNS;
        rq[i].urgency = RONDO_NOT_URGENT;
        rq[i].account = &account[i];
        rondo_account_add(&accounts, &rq[i]);
    }
    rondo_account_charge(&accounts, &rq[0], 30 * ms);
    EXPECT_EQ(rondo_poorest(&accounts, false), &account[1]);
    rondo_account_charge(&accounts, &rq[1], 40 * ms);
    EXPECT_EQ(rondo_poorest(&accounts, false), &account[0]);
    EXPECT_EQ(accounts.level_ns, 35 * ms);
}

TEST(Shares, WritebackThatReturnsGoesBeforeAScanThatHasFallenBehind) {
    for (const bool writeback : {false, true}) {
        rondo_accounts accounts{};
        std::array<rondo_account, 2> each{};
        std::array<rondo_request, 2> requests{};
        each[0].scattered = true;
        requests[0].line = RONDO_Q_SCATTERED;
        requests[1].line = writeback ? RONDO_Q_WRITEBACK : RONDO_Q_RUNS;
        for (std::size_t i = 0; i < each.size(); ++i) {
            rondo_list_init(&each.at(i).waiting);
            each.at(i).think_ns = RONDO_NEVER;
            requests.at(i).account = &each.at(i);
            requests.at(i).kind = RONDO_BULK;
            requests.at(i).urgency = RONDO_NOT_URGENT;
            accounts.level_ns += 800 * ms;
            rondo_account_add(&accounts, &requests.at(i));
        }
        EXPECT_EQ(each[1].share.key < each[0].share.key, writeback);
    }
}

TEST(Shares, AClientThatHasJustProvedGreedyIsOwedNothing) {
    Rig rig;
    rondo_accounts& accounts = rig.core->claims.accounts;
    accounts.level_ns = 5000 * ms;
    u64 place = 0;
    while (rig.small('s', ++place).kind == RONDO_DISCRETE && place < 20) {
        rig.serve();
    }
    EXPECT_EQ(rondo_least_share_ns(&accounts, true), accounts.level_ns);
}

TEST(Floors, PaysForAllThatItSendsEvenIfThatIsTakenForAStream) {
    rondo_floors floors{};
    rondo_floor_add(&floors, RONDO_FLOOR_BULK, 60 * ms);
    rondo_request rq{};
    rq.kind = RONDO_CONTINUOUS;
    rq.line = RONDO_Q_RECOGNISED;
    rq.media_ns = 60 * ms;
    rq.reason = RONDO_WHY_NEEDED;
    rondo_floors_charge(&floors, &rq);
    EXPECT_TRUE(floors.paying[RONDO_FLOOR_BULK]);
    rq.reason = RONDO_WHY_FLOOR;
    rondo_floors_charge(&floors, &rq);
    EXPECT_FALSE(floors.paying[RONDO_FLOOR_BULK]);
}

TEST(Floors, APaymentBeginsAtItsThresholdAndGoesOnUntilNothingIsOwed) {
    rondo_floors floors{};
    for (const auto& [change, paying] : {std::pair{49, false}, {1, true}, {-49, true}, {-1, false}}) {
        rondo_floor_add(&floors, RONDO_FLOOR_BULK, change * ms);
        EXPECT_EQ(floors.paying[RONDO_FLOOR_BULK], paying) << change;
    }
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

    Rig::Request& before = rig.make('p', 500);
    before.sector -= 32;
    rondo_merged(rig.core.get(), &waiting, &before);
    EXPECT_EQ(candidate(-64, 0), &waiting);
    EXPECT_EQ(rig.serve(), "s");
    EXPECT_EQ(rig.core->counters[RONDO_Q_DISCRETE].bytes, 64U * 512);
}

}  // namespace
}  // namespace rondo
