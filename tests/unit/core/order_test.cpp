// SPDX-License-Identifier: GPL-2.0
// Each policy's dispatch order on cases small enough to work by hand. Capitals are streams.
#include "rig.hpp"

namespace rondo {
namespace {

void three_streams(Rig& rig) {
    rig.stream('C', 700);
    rig.stream('A', 100);
    rig.stream('B', 400);
}

TEST(AdaptiveOrder, StreamsGoInOneSweep) {
    Rig rig;
    three_streams(rig);
    EXPECT_EQ(rig.serve(), "ABC");
}

TEST(AdaptiveOrder, SlackGoesToSmallReadsAndThenToBulkWork) {
    Rig rig;
    three_streams(rig);
    rig.bulk('z', 50);
    rig.small('s', 900);
    EXPECT_EQ(rig.serve(), "szABC");
}

TEST(AdaptiveOrder, AStreamWithoutSlackGoesFirst) {
    Rig rig;
    rig.small('s', 900);
    rig.bulk('z', 50);
    rig.stream('A', 500, 25 * ms);
    EXPECT_EQ(rig.serve(), "Asz");
    EXPECT_EQ(rig.core->counters[RONDO_Q_STREAMS].late, 0U);
}

TEST(AdaptiveOrder, ASmallReadPassesARunOfWritesButNotOfReads) {
    for (const auto& [flags, rest] : {std::pair<u32, std::string>{RONDO_WRITE, "sA"}, {0, "As"}}) {
        Rig rig;
        for (u64 part = 0; part < 2; ++part) {
            Rig::Request& rq = rig.make('A', 500, RONDO_REALTIME | flags);
            rq.sector += part * rq.sectors;
            rig.insert(rq);
        }
        EXPECT_EQ(rig.serve(Rig::service), "A");
        rig.small('s', 900);
        EXPECT_EQ(rig.serve(), rest);
    }
}

/// Mebibyte `part` of one film, in a thread of its own.
void read_ahead(Rig& rig, char part) {
    Rig::Request& rq = rig.make(part, 500, RONDO_AHEAD);
    rq.sectors = RONDO_MIB;
    rq.sector += static_cast<u64>(part - 'a') * RONDO_MIB;
    rig.insert(rq);
}

TEST(AdaptiveOrder, TheRestOfAVisitIsNeitherOverdueNorAtTheHead) {
    for (const auto& [flags, first, rest] : {std::tuple{0U, RONDO_WHY_OVERDUE, RONDO_WHY_FLOOR},
                                             {u32{RONDO_AT_HEAD}, RONDO_WHY_AT_HEAD, RONDO_WHY_RUN}}) {
        Rig rig;
        const Rig::Request& start = rig.insert(rig.make('a', 500, RONDO_AHEAD | flags));
        rig.now += 3000 * ms;
        rig.small('s', 900);
        Rig::Request& next = rig.make('b', 500, RONDO_AHEAD);
        next.sector = rondo_end(&start);
        rig.insert(next);
        EXPECT_EQ(rig.serve(rig.now + Rig::service), "a");
        rig.core->floors = {};
        EXPECT_EQ(rig.serve(), "bs");
        EXPECT_EQ(start.reason, first);
        EXPECT_EQ(next.reason, rest);
    }
}

TEST(AdaptiveOrder, ShuffledPartsOfARunGoInOrderAndAMissingOneIsAwaited) {
    Rig rig;
    read_ahead(rig, 'a');
    EXPECT_EQ(rig.serve(), "a");
    for (const char part : {'e', 'g', 'c', 'b'}) {
        read_ahead(rig, part);
    }
    EXPECT_EQ(rig.serve(rig.now + 2 * Rig::service + ms / 4), "bc.");
    read_ahead(rig, 'd');
    EXPECT_EQ(rig.serve(), "de.g");
}

TEST(AdaptiveOrder, FullBuffersArePutOffUnlessThatMayStopAWholePool) {
    for (const auto& [films, kind] : {std::pair{2U, RONDO_BULK}, {3U, RONDO_CONTINUOUS}}) {
        Rig rig;
        const auto read = [&rig](u64 film, u64 mib) {
            Rig::Request& rq = rig.make(static_cast<char>('A' + film), 100 * (film + 1), RONDO_AHEAD);
            // The last film happens to stay with one thread.
            rq.owner = static_cast<u32>(film == 2 ? 9999 : 1000 * film + mib + 1);
            rq.family = 1;
            rq.sectors = RONDO_MIB;
            rq.sector += mib * RONDO_MIB;
            rig.insert(rq);
        };
        for (u64 mib = 0; mib < 6; ++mib, rig.now += 1000 * ms) {
            for (u64 film = 0; film < films; ++film) {
                read(film, mib);
            }
            rig.serve();
        }
        for (u64 place = 1; place < 15; ++place) {
            rig.bulk('z', place);
        }
        rig.serve();
        rig.bulk('z', 20);
        for (u64 film = 0; film < films; ++film) {
            read(film, 6);
        }
        EXPECT_EQ(rondo_dispatch(rig.core.get(), rig.now)->kind, kind) << films;
    }
}

TEST(AdaptiveOrder, WritebackDoesNotBeginWhileTheDriveReadsARun) {
    Rig rig;
    rondo_set_device(rig.core.get(), 1000 * Rig::place_sectors, 32, 256);
    read_ahead(rig, 'a');
    EXPECT_EQ(rig.serve(), "a");
    rig.now += 100 * ms;
    read_ahead(rig, 'b');
    rondo_request* run = rondo_dispatch(rig.core.get(), rig.now);
    const rondo_request* write = &rig.insert(rig.make('w', 50, RONDO_WRITE | RONDO_ASYNC));
    EXPECT_EQ(rondo_dispatch(rig.core.get(), rig.now), nullptr);
    rondo_complete(rig.core.get(), run, rig.now += Rig::service);
    EXPECT_EQ(rondo_dispatch(rig.core.get(), rig.now), write);
}

TEST(AdaptiveOrder, ABacklogOfRecordersThatSyncGoesToTheDriveAtOnce) {
    for (const auto& [waited, all_go] : {std::pair{10 * ms, false}, {200 * ms, true}}) {
        Rig rig;
        rondo_set_device(rig.core.get(), 1000 * Rig::place_sectors, 32, 256);
        const auto write = [&rig](u64 second) {
            rig.now = static_cast<s64>(second) * 1000 * ms;
            for (const char name : {'a', 'b', 'c', 'd', 'e', 'f'}) {
                Rig::Request& rq = rig.make(name, 100 * static_cast<u64>(name - 'a'), RONDO_WRITE);
                rq.sectors = RONDO_MIB;
                rq.sector += second * RONDO_MIB;
                rig.insert(rq);
            }
        };
        for (u64 second = 0; second < 5; ++second) {
            write(second);
            rig.serve();
        }
        write(5);
        rig.now += waited;
        while (rondo_dispatch(rig.core.get(), rig.now) != nullptr) {
        }
        EXPECT_EQ(rig.core->queued == 0, all_go) << waited;
    }
}

TEST(AdaptiveOrder, ASyncOfEverythingIsNoSuchBacklog) {
    for (const u64 writes : {2, 40}) {
        Rig rig;
        Rig::Request* rq = nullptr;
        for (u64 i = 0; i < writes; ++i, rig.now += 5 * ms) {
            rq = &rig.make('w', 500, RONDO_WRITE | RONDO_FULL_SIZE);
            rq->sector += i * RONDO_MIB;
            rq->sectors = RONDO_MIB;
            rig.insert(*rq);
        }
        EXPECT_EQ(rondo_misses_a_flush(rq, rig.now + 200 * ms), writes == 2);
    }
}

TEST(AdaptiveOrder, AfterASmallReadTheHeadGoesOnToTheOtherRun) {
    for (const auto& [interrupted, expected] : {std::pair{false, "aaa"}, {true, "sbb"}}) {
        Rig rig;
        for (u64 part = 0; part < 100; ++part) {
            for (const char name : {'a', 'b'}) {
                Rig::Request& rq = rig.make(name, name == 'a' ? 100 : 700, RONDO_IDLE);
                rq.sectors = RONDO_MIB;
                rq.sector += part * RONDO_MIB;
                rig.insert(rq);
            }
        }
        EXPECT_EQ(rig.serve(8 * Rig::service), "aaaaaaaa");
        if (interrupted) {
            rig.small('s', 900);
        }
        EXPECT_EQ(rig.serve(rig.now + 3 * Rig::service), expected);
    }
}

TEST(AdaptiveOrder, AWindowInSmallPiecesIsFinishedBeforeTheHeadLeaves) {
    Rig rig;
    for (u64 part = 0; part < 40; ++part) {
        Rig::Request& rq = rig.make('a', 500, RONDO_AHEAD);
        rq.sectors = 240;
        rq.sector += part * rq.sectors;
        rig.insert(rq);
    }
    EXPECT_EQ(rig.serve(10 * Rig::service).size(), 10U);
    rig.small('s', 900);
    EXPECT_EQ(rig.serve().find('s'), 7U) << "seventeen pieces make 2 MiB";
}

TEST(AdaptiveOrder, CommitsThatWaitedForARunGoTogether) {
    Rig rig;
    for (char part = 'a'; part <= 'z'; ++part) {
        read_ahead(rig, part);
    }
    rig.serve(2 * Rig::service);
    rig.insert(rig.make('1', 100, RONDO_WRITE));
    rig.serve(rig.now + 10 * Rig::service);
    rig.insert(rig.make('2', 900, RONDO_WRITE));
    const std::string rest = rig.serve();
    EXPECT_NE(rest.find("12"), std::string::npos) << rest;
    EXPECT_FALSE(rest.ends_with("12")) << rest;
}

TEST(AdaptiveOrder, AWriterThatJustMissesTheJournalsRecordWaitsForTheOther) {
    for (const auto& [since_last, expected] : {std::pair{40 * ms, ".ab"}, {5000 * ms, "ab"}}) {
        Rig rig;
        rig.now = 1000 * ms;
        rig.insert(rig.make('j', 500, RONDO_WRITE | RONDO_META));
        rig.serve();
        rig.now += since_last;
        rig.insert(rig.make('j', 501, RONDO_WRITE | RONDO_META));
        rondo_complete(rig.core.get(), rondo_dispatch(rig.core.get(), rig.now), rig.now);
        rig.insert(rig.make('a', 100, RONDO_WRITE));
        const std::string alone = rig.serve(rig.now + 40 * ms);
        rig.insert(rig.make('b', 200, RONDO_WRITE));
        EXPECT_EQ(alone + rig.serve(), expected);
    }
}

TEST(AdaptiveOrder, TheJournalWaitsOnlyForABufferThatLags) {
    for (const auto& [flags, place] : {std::pair<u32, std::size_t>{0, 16}, {RONDO_IDLE, 0}}) {
        Rig rig;
        for (u64 part = 0; part < 20; ++part) {
            Rig::Request& rq = rig.make('a', 500, flags);
            rq.flags |= RONDO_AHEAD;
            rq.sectors = RONDO_MIB;
            rq.sector += part * rq.sectors;
            rig.insert(rq);
        }
        rig.serve(2 * Rig::service);
        rig.insert(rig.make('j', 100, RONDO_WRITE | RONDO_META));
        EXPECT_EQ(rig.serve().find('j'), place) << "it waits for at most 150 ms";
    }
}

TEST(AdaptiveOrder, ACommitWaitsWhileTheDriveReadsAPromisedRun) {
    Rig rig;
    rondo_set_device(rig.core.get(), 1000 * Rig::place_sectors, 32, 256);
    rondo_request* run = nullptr;
    for (u64 part = 0; part < 2; ++part) {
        rig.serve();
        Rig::Request& rq = rig.make('A', 500, RONDO_REALTIME | RONDO_AHEAD);
        rq.sectors = 2 * RONDO_MIB;
        rq.sector += part * rq.sectors;
        run = &rig.insert(rq);
    }
    ASSERT_EQ(rondo_dispatch(rig.core.get(), rig.now), run);
    const rondo_request* commit = &rig.insert(rig.make('c', 50, RONDO_WRITE));
    EXPECT_EQ(rondo_dispatch(rig.core.get(), rig.now), nullptr);
    rondo_complete(rig.core.get(), run, rig.now += Rig::service);
    EXPECT_EQ(rondo_dispatch(rig.core.get(), rig.now += 20 * ms), commit);
}

TEST(AdaptiveOrder, AStreamThatIsLostWaitsForThoseThatCanBeSaved) {
    Rig rig;
    rig.stream('L', 100, ms);
    rig.stream('A', 500, 30 * ms);
    rig.now += 5 * ms;
    EXPECT_EQ(rig.serve(), "AL");
    EXPECT_EQ(rig.core->counters[RONDO_Q_STREAMS].late, 1U);
}

TEST(AdaptiveOrder, InOverloadTheCostlyStreamIsSaved) {
    Rig rig;
    for (u64 i = 0; i < 8; ++i) {
        rig.stream(static_cast<char>('A' + i), 100 * (i + 1), 45 * ms);
    }
    const Rig::Request& costly = rig.stream('X', 950, 45 * ms, 1);
    rig.serve();
    EXPECT_LE(costly.done_ns, costly.deadline_ns);
    EXPECT_EQ(rig.core->cost_lost, rig.core->counters[RONDO_Q_STREAMS].late);
    EXPECT_GE(rig.core->counters[RONDO_Q_STREAMS].late, 5U);
}

TEST(AdaptiveOrder, ACheapStreamThatIsFarBehindLeavesTheTimeAndTheTagsToTheOthers) {
    Rig rig;
    const auto piece = [&rig](u64 index, s64 due_in) -> Rig::Request& {
        Rig::Request& rq = rig.make('b', 100, RONDO_REALTIME);
        rq.sector += index * RONDO_MIB;
        rq.sectors = RONDO_MIB;
        rq.due_ns = rig.now + due_in;
        return rq;
    };
    for (u64 i = 0; i < 3; ++i) {
        rig.insert(piece(i, 1));
    }
    rig.stream('a', 50, 15 * ms);
    EXPECT_EQ(rig.serve(1), "a");
    Rig::Request& next = piece(3, 1000 * ms);
    EXPECT_EQ(rondo_claimant_of(&rig.core->claims, &next), RONDO_TAG_BEHIND);
    EXPECT_EQ(rig.insert(next).queue, &rig.core->order.queue[RONDO_Q_LATE]);
    EXPECT_EQ(rig.serve(), "bbbb");
    EXPECT_EQ(rig.insert(piece(4, 1000 * ms)).queue, &rig.core->order.queue[RONDO_Q_STREAMS])
        << "it has caught up";
}

TEST(AdaptiveOrder, OnAFullDiskOnlyAStreamThatIsALittleBehindCatchesUp) {
    for (const auto& [behind, order] : {std::pair{350 * ms, "ba"}, {450 * ms, "ab"}}) {
        Rig rig;
        for (u64 ask = 0; ask < 3; ++ask, rig.now += 100 * ms) {
            Rig::Request& rq = rig.make('b', 100, RONDO_REALTIME);
            rq.sector += ask * RONDO_MIB;
            rq.sectors = RONDO_MIB;
            rq.due_ns = rig.now + 100 * ms;
            rig.insert(rq);
        }
        rig.now = behind;
        rig.stream('a', 500);
        rig.core->order.plan.load = s64{2} * RONDO_ONE;
        std::string served = rig.serve();
        served.erase(std::unique(served.begin(), served.end()), served.end());
        EXPECT_EQ(served, order) << behind;
    }
}

TEST(Turns, AViewerThatStartsOnItsShareKeepsTheDriveForSixVisits) {
    Rig rig;
    const auto start = [&rig](char name, u64 place) {
        for (u64 part = 0; part < 8; ++part) {
            Rig::Request& rq = rig.make(name, place, RONDO_AHEAD);
            rq.sectors = RONDO_MIB;
            rq.sector += part * rq.sectors;
            rig.insert(rq);
        }
    };
    start('a', 100);
    EXPECT_EQ(rig.serve(rig.now + 2 * Rig::service), "aa");
    start('b', 500);
    rondo_turn& turn = rig.core->order.turn;
    turn.urgency = RONDO_NOT_URGENT;
    for (const auto& [visits, next] : {std::pair{5, 'a'}, {6, 'b'}}) {
        turn.used_ns = visits * rondo_visit_ns(&rig.core->drive);
        rondo_turn_offer(&turn, RONDO_STEADY, rig.now);
        EXPECT_EQ(static_cast<Rig::Request*>(turn.offer.rq)->name, next) << visits;
    }
}

TEST(AdaptiveOrder, NeitherALoneGreedyReadNorALittleMetadataWaitsForAllStarts) {
    for (const u32 flags : {0, RONDO_WRITE | RONDO_ASYNC | RONDO_META}) {
        Rig rig;
        for (u64 place = 1; place <= 30; ++place) {
            rig.small('s', 7 * place);
            rig.serve();
        }
        for (u64 i = 0; i < 240; ++i) {
            Rig::Request& rq = rig.make(static_cast<char>('A' + i % 30), 300 + i % 30, RONDO_AHEAD);
            rq.sector += i / 30 * RONDO_MIB;
            rq.sectors = RONDO_MIB;
            rig.insert(rq);
        }
        const Rig::Request& lone = rig.insert(rig.make('s', 900, flags));
        ASSERT_EQ(lone.kind, RONDO_BULK);
        // Someone browses, which uses up the floor of small requests.
        for (u64 place = 1; rig.core->queued != 0; ++place) {
            rig.small('x', place);
            rig.serve(rig.now + 100 * ms);
        }
        EXPECT_LT(lone.done_ns - lone.asked_ns, 500 * ms) << flags;
    }
}

TEST(AdaptiveOrder, ALittleWritebackDoesNotWaitForAnotherCgroupsFlood) {
    Rig rig;
    for (u64 i = 0; i < 100; ++i) {
        Rig::Request& rq = rig.make('u', 100, RONDO_WRITE | RONDO_ASYNC);
        rq.sector += i * RONDO_MIB;
        rq.sectors = RONDO_MIB;
        rig.insert(rq);
    }
    rig.insert(rig.make('r', 900, RONDO_WRITE | RONDO_ASYNC));
    EXPECT_LT(rig.serve().find('r'), 80U);
}

TEST(AdaptiveOrder, WithTwoTagsAllGoInOrderOfArrival) {
    Rig rig;
    rondo_set_device(rig.core.get(), 1000 * Rig::place_sectors, 1, 2);
    rig.bulk('b', 500);
    rig.now += 1;
    rig.small('s', 100);
    EXPECT_EQ(rig.serve(), "bs");
    EXPECT_EQ(rondo_tag_limit(2, RONDO_TAG_BACKGROUND, true), 2U);
}

TEST(AdaptiveOrder, AnOpeningGoesAfterSmallReadsAndBeforeBulkWork) {
    Rig rig;
    rig.bulk('z', 50);
    for (u64 part = 0; part < 3; ++part) {
        Rig::Request& rq = rig.make('o', 500, RONDO_AHEAD);
        rq.sectors = RONDO_MIB;
        rq.sector += part * rq.sectors;
        rig.insert(rq);
    }
    rig.small('s', 900);
    EXPECT_EQ(rig.serve(), "oosoz") << "the head first finishes a window";
}

TEST(AdaptiveOrder, NoRecognisedStreamMakesAPromisedOneLate) {
    Rig rig;
    for (u64 round = 0; round < 40; ++round) {
        const s64 began = rig.now;
        for (u64 viewer = 0; viewer < 20; ++viewer) {
            Rig::Request& rq = rig.make(static_cast<char>('a' + viewer), 40 * viewer, RONDO_AHEAD);
            rq.sectors = RONDO_MIB;
            rq.sector += round * rq.sectors;
            rig.insert(rq);
        }
        rig.serve(began + 50 * ms);
        rig.stream('X', 990 - round, 60 * ms, 7);
        rig.serve();
        rig.now = began + 300 * ms;
    }
    EXPECT_GT(rig.core->counters[RONDO_Q_RECOGNISED].requests, 600U);
    EXPECT_EQ(rig.core->counters[RONDO_Q_STREAMS].late, 0U);
}

TEST(Rounds, ThoseOfAnIdleDiskSurviveASetting) {
    Rig rig;
    rig.now = 5500 * ms;
    rig.set("max_depth", 4);
    EXPECT_EQ(rig.core->rounds, 5U);
}

/// Two mini-cycles of 500 ms, and four streams in groups of two by age.
Rig cycle_with(u32 greed, u32 order, u32 mini_cycles = 2) {
    Rig rig({{"policy", RONDO_CYCLE},
             {"rescue", 0},
             {"cycle_mini_cycles", mini_cycles},
             {"cycle_greed", greed},
             {"cycle_order", order}});
    rig.stream('B', 200);
    rig.stream('A', 100);
    rig.stream('D', 900);
    rig.stream('C', 800);
    return rig;
}

TEST(CycleOrder, NoLimitKeepsAnOverdueRequestFromAnIdleDrive) {
    Rig rig({{"policy", RONDO_CYCLE},
             {"round_us", 10'000'000},
             {"cycle_mini_cycles", 1},
             {"cycle_c_period_us", 1},
             {"profile_rate_kib", 1}});
    for (u64 i = 0; i < 40; ++i) {
        rig.stream('A', 20 * i, 10'000 * ms);
    }
    rig.serve(21'000 * ms);
    EXPECT_EQ(rig.core->queued, 0U);
}

TEST(CycleOrder, NonGreedyWaitsForTheNextMiniCycle) {
    for (const auto& [order, expected] :
         {std::pair{RONDO_ORDER_FCFS, "ABusr.CD"}, {RONDO_ORDER_GATED, "ABrsu.CD"}}) {
        Rig rig = cycle_with(RONDO_GREED_NONE, order);
        rig.small('u', 600);
        rig.small('s', 500);
        rig.small('r', 300);
        EXPECT_EQ(rig.serve(), expected);
        EXPECT_EQ(rig.now, 520 * ms);
    }
}

TEST(CycleOrder, GreedStartsTheNextGroupOnceNoSmallReadWaits) {
    for (const u32 greed : {RONDO_GREED_PARTIAL, RONDO_GREED_FULL}) {
        for (const auto& [order, expected] :
             {std::pair{RONDO_ORDER_FCFS, "ABsrCD"}, {RONDO_ORDER_GATED, "ABrsCD"}}) {
            Rig rig = cycle_with(greed, order);
            rig.small('s', 500);
            rig.small('r', 300);
            EXPECT_EQ(rig.serve(), expected);
        }
    }
}

// Groups 1 and 2 of 4 are done at 20 ms. Small reads then keep coming past the end of mini-cycle 1, at 250
// ms.
TEST(CycleOrder, OnlyPartialGreedIsExcusedTheGroupThatItServedEarly) {
    for (const auto& [greed, expected] : {std::pair{RONDO_GREED_PARTIAL, "sss"}, {RONDO_GREED_FULL, "sDs"}}) {
        Rig rig = cycle_with(greed, RONDO_ORDER_FCFS, 4);
        ASSERT_EQ(rig.serve(20 * ms), "BA");
        for (u64 i = 0; i < 40; ++i) {
            rig.small('s', 500);
        }
        rig.serve(230 * ms);
        std::string order = rig.serve(300 * ms);
        std::erase(order, '.');
        EXPECT_NE(order.find(expected), std::string::npos) << order;
        EXPECT_EQ(order.find('D') != std::string::npos, greed == RONDO_GREED_FULL) << order;
    }
}

TEST(CycleOrder, TheEarlierGroupsTakeTheRemainder) {
    Rig rig = cycle_with(RONDO_GREED_NONE, RONDO_ORDER_FCFS, 3);
    EXPECT_EQ(rig.serve(), "AB.D.C");
}

TEST(CycleOrder, ASmallReadDoesNotStartIfItCannotFinish) {
    Rig rig = cycle_with(RONDO_GREED_NONE, RONDO_ORDER_FCFS);
    ASSERT_EQ(rig.serve(498 * ms), "AB.");
    rig.small('s', 500);
    EXPECT_EQ(rig.serve(), ".CDs");
}

TEST(CycleOrder, ARequestLongerThanAnyGapIsStillServed) {
    Rig rig({{"policy", RONDO_CYCLE}, {"cycle_mini_cycles", 100}, {"discrete_floor_pct", 0}});
    const Rig::Request& large = rig.small('s', 500, 2 * RONDO_MIB - 1);
    EXPECT_EQ(rig.serve(), ".s");
    EXPECT_EQ(large.dispatched_ns, 1000 * ms);
}

// The C-period holds two streams. The third is served late in the D-period, or first in the next round.
TEST(CycleOrder, AnOverrunIsCutOffOrCarried) {
    for (const auto& [overrun, expected] :
         {std::pair{RONDO_OVERRUN_CUT, "ABsC"}, {RONDO_OVERRUN_CARRY, "ABs.C"}}) {
        Rig rig({{"policy", RONDO_CYCLE},
                 {"rescue", 0},
                 {"cycle_mini_cycles", 1},
                 {"cycle_greed", RONDO_GREED_NONE},
                 {"cycle_c_period_us", 15'000},
                 {"cycle_overrun", overrun}});
        three_streams(rig);
        rig.small('s', 50);
        EXPECT_EQ(rig.serve(), expected);
        EXPECT_GE(rig.core->order.overruns, 1U);
    }
}

TEST(CostOrder, SweepsGoUpAndDownByTurns) {
    Rig rig({{"policy", RONDO_COST}});
    rig.stream('A', 500);
    ASSERT_EQ(rig.serve(), "A");
    rig.stream('E', 100);
    rig.stream('C', 900);
    rig.small('d', 300);
    rig.stream('B', 700);
    EXPECT_EQ(rig.serve(), "BCdE");
}

// X would come third, too late. Demoting A, which has the most time, is enough.
TEST(CostOrder, TheCheapestRequestWithTheMostTimeIsDemoted) {
    Rig rig({{"policy", RONDO_COST}});
    rig.stream('A', 100, 900 * ms);
    rig.stream('B', 200, 800 * ms);
    rig.stream('X', 300, 34 * ms, 1);
    EXPECT_EQ(Rig::events[RONDO_EVENT_DEMOTE], "A");
    EXPECT_EQ(rig.serve(), "BXA");
    EXPECT_EQ(rig.core->counters[RONDO_Q_STREAMS].late, 0U);
}

TEST(CostOrder, SavingACheapRequestAtACostlyOnesExpenseIsUndone) {
    Rig rig({{"policy", RONDO_COST}});
    rig.stream('X', 100, 22 * ms, 1);
    rig.stream('A', 300, 15 * ms);
    EXPECT_EQ(Rig::events[RONDO_EVENT_UNDO], "A");
    EXPECT_EQ(rig.serve(), "XA");
    EXPECT_EQ(rig.core->cost_lost, 1U);
}

TEST(PartitionOrder, QuotasAndLeftoversGoInOneSweep) {
    Rig rig({{"policy", RONDO_PARTITION}, {"rescue", 0}, {"partition_small", 1}, {"partition_large", 1}});
    three_streams(rig);
    const Rig::Request& first = rig.small('s', 900);
    const Rig::Request& second = rig.small('r', 50);
    const Rig::Request& large = rig.small('l', 500, 512);
    EXPECT_EQ(rig.serve(), "rABlCs");
    EXPECT_EQ(first.reason, RONDO_WHY_QUOTA);
    EXPECT_EQ(large.reason, RONDO_WHY_QUOTA);
    EXPECT_EQ(second.reason, RONDO_WHY_LEFTOVER);
}

// The round has time for one request beside the quota, and the one within the queue limit gets it.
TEST(PartitionOrder, ARequestPastTheQueueLimitIsDeferredAndCounted) {
    Rig rig({{"policy", RONDO_PARTITION}, {"round_us", 10'000}, {"partition_small", 1}});
    rig.small('r', 500);
    rig.small('s', 900);
    rig.small('d', 100);
    EXPECT_EQ(rig.serve(), "rsd");
    EXPECT_EQ(Rig::events[RONDO_EVENT_DEFER], "d");
    EXPECT_EQ(rig.core->order.deferred, 1U);
}

TEST(PartitionOrder, LeftoverTimeIsSharedInTheRatio) {
    Rig rig({{"policy", RONDO_PARTITION},
             {"round_us", 400'000},
             {"partition_small", 0},
             {"partition_large", 0},
             {"partition_large_pct", 75},
             {"discrete_floor_pct", 0}});
    for (u64 i = 0; i < 60; ++i) {
        rig.small('s', 16 * i);
        rig.small('l', 16 * i + 8, 128);
    }
    rig.serve(ms);
    const auto& given = rig.core->order.state.partition.leftover_ns;
    EXPECT_NEAR(static_cast<double>(given[RONDO_OBJECT_LARGE]), 300.0 * ms, 10.0 * ms);
    EXPECT_NEAR(static_cast<double>(given[RONDO_OBJECT_SMALL]), 100.0 * ms, 10.0 * ms);
}

TEST(Settings, AChangeTakesEffectWholeAtTheEndOfTheRound) {
    Rig rig({{"round_us", 100'000}});
    for (u64 i = 0; i < 15; ++i) {
        rig.small('s', 50 * i);
    }
    rig.set("policy", RONDO_COST);
    rig.set("round_us", 500'000);
    EXPECT_EQ(rig.serve(100 * ms).size(), 10U);
    EXPECT_EQ(rig.core->settings.policy, RONDO_ADAPTIVE);
    EXPECT_EQ(rig.core->order.round_ns, 100 * ms);
    EXPECT_EQ(rig.serve(), "sssss");
    EXPECT_EQ(rig.core->settings.policy, RONDO_COST);
    EXPECT_EQ(rig.core->order.round_ns, 500 * ms);
}

TEST(Adaptive, TheJournalWaitsForRecordersThatLagAndForNoOthers) {
    for (const s64 lag : {0 * ms, 200 * ms}) {
        Rig rig;
        const Rig::Request* last = nullptr;
        for (u64 second = 0; second < 5; ++second) {
            rig.serve();
            rig.now = static_cast<s64>(second) * 1000 * ms;
            Rig::Request& rq = rig.make('r', 500, RONDO_WRITE);
            rq.sector += second * RONDO_MIB;
            rq.sectors = RONDO_MIB;
            last = &rig.insert(rq);
        }
        ASSERT_EQ(last->line, RONDO_Q_RECOGNISED);
        rig.now += lag;
        rig.insert(rig.make('j', 100, RONDO_WRITE | RONDO_META | RONDO_AT_HEAD));
        EXPECT_EQ(rig.serve(), lag == 0 ? "jr" : "rj");
    }
}

}  // namespace
}  // namespace rondo
