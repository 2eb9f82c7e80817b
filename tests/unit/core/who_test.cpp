// SPDX-License-Identifier: GPL-2.0
// Flows and clients, on their own.
#include <array>

#include "rig.hpp"

namespace rondo {
namespace {

constexpr u64 far = 1 << 24;

class Flows : public testing::Test {
protected:
    Flows() { rondo_flows_init(flows.get()); }

    const rondo_flow* read(u32 thread, u64 sector, u32 sectors) {
        return ask(thread, sector, sectors, RONDO_AHEAD);
    }

    /// A request that takes 10 ms.
    const rondo_flow* ask(u32 thread, u64 sector, u32 sectors, u32 flags) {
        rq = {};
        rq.owner = thread;
        rq.sector = sector;
        rq.sectors = sectors;
        rq.flags = flags;
        rq.asked_ns = rq.queued_ns = now;
        rondo_flow_join(flows.get(), &rq, rondo_flow_expecting(flows.get(), &rq), false);
        rondo_flow_leave(flows.get(), rq.flow, now += 10 * ms);
        return rq.flow;
    }

    std::unique_ptr<rondo_flows> flows = std::make_unique<rondo_flows>();
    rondo_request rq{};
    s64 now = 1000 * ms;
};

TEST_F(Flows, ABurstyViewersRateLeavesItsFirstFillOut) {
    const rondo_flow* flow = nullptr;
    u64 mib = 0;
    for (const u64 burst : {100, 6, 6, 6}) {
        const s64 began = now;
        for (const u64 end = mib + burst; mib < end; ++mib) {
            flow = read(mib % 7, mib * RONDO_MIB, RONDO_MIB);
        }
        now = began + 2000 * ms;
    }
    EXPECT_EQ(flow->rate, 3 * RONDO_MIB);
    EXPECT_NE(rondo_flow_lead_ns(flow, now), RONDO_NEVER);
}

TEST_F(Flows, NeitherACopyNorAFastReaderIsAStream) {
    for (const s64 pause : {0 * ms, 20 * ms}) {
        const rondo_flow* flow = nullptr;
        for (u64 mib = 0; mib < 200; ++mib, now += pause) {
            flow = read(1, pause + mib * RONDO_MIB, RONDO_MIB);
        }
        EXPECT_EQ(rondo_flow_lead_ns(flow, now), RONDO_NEVER) << pause;
    }
}

TEST_F(Flows, AnExtentContinuesAFlowAndASeekDoesNot) {
    const rondo_flow* flow = nullptr;
    for (u64 mib = 0; mib < 3; ++mib) {
        flow = read(1, mib * RONDO_MIB, RONDO_MIB);
    }
    EXPECT_EQ(read(1, far, RONDO_MIB), flow);
    EXPECT_NE(read(1, 2 * far, 128), flow);
}

TEST_F(Flows, SoItDoesWhereRequestsAreSmall) {
    constexpr u32 largest = 240;
    const rondo_flow* flow = nullptr;
    for (u64 i = 0; i < 20; ++i) {
        flow = ask(1, i * largest, largest, RONDO_AHEAD | RONDO_FULL_SIZE);
    }
    EXPECT_EQ(ask(1, far, largest, RONDO_AHEAD | RONDO_FULL_SIZE), flow);
    EXPECT_NE(read(1, 2 * far, 128), flow);
}

TEST_F(Flows, AReaderWhoseReadAheadStartsOverIsAboutToAskAgain) {
    for (const auto& [sectors, answers] : {std::pair<u32, bool>{512, true}, {2 * RONDO_MIB, false}}) {
        read(1, sectors * far, 2 * RONDO_MIB);
        now += 2000 * ms;
        EXPECT_EQ(rondo_flow_will_answer(read(1, sectors * far + u64{2} * RONDO_MIB, sectors)), answers);
    }
}

TEST_F(Flows, RewritingTheLastBlockContinuesARecorderAndNotALog) {
    for (const auto& [sectors, continues] : {std::pair<u32, bool>{2 * RONDO_MIB, true}, {16, false}}) {
        const u64 start = sectors * far;
        const rondo_flow* flow = ask(sectors, start, sectors, RONDO_WRITE);
        now += 1000 * ms;
        EXPECT_EQ(ask(sectors + 1, start + sectors - 8, sectors, RONDO_WRITE) == flow, continues) << sectors;
    }
}

TEST_F(Flows, AViewerWhoseReadsAPoolShufflesIsOneStream) {
    const rondo_flow* flow = read(9, far, RONDO_MIB);
    for (u64 burst = 0; burst < 8; ++burst) {
        const s64 began = now;
        for (const u32 part : {4, 6, 1, 2, 5, 3}) {
            EXPECT_EQ(read(part, far + (6 * burst + part) * RONDO_MIB, RONDO_MIB), flow) << burst;
        }
        now = began + 2000 * ms;
    }
    EXPECT_EQ(flow->rate, 3 * RONDO_MIB);
    EXPECT_NE(rondo_flow_lead_ns(flow, now), RONDO_NEVER);
    EXPECT_NE(read(7, flow->next_sector + RONDO_MIB, 32), flow);
    EXPECT_NE(read(8, flow->next_sector + 16ULL * RONDO_MIB, RONDO_MIB), flow);
}

TEST_F(Flows, AFastReaderHoldsUpAPoolUntilItHasReadMoreThanAnyBufferHolds) {
    for (u64 mib = 0; mib < 1100; ++mib, now += 10 * ms) {
        const rondo_flow* flow = read(mib % 4, mib * RONDO_MIB, RONDO_MIB);
        if (mib == 50 || mib == 1099) {
            EXPECT_GT(flow->rate, RONDO_STREAM_RATE);
            EXPECT_EQ(rq.pooled, mib == 50);
        }
    }
}

TEST_F(Flows, AThreadThatServesOthersBetweenIsKnownToBeShared) {
    for (u64 mib = 0; mib < 3; ++mib) {
        EXPECT_FALSE(read(1, mib * RONDO_MIB, RONDO_MIB)->shared);
    }
    read(1, far, RONDO_MIB);
    EXPECT_TRUE(read(1, 3ULL * RONDO_MIB, RONDO_MIB)->shared) << "the other file was taken for an extent";
    read(2, 2 * far, 32);
    now += 100 * ms;
    EXPECT_TRUE(read(2, 3 * far, RONDO_MIB)->shared) << "it was woken for a small read before";
}

TEST_F(Flows, AStormOfRandomReadsDoesNotEvictAPausedViewer) {
    read(1, 0, RONDO_MIB);
    const rondo_flow* flow = read(1, RONDO_MIB, RONDO_MIB);
    for (u64 i = 1; i < 3ULL * RONDO_FLOWS; ++i) {
        read(2, i * far, 8);
    }
    EXPECT_EQ(read(3, 2ULL * RONDO_MIB, RONDO_MIB), flow);
    EXPECT_EQ(flow->sectors, 3 * RONDO_MIB);
}

class Clients : public testing::Test {
protected:
    Clients() { rondo_clients_init(clients.get()); }

    bool ask(rondo_request& rq, u32 thread, u32 family) {
        rq = {};
        rq.owner = thread;
        rq.family = family;
        rq.sectors = 32;
        rq.seeks = true;
        rq.asked_ns = now;
        return rondo_client_join(clients.get(), &rq, false, 0);
    }

    /// Twenty reads of 20 ms, `pause` apart, each from thread `first + i * step`. Is the last one greedy?
    bool chain(u32 first, u32 step, s64 pause) {
        bool greedy = false;
        for (u32 i = 0; i < 20; ++i) {
            now += pause;
            rondo_request rq{};
            greedy = ask(rq, first + i * step, 1);
            rondo_client_leave(clients.get(), &rq, now += 20 * ms);
        }
        return greedy;
    }

    std::unique_ptr<rondo_clients> clients = std::make_unique<rondo_clients>();
    s64 now = 1000 * ms;
};

TEST_F(Clients, WhoeverAsksAgainAtOnceIsGreedy) {
    EXPECT_TRUE(chain(1, 0, 0));
}

TEST_F(Clients, ANewThreadForEachReadHidesNothing) {
    EXPECT_TRUE(chain(1, 1, 2 * ms));
}

TEST_F(Clients, WhoeverPausesMoreThanItWaitsIsNot) {
    EXPECT_FALSE(chain(1, 0, 30 * ms));
}

TEST_F(Clients, AnotherFamilyDoesNotInheritGreed) {
    ASSERT_TRUE(chain(1, 1, 0));
    rondo_request rq{};
    EXPECT_FALSE(ask(rq, 99, 2));
}

TEST_F(Clients, AProcessThatLivedLongEnoughToFoundAFamilyHandsOverToItsParents) {
    ASSERT_TRUE(chain(7, 0, 0));
    rondo_request rq{};
    ASSERT_TRUE(ask(rq, 7, 7));
    rondo_client_leave(clients.get(), &rq, now += 20 * ms);
    now += 2 * ms;
    EXPECT_TRUE(ask(rq, 8, 1));
}

TEST_F(Clients, ThreadsThatThinkBetweenReadsKeepTheirOwnClients) {
    std::array<rondo_request, 64> requests{};
    for (unsigned lap = 0; lap < 30; ++lap) {
        for (u32 thread = 0; thread < requests.size(); ++thread) {
            const rondo_client* before = requests.at(thread).client;
            const bool greedy = ask(requests.at(thread), 1 + thread, 1);
            EXPECT_TRUE(lap < 20 || (greedy && requests.at(thread).client == before)) << thread;
        }
        now += 50 * ms;
        for (rondo_request& rq : requests) {
            rondo_client_leave(clients.get(), &rq, now);
        }
        now += 3 * ms;
    }
}

TEST_F(Clients, AThreadThatComesBackHasItsClientAgain) {
    ASSERT_TRUE(chain(1, 0, 3 * ms));
    rondo_request small{}, scan{};
    now += ms;
    ASSERT_TRUE(ask(small, 50, 1)) << "it might be the scan's next thread";
    now += 20 * ms;
    EXPECT_TRUE(ask(scan, 1, 1));
    EXPECT_EQ(scan.rival, &small);
    EXPECT_EQ(small.client, nullptr);
}

TEST_F(Clients, OfTwoAnswersFromAPoolNeitherIsTakenForGreedy) {
    ASSERT_TRUE(chain(1, 1, 3 * ms));
    rondo_request first{}, second{}, later{};
    now += ms;
    ASSERT_TRUE(ask(first, 50, 1));
    now += 2 * ms;
    EXPECT_FALSE(ask(second, 51, 1));
    EXPECT_EQ(second.rival, &first);
    EXPECT_FALSE(ask(later, 52, 1));
    EXPECT_EQ(later.rival, nullptr) << "a request is disputed once";
}

TEST_F(Clients, AnAnswerLongAfterTheFirstDisputesNothing) {
    ASSERT_TRUE(chain(1, 1, ms));
    rondo_request first{}, second{};
    ASSERT_TRUE(ask(first, 50, 1));
    now += 20 * ms;
    ask(second, 51, 1);
    EXPECT_EQ(second.rival, nullptr);
}

TEST_F(Clients, AFloodThatWasHeldUpIsStillOneUntilItsBacklogClears) {
    std::deque<rondo_request> requests(31);
    for (std::size_t i = 1; i < requests.size(); ++i) {
        ask(requests[i], 1, 1);
    }
    now += 2000 * ms;
    EXPECT_TRUE(ask(requests[0], 1, 1));
    for (rondo_request& rq : requests) {
        rondo_client_leave(clients.get(), &rq, now);
    }
    now += 100 * ms;
    EXPECT_FALSE(ask(requests[0], 1, 1));
}

TEST_F(Clients, TheExtentsOfAFilmAreNoFlood) {
    std::deque<rondo_request> requests(30);
    for (rondo_request& rq : requests) {
        rq.owner = 1;
        rq.sectors = RONDO_MIB;
        rq.flags = RONDO_AHEAD;
        rq.seeks = true;
        rq.asked_ns = now += 5 * ms;
        rondo_client_join(clients.get(), &rq, false, 0);
    }
    rondo_request small{};
    EXPECT_FALSE(ask(small, 1, 0));
}

TEST_F(Clients, AGreedyThreadsOtherClientIsLightUntilItFloods) {
    ASSERT_TRUE(chain(1, 0, 0));
    std::deque<rondo_request> requests(30);
    EXPECT_TRUE(ask(requests[0], 1, 1));
    now += 3 * ms;
    EXPECT_FALSE(ask(requests[1], 1, 1));
    bool greedy = false;
    for (std::size_t i = 2; i < requests.size(); ++i, now += 5 * ms) {
        greedy = ask(requests[i], 1, 1);
    }
    EXPECT_TRUE(greedy);
}

}  // namespace
}  // namespace rondo
