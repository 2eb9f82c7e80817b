// SPDX-License-Identifier: GPL-2.0
// The core's cycle policy, in the simulator, against the mini-cycle model under that model's assumptions.
//
// The model's Erlang stages are streams with an exponential transfer and no seek or rotation. It lets stream
// work preempt a discrete request, which no drive can, so here those are short beside a mini-cycle.
#include <gmock/gmock.h>

#include "predict/models/mini_cycles.hpp"
#include "sim/plain_disk.hpp"

namespace rondo::sim {
namespace {

using models::DiscreteOrder;
using models::Greed;

constexpr int mini_cycles_a_round = 3;
constexpr int stages_a_mini_cycle = 4;

TEST(MiniCycleModel, AgreesWithTheSimulatorForAllSixVariants) {
    const Duration round = seconds(1);
    const Frequency stage_rate = per_second(24);
    const Frequency service_rate = per_second(1000);
    const Frequency arrivals = per_second(15);
    Scenario scenario = plain_queue(Transfer::exponential, round * 20'000);
    const ByteRate disk_rate = scenario.disk.rate(0);
    scenario.host.known_deadlines = true;
    scenario.buffer = 6;
    scenario.warm_up = round * 50;
    scenario.workload.round = round;
    scenario.workload.streams = {{.count = mini_cycles_a_round * stages_a_mini_cycle,
                                  .rate = disk_rate * (1 / stage_rate) / round,
                                  .trace = {},
                                  .period = round,
                                  .placement = Placement::random,
                                  .phase = Phase::aligned}};
    scenario.workload.discrete = {poisson(arrivals.per_second(), disk_rate * (1 / service_rate))};

    for (const auto& [greed, greed_name] :
         {std::pair{Greed::none, "none"}, {Greed::partial, "partial"}, {Greed::full, "full"}}) {
        for (const auto& [order, order_name] :
             {std::pair{DiscreteOrder::fcfs, "fcfs"}, {DiscreteOrder::gated, "gated"}}) {
            SCOPED_TRACE(std::string(greed_name) + ", " + order_name);
            const models::MiniCycleResult model = models::solve_mini_cycles(
                {greed, order, round, arrivals, static_cast<int>(scenario.buffer), {service_rate}},
                mini_cycles_a_round, {stages_a_mini_cycle, stage_rate});
            const Result result =
                simulate(scenario, {{"policy", "cycle"},
                                    {"cycle_mini_cycles", std::to_string(mini_cycles_a_round)},
                                    {"cycle_greed", greed_name},
                                    {"cycle_order", order_name},
                                    {"cycle_overrun", "cut"},
                                    {"drop", "expired"},
                                    {"rescue", "0"},
                                    {"discrete_floor_pct", "0"}});
            const Figures& discrete = result.classes[RONDO_DISCRETE];
            const double blocking =
                static_cast<double>(discrete.refused) / static_cast<double>(discrete.requests);
            EXPECT_NEAR(discrete.mean_s.value, model.response.seconds(), 0.05 * model.response.seconds());
            EXPECT_NEAR(blocking, model.blocking, 0.1 * model.blocking);
            EXPECT_NEAR(result.overflow.value, model.overflow, 0.1 * model.overflow + result.overflow.margin);
        }
    }
}

}  // namespace
}  // namespace rondo::sim
