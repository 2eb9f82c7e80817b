// SPDX-License-Identifier: GPL-2.0
// The jukebox against the reference values and simulation.
#include "predict/models/jukebox.hpp"

#include <deque>

#include "papers.hpp"
#include "predict/models/refusal.hpp"

namespace rondo::models {
namespace {

Jukebox optical(double per_minute, int platters = 100, double service = 2.0 / 3) {
    return {platters, per_second(per_minute / 60), RandomTime::exponential(seconds(service)),
            RandomTime::uniform(seconds(10), seconds(15))};
}

TEST(Jukebox, LevysApproximationMatchesTheTableAndRefusesLowLoad) {
    for (const auto& [arrivals, wait] :
         {std::pair{4.8, 70.0212}, {5.4, 208.478}, {6, 311.560}, {9, 574.464}, {12, 679.102}}) {
        EXPECT_THAT(mean_cycle_wait(optical(arrivals)).value_or(Duration()).seconds(), within(wait, 1e-4));
    }
    EXPECT_EQ(mean_cycle_wait(optical(4.2)), std::nullopt);
    EXPECT_THAT(polling_wait({10, per_second(0.6), RandomTime::exponential(seconds(2.0 / 3)),
                              RandomTime::uniform(seconds(1), seconds(3))})
                    .seconds(),
                within(16.527778, 1e-4));
}

TEST(Jukebox, CyclicWaitMatchesTheSimulatedRowAtEveryLoad) {
    for (const auto& [arrivals, wait] : {std::pair{1.2, 14.72},
                                         {4.2, 54.28},
                                         {4.8, 109.1},
                                         {5.4, 210.1},
                                         {6, 309.1},
                                         {9, 567.4},
                                         {12, 671.2}}) {
        EXPECT_THAT(cyclic_wait(optical(arrivals)).seconds(), within(wait, 0.01));
    }
    EXPECT_THAT(refusal<Unstable>([] { cyclic_wait(optical(90)); }), HasSubstr("saturation rate is 1.5/s"));
}

double simulate_cyclic(const Jukebox& jukebox, bool exponential_switch = false) {
    constexpr int requests = 200'000;
    Dice dice;
    std::vector<std::deque<double>> queues(jukebox.platters);
    std::size_t loaded = 0;
    int queued = 0;
    double now = 0, arrival = 0, total = 0;
    for (int served = 0; served < requests;) {
        now = queued == 0 ? std::max(now, arrival) : now;
        for (; arrival <= now; arrival += dice.exponential(1 / jukebox.arrivals.per_second()), ++queued) {
            queues[dice.pick(queues.size())].push_back(arrival);
        }
        if (queues[loaded].empty()) {
            while (queues[loaded].empty()) {
                loaded = (loaded + 1) % queues.size();
            }
            now += exponential_switch ? dice.exponential(12.5) : dice.uniform(10, 15);
            continue;
        }
        total += now - queues[loaded].front();
        queues[loaded].pop_front();
        now += dice.exponential(jukebox.service.mean().seconds());
        --queued;
        ++served;
    }
    return total / requests;
}

TEST(Jukebox, SmallJukeboxesAndLongReadsMatchSimulation) {
    for (const int platters : {2, 5, 30}) {
        for (const double service : {0.67, 10.0}) {
            // Arrivals in the time of a switch and a service; from one up, FCFS with many platters is
            // unstable.
            for (const double pressure : {0.3, 0.7, 1.0, 1.3, 1.8}) {
                const Jukebox jukebox = optical(60 * pressure / (12.5 + service), platters, service);
                const double tolerance = platters < 30 && pressure >= 1 ? 0.12 : 0.04;
                EXPECT_THAT(cyclic_wait(jukebox).seconds(), within(simulate_cyclic(jukebox), tolerance))
                    << platters << " platters, " << service << " s, " << pressure;
            }
        }
    }
}

TEST(Jukebox, ErraticSwitchTimesMatchSimulation) {
    for (const double per_minute : {2, 6, 20}) {
        Jukebox jukebox = optical(per_minute, 30);
        jukebox.switching = RandomTime::exponential(seconds(12.5));
        EXPECT_THAT(cyclic_wait(jukebox).seconds(), within(simulate_cyclic(jukebox, true), 0.04));
    }
}

TEST(Jukebox, FcfsMatchesSimulationAndSaturatesEarly) {
    constexpr int requests = 500'000;
    Dice dice;
    double arrival = 0, free = 0, total = 0;
    std::size_t loaded = 0;
    for (int i = 0; i < requests; ++i) {
        arrival += dice.exponential(20);
        const std::size_t platter = dice.pick(4);
        free =
            std::max(free, arrival) + (std::exchange(loaded, platter) == platter ? 0 : dice.uniform(10, 15));
        total += free - arrival;
        free += dice.exponential(2.0 / 3);
    }
    EXPECT_THAT(fcfs_wait(optical(3, 4)).seconds(), within(total / requests, 0.01));
    EXPECT_THROW(fcfs_wait(optical(4.8)), Unstable);
}

}  // namespace
}  // namespace rondo::models
