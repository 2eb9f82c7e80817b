// SPDX-License-Identifier: GPL-2.0
// The mini-cycle chain against the reference values, and its overrun rules against simulation.
#include <numeric>

#include "papers.hpp"
#include "predict/models/mini_cycle_choice.hpp"
#include "predict/models/refusal.hpp"

namespace rondo::models {
namespace {

using enum DiscreteOrder;

const std::vector<int> even_splits{1, 2, 3, 4, 6, 8, 12};
const ErlangWork small_work{4, per_second(24)};

MiniCyclePolicy small_policy(Greed greed, DiscreteOrder order) {
    return {greed,
            order,
            seconds(1),
            per_second(5),
            6,
            {per_second(20), per_second(24), per_second(27), per_second(29), per_second(30), per_second(31)}};
}

/// Discrete service is built from the paper's printed parts: 4.25 ms of rotation and 4.882 ms of transfer.
MiniCyclePolicy paper_policy(Greed greed, DiscreteOrder order, double arrivals) {
    DiskTiming disk = barracuda();
    disk.rotation = milliseconds(8.5);
    return {greed,
            order,
            seconds(1.48754),
            per_second(arrivals),
            10,
            gated_service_rates(disk, disk.rates[0] * seconds(0.004882), 10)};
}

ErlangWork paper_work(int mini_cycles) {
    return mini_cycle_work(barracuda(), {{24, mpeg1_fragment()}}, mini_cycles);
}

MiniCycleResult on_paper_disk(Greed greed, DiscreteOrder order, double arrivals, int mini_cycles) {
    return solve_mini_cycles(paper_policy(greed, order, arrivals), mini_cycles, paper_work(mini_cycles));
}

void expect_result(const MiniCycleResult& result, double overflow, double queue, double blocking,
                   double response) {
    EXPECT_THAT(result.overflow, within(overflow, 1e-5));
    EXPECT_THAT(result.mean_queue, within(queue, 1e-5));
    EXPECT_THAT(result.blocking, within(blocking, 1e-5));
    EXPECT_THAT(result.response.seconds(), within(response, 1e-5));
    EXPECT_NEAR(std::accumulate(result.queue_length.begin(), result.queue_length.end(), 0.0), 1, 1e-10);
}

TEST(MiniCycles, ErlangFitAndOverflowWithoutDiscreteLoad) {
    const std::vector<int> stages{41, 23, 16, 12, 9, 7, 5};
    const std::vector<double> rates{43.43046, 46.43594, 47.66927, 46.90872, 51.14043, 51.44373, 51.99884};
    const std::vector<double> plain{0.00068719, 0.0159930, 0.0435776, 0.0805505,
                                    0.143974,   0.216559,  0.354953};
    const std::vector<double> greedy{0.00068719, 0.0013279, 0.0016528, 0.0024711,
                                     0.0033149,  0.0060657, 0.0180182};
    for (std::size_t i = 0; i < even_splits.size(); ++i) {
        EXPECT_EQ(paper_work(even_splits[i]).stages, stages[i]);
        EXPECT_THAT(paper_work(even_splits[i]).stage_rate.per_second(), within(rates[i], 1e-4));
        EXPECT_THAT(on_paper_disk(Greed::none, gated, 7, even_splits[i]).overflow, within(plain[i], 1e-4));
        EXPECT_THAT(on_paper_disk(Greed::full, fcfs, 0, even_splits[i]).overflow, within(greedy[i], 1e-4));
    }
    EXPECT_EQ(fit_erlang(seconds(1), {}, 50).stages, 50);
}

TEST(MiniCycles, SixPoliciesInTheSmallCase) {
    const auto solve = [](Greed greed, DiscreteOrder order) {
        return solve_mini_cycles(small_policy(greed, order), 3, small_work);
    };
    expect_result(solve(Greed::none, fcfs), 0.04712413, 1.245127, 0.02263364, 0.2547922);
    expect_result(solve(Greed::partial, fcfs), 0.01283027, 1.029359, 0.01531466, 0.2090737);
    expect_result(solve(Greed::full, fcfs), 0.01021369, 1.118699, 0.01646716, 0.2274859);
    expect_result(solve(Greed::none, gated), 0.04712413, 0.985245, 0.01033355, 0.1991065);
    expect_result(solve(Greed::partial, gated), 0.009811169, 0.822407, 0.006541089, 0.1655644);
    expect_result(solve(Greed::full, gated), 0.007514356, 0.9081745, 0.00753562, 0.1830140);
}

TEST(MiniCycles, SixPoliciesOnThePapersDisk) {
    expect_result(on_paper_disk(Greed::none, fcfs, 10, 4), 0.08055052, 2.741934, 0.03684753, 0.2846832);
    expect_result(on_paper_disk(Greed::partial, fcfs, 10, 4), 0.02227185, 2.159669, 0.02181791, 0.2207840);
    expect_result(on_paper_disk(Greed::full, fcfs, 10, 4), 0.01371826, 3.012302, 0.03969882, 0.3136830);
    expect_result(on_paper_disk(Greed::none, gated, 10, 4), 0.08055052, 2.525065, 0.02975345, 0.2602498);
    expect_result(on_paper_disk(Greed::partial, gated, 10, 4), 0.01948319, 1.990252, 0.01692141, 0.2024510);
    expect_result(on_paper_disk(Greed::full, gated, 10, 4), 0.01161799, 2.860575, 0.03547623, 0.2965790);
}

TEST(MiniCycles, ResponseAgainstTheirNumberAndTheBest) {
    struct Row {
        Greed greed;
        DiscreteOrder order;
        double arrivals;
        std::vector<double> response_ms;
        int best;
    };
    for (const Row& row : std::vector<Row>{
             {Greed::none, fcfs, 5, {377.22, 256.22, 220.24, 212.21, 212.56, 232.93, 301.58}, 4},
             {Greed::none, fcfs, 15, {445.15, 363.09, 348.37, 354.83, 384.15, 428.81, 546.02}, 3},
             {Greed::partial, gated, 5, {371.43, 232.11, 180.44, 158.06, 136.80, 135.81, 162.55}, 8},
             {Greed::partial, gated, 10, {407.31, 269.26, 220.56, 202.45, 191.80, 205.66, 274.17}, 6},
             {Greed::partial, gated, 15, {429.02, 306.03, 267.93, 258.27, 265.64, 295.93, 395.15}, 4},
             {Greed::full, gated, 10, {407.31, 269.26, 283.56, 296.58, 303.72, 321.23, 389.03}, 2}}) {
        const MiniCycleChoice choice =
            best_mini_cycles(barracuda(), {{24, mpeg1_fragment()}},
                             paper_policy(row.greed, row.order, row.arrivals), even_splits, 1);
        ASSERT_EQ(choice.trials.size(), even_splits.size());
        for (std::size_t i = 0; i < even_splits.size(); ++i) {
            EXPECT_NEAR(choice.trials[i].result.response / milliseconds(1), row.response_ms[i], 0.01);
        }
        EXPECT_EQ(choice.best.value_or(MiniCycleTrial{}).mini_cycles, row.best);
    }
}

TEST(MiniCycles, TheOverflowLimitBindsTheChoice) {
    const auto best = [](double limit) {
        return best_mini_cycles(barracuda(), {{24, mpeg1_fragment()}}, paper_policy(Greed::none, fcfs, 5),
                                even_splits, limit)
            .best.value_or(MiniCycleTrial{0, {}, {}})
            .mini_cycles;
    };
    EXPECT_EQ(best(0.05), 3);
    EXPECT_EQ(best(0.01), 1);
    EXPECT_EQ(best(1e-4), 0);
}

TEST(MiniCycles, OverflowAgainstDiscreteLoad) {
    const std::vector<double> arrivals{1, 2, 5, 8, 10, 20, 50};
    const std::vector<double> partial{0.00456, 0.00621, 0.01458, 0.02967, 0.04363, 0.11515, 0.14331};
    const std::vector<double> full{0.00379, 0.00439, 0.00735, 0.01285, 0.01831, 0.06414, 0.13508};
    for (std::size_t i = 0; i < arrivals.size(); ++i) {
        EXPECT_NEAR(on_paper_disk(Greed::partial, fcfs, arrivals[i], 6).overflow, partial[i], 1e-5);
        EXPECT_NEAR(on_paper_disk(Greed::full, gated, arrivals[i], 6).overflow, full[i], 1e-5);
    }
    MiniCyclePolicy carried = paper_policy(Greed::partial, fcfs, 10);
    carried.carry_rounds = MiniCyclePolicy::carry_always;
    EXPECT_NEAR(solve_mini_cycles(carried, 6, paper_work(6)).overflow, 0.04427, 0.00089);
}

/// The overflow and the mean queue, event by event.
std::pair<double, double> simulate_cycles(const MiniCyclePolicy& policy, int mini_cycles, ErlangWork work) {
    constexpr int rounds = 100'000;
    Dice dice;
    const double arrivals = policy.arrivals.per_second();
    int stages = 0, queue = 0, in_gate = 0, batch = 1, overruns = 0;
    double overflows = 0, area = 0;
    for (int round = 0; round < rounds; ++round) {
        int let_in = 0;
        const auto start_streams = [&] { stages += work.stages, ++let_in, in_gate = 0; };
        for (int cycle = 0; cycle < mini_cycles; ++cycle) {
            if (let_in < (policy.greed == Greed::full ? mini_cycles : cycle + 1)) {
                start_streams();
            }
            for (double left = policy.round.seconds() / mini_cycles; left > 0;) {
                if (stages == 0 && queue == 0 && policy.greed != Greed::none && let_in < mini_cycles) {
                    start_streams();
                } else if (stages == 0 && queue > 0 && in_gate == 0) {
                    in_gate = batch = policy.order == gated ? queue : 1;
                }
                const Frequency rate = stages > 0 ? work.stage_rate : policy.service_rates[batch - 1];
                const double events = arrivals + (stages + queue > 0 ? rate.per_second() : 0);
                const double wait = dice.exponential(1 / events);
                area += queue * std::min(wait, left);
                left -= wait;
                if (left > 0 && dice.chance(arrivals / events)) {
                    queue = std::min(queue + 1, policy.buffer);
                } else if (left > 0) {
                    stages > 0 ? --stages : (--queue, --in_gate);
                }
            }
        }
        overflows += stages > 0 ? 1 : 0;
        if (stages == 0 || overruns++ == policy.carry_rounds) {
            stages = overruns = 0;
        }
    }
    return {overflows / rounds, area / rounds / policy.round.seconds()};
}

TEST(MiniCycles, CarriedOverrunsMatchSimulation) {
    const ErlangWork heavy{4, per_second(14.5)};
    for (const auto& [greed, order] :
         {std::pair{Greed::none, fcfs}, {Greed::partial, gated}, {Greed::full, fcfs}}) {
        double last_overflow = 0;
        for (const int carry : {0, 1, 3, MiniCyclePolicy::carry_always}) {
            MiniCyclePolicy policy = small_policy(greed, order);
            policy.arrivals = per_second(2);
            policy.carry_rounds = carry;
            const MiniCycleResult result = solve_mini_cycles(policy, 3, heavy);
            const auto [overflow, queue] = simulate_cycles(policy, 3, heavy);
            EXPECT_THAT(result.overflow, within(overflow, 0.02)) << carry;
            EXPECT_THAT(result.mean_queue, within(queue, 0.02)) << carry;
            EXPECT_GT(result.overflow, std::exchange(last_overflow, result.overflow));
        }
    }
}

TEST(MiniCycles, RefuseWhatCannotBeSolved) {
    MiniCyclePolicy policy = small_policy(Greed::full, gated);
    EXPECT_THAT(refusal([&] { solve_mini_cycles(policy, 3, {400, per_second(24)}); }), HasSubstr("no time"));
    policy.carry_rounds = MiniCyclePolicy::carry_always;
    EXPECT_THAT(refusal([&] { solve_mini_cycles(policy, 3, {4, per_second(12)}); }), HasSubstr("above 12/s"));
    policy.buffer = 100'000;
    EXPECT_THAT(refusal<TooLarge>([&] { solve_mini_cycles(policy, 3, small_work); }), HasSubstr("states"));
}

}  // namespace
}  // namespace rondo::models
