// SPDX-License-Identifier: GPL-2.0
// Rewards and partitions against Chen and Verma's Table 2, recomputed, and against simulation.
#include "predict/models/partition.hpp"

#include "papers.hpp"
#include "predict/models/refusal.hpp"

namespace rondo::models {
namespace {

struct LibraryRow {
    double videos, objects;  ///< Arrivals a minute.
    Partition optimal, neighbour, greedy;
    double video_first;
};

const std::vector<LibraryRow> library_table{
    {10, 100, {{25, 12, 11}, 14.9995}, {{27, 9, 14}, 14.9974}, {{12, 21, 11}, 14.4011}, -3.3333},
    {10, 400, {{14, 16, 17}, 48.7400}, {{14, 16, 17}, 48.7400}, {{4, 25, 14}, 46.0010}, -23.3333},
    {10, 800, {{0, 22, 23}, 83.2796}, {{1, 21, 23}, 82.7788}, {{2, 26, 14}, 78.6537}, -50.0000},
    {10, 1200, {{0, 24, 20}, 99.7594}, {{0, 22, 23}, 99.6653}, {{1, 26, 15}, 93.5999}, -76.6667},
    {10, 1600, {{0, 24, 20}, 97.8716}, {{0, 22, 23}, 97.3447}, {{1, 26, 15}, 91.0049}, -103.3333},
    {10, 2000, {{0, 24, 20}, 85.2725}, {{0, 24, 20}, 85.2725}, {{1, 26, 15}, 78.4617}, -130.0000},
    {50, 100, {{44, 4, 3}, 22.7685}, {{44, 4, 3}, 22.7685}, {{31, 11, 6}, 18.1405}, 8.2006},
    {50, 400, {{24, 13, 11}, 46.4427}, {{24, 13, 11}, 46.4427}, {{14, 19, 12}, 43.5564}, -11.7994},
    {50, 800, {{1, 22, 22}, 76.6351}, {{5, 19, 22}, 75.2320}, {{8, 22, 14}, 72.3625}, -38.4661},
    {50, 1200, {{0, 24, 20}, 93.0928}, {{0, 23, 21}, 92.5248}, {{6, 24, 13}, 80.2586}, -65.1328},
    {50, 1600, {{0, 24, 20}, 91.2049}, {{0, 23, 21}, 90.0101}, {{4, 24, 15}, 79.1900}, -91.7994},
    {50, 2000, {{0, 24, 20}, 78.6058}, {{0, 27, 15}, 75.4536}, {{4, 25, 14}, 65.5680}, -118.4661},
    {100, 100, {{44, 4, 3}, 15.7295}, {{44, 4, 3}, 15.7295}, {{39, 7, 4}, 13.9767}, 2.6464},
    {100, 400, {{27, 11, 11}, 38.4228}, {{25, 12, 11}, 38.2531}, {{22, 15, 10}, 37.5308}, -17.3536},
    {100, 800, {{1, 22, 22}, 68.3066}, {{3, 18, 26}, 65.9435}, {{14, 19, 12}, 60.0951}, -44.0203},
    {100, 1200, {{0, 24, 20}, 84.7594}, {{0, 22, 23}, 84.6653}, {{10, 21, 13}, 66.6462}, -70.6869},
    {100, 1600, {{0, 24, 20}, 82.8716}, {{0, 23, 21}, 81.6767}, {{8, 22, 14}, 62.2507}, -97.3536},
    {100, 2000, {{0, 24, 20}, 70.2725}, {{0, 27, 15}, 67.1202}, {{7, 23, 14}, 49.6565}, -124.0203},
};

std::vector<ObjectClass> library(double videos, double objects) {
    return {{per_second(videos / 60), 53, 20, 10, seconds(60)},
            {per_second(objects / 60), 37, 5, 2, {}, 2},
            {per_second(objects / 60), 57, 2, 2, {}, 2}};
}

void expect_partition(const Partition& found, const Partition& expected) {
    EXPECT_EQ(found.slots, expected.slots);
    EXPECT_NEAR(found.reward, expected.reward, 1e-4);
}

TEST(Partition, MatchesTheTable) {
    ASSERT_EQ(library_table.size(), 18U);
    for (const LibraryRow& row : library_table) {
        SCOPED_TRACE(testing::Message() << row.videos << ", " << row.objects);
        const std::vector<ObjectClass> classes = library(row.videos, row.objects);
        expect_partition(optimal_partition(classes, seconds(1)), row.optimal);
        expect_partition(exhaustive_partition(classes, seconds(1)), row.optimal);
        expect_partition(greedy_partition(classes, seconds(1)), row.greedy);
        expect_partition(video_first_partition(classes, seconds(1)), {{53, 0, 0}, row.video_first});

        double printed_neighbour = 0;
        for (std::size_t i = 0; i < classes.size(); ++i) {
            printed_neighbour += class_reward(classes[i], row.neighbour.slots[i], seconds(1));
        }
        EXPECT_NEAR(printed_neighbour, row.neighbour.reward, 1e-4);
        // No known search gives the two printed partitions left out here.
        if (row.videos < 100 || row.objects > 400) {
            expect_partition(neighbour_partition(classes, seconds(1), {1, 0, 2}), row.neighbour);
        }
        EXPECT_THAT(neighbour_partition(classes, seconds(1)).reward, within(row.optimal.reward, 0.05));
    }
}

TEST(Partition, DynamicProgrammingEqualsExhaustiveSearchForAnyClasses) {
    Dice dice;
    for (int trial = 0; trial < 200; ++trial) {
        std::vector<ObjectClass> classes(1 + dice.pick(6));
        for (ObjectClass& objects : classes) {
            objects = {per_second(dice.chance(0.1) ? 0 : dice.uniform(0, 10)),
                       1 + static_cast<int>(dice.pick(24)),
                       dice.uniform(0, 9),
                       dice.uniform(0, 9),
                       dice.chance(0.3) ? std::optional(seconds(2)) : std::nullopt,
                       1 + static_cast<int>(dice.pick(4))};
        }
        const double best = exhaustive_partition(classes, seconds(1)).reward;
        EXPECT_NEAR(optimal_partition(classes, seconds(1)).reward, best, 1e-9);
        for (const Partition& found :
             {optimal_partition(classes, seconds(1)), neighbour_partition(classes, seconds(1)),
              greedy_partition(classes, seconds(1))}) {
            double share = 0;
            for (std::size_t i = 0; i < classes.size(); ++i) {
                share += 1.0 * found.slots[i] / classes[i].capacity;
            }
            EXPECT_LE(share, 1 + 1e-9);
            EXPECT_LE(found.reward, best + 1e-9);
        }
    }
}

TEST(Partition, ManyClassesNeedDynamicProgramming) {
    std::vector<ObjectClass> classes;
    classes.reserve(12);
    for (int i = 0; i < 12; ++i) {
        classes.push_back({per_second(3 + i), 50 + 7 * i, 1.0 + i % 5, 1, {}, 2});
    }
    EXPECT_THROW(exhaustive_partition(classes, seconds(1)), TooLarge);
    EXPECT_GT(optimal_partition(classes, seconds(1)).reward, greedy_partition(classes, seconds(1)).reward);
    EXPECT_THAT(refusal([&] {
                    neighbour_partition(classes, seconds(1), {0, 0});
                }),
                HasSubstr("each of them once"));
}

TEST(Rewards, BatchLossMatchesTheReferenceAndTheClosedForm) {
    EXPECT_THAT(batch_loss(20, 24, 2), within(0.148911, 1e-5));
    EXPECT_THAT(batch_loss(20, 20, 2), within(0.221580, 1e-5));
    EXPECT_THAT(batch_loss(500, 10'000, 1), within(std::pow(500.0 / 501, 10'000), 1e-9));
    EXPECT_THAT(batch_loss(1e5, 10, 10'000), within(1 - 1e-4, 1e-9));
    EXPECT_EQ(batch_loss(0, 5, 3), 0);
    EXPECT_EQ(batch_loss(3, 0, 3), 1);
}

TEST(Rewards, ALongQueueMatchesSimulation) {
    Dice dice;
    double arrivals = 0, lost = 0;
    for (int event = 0, queue = 0; event < 3'000'000; ++event) {
        if (dice.chance(1.0 / 8)) {
            queue = std::max(queue - 6, 0);
        } else {
            ++arrivals;
            queue == 30 ? ++lost : ++queue;
        }
    }
    EXPECT_THAT(batch_loss(7, 6, 5), within(lost / arrivals, 0.015));
}

TEST(Rewards, ErlangLossHoldsAtTenThousandSlots) {
    EXPECT_DOUBLE_EQ(erlang_loss(2, 2), 0.4);
    // Ramanujan's expansion, for an offered load equal to the slots.
    EXPECT_THAT(1 / erlang_loss(1e4, 10'000), within(std::sqrt(M_PI * 1e4 / 2) + 2.0 / 3, 1e-4));
    EXPECT_EQ(erlang_loss(10, 10'000), 0);
}

}  // namespace
}  // namespace rondo::models
