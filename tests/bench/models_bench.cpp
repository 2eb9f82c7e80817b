// SPDX-License-Identifier: GPL-2.0
// The models' speed targets, each beside the way that its paper does the same job.
// `of_target` is the processor time taken over the time allowed.
#include <benchmark/benchmark.h>
#include <sys/resource.h>

#include <algorithm>
#include <ctime>
#include <random>

#include "predict/models/admission.hpp"
#include "predict/models/mini_cycles.hpp"
#include "predict/models/partition.hpp"
#include "predict/models/periods.hpp"

namespace rondo::models {
namespace {

template <class Work>
void measure(benchmark::State& state, Duration target, Work work) {
    const std::clock_t start = std::clock();
    for ([[maybe_unused]] auto iteration : state) {
        benchmark::DoNotOptimize(work());
    }
    const Duration taken = seconds(static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
    state.counters["of_target"] = taken / static_cast<double>(state.iterations()) / target;
}

DiskTiming modern_disk() {
    const auto seek = [](double distance) { return milliseconds(0.7 + 12 * std::sqrt(distance)); };
    return {seek,
            milliseconds(8.33),
            {bytes_per_second(130e6), bytes_per_second(200e6), bytes_per_second(260e6)}};
}

StreamMix unlike_streams() {
    std::mt19937_64 engine(1);
    std::lognormal_distribution<double> sizes(14.5, 0.4);
    std::vector<Bytes> film(200);
    std::ranges::generate(film, [&] { return bytes(sizes(engine)); });
    return {{20, RandomSize::constant(kibibytes(500))},
            {20, RandomSize::gamma(mebibytes(1), 0.5)},
            {16, RandomSize::measured(film)}};
}

void admission_decision(benchmark::State& state, TailMethod method) {
    const DiskTiming disk = modern_disk();
    const StreamMix mix = unlike_streams();
    measure(state, milliseconds(1), [&] { return admits(disk, mix, {seconds(1), 0.01, method}); });
}
BENCHMARK_CAPTURE(admission_decision, exact, TailMethod::exact)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(admission_decision, chernoff, TailMethod::chernoff)->Unit(benchmark::kMillisecond);

void admission_limit(benchmark::State& state) {
    const DiskTiming disk = modern_disk();
    const StreamMix mix = unlike_streams();
    measure(state, milliseconds(1), [&] {
        return stream_limit(disk, mix[2].size, {seconds(1)}, {mix[0], mix[1]});
    });
}
BENCHMARK(admission_limit)->Unit(benchmark::kMillisecond);

void periodic_queue(benchmark::State& state) {
    const DiscreteLoad load{per_second(60), RandomTime::exponential(milliseconds(10))};
    measure(state, milliseconds(50),
            [&] { return periodic_response(seconds(0.3), seconds(0.7), load).percentile(0.95); });
}
BENCHMARK(periodic_queue)->Unit(benchmark::kMillisecond);

/// The same percentile from a million simulated requests, on a clock that stops for the streams.
void periodic_queue_simulated(benchmark::State& state) {
    measure(state, milliseconds(50), [] {
        std::mt19937_64 engine(1);
        std::exponential_distribution<double> gap(60);
        std::exponential_distribution<double> service(100);
        std::vector<double> responses(1'000'000);
        double arrival = 0;
        double free = 0;
        for (double& response : responses) {
            arrival += gap(engine);
            const double round = std::floor(arrival);
            free = std::max(free, round * 0.7 + std::min(arrival - round, 0.7)) + service(engine);
            response = free + std::floor(free / 0.7) * 0.3 - arrival;
        }
        std::ranges::nth_element(responses, responses.begin() + 950'000);
        return responses[950'000];
    });
}
BENCHMARK(periodic_queue_simulated)->Unit(benchmark::kMillisecond);

/// All 18 rows of Chen and Verma's Table 2, each with its four partitions.
void reward_table(benchmark::State& state, Partition (*best)(const std::vector<ObjectClass>&, Duration)) {
    measure(state, milliseconds(100), [&] {
        double total = 0;
        for (const double videos : {10, 50, 100}) {
            for (const double objects : {100, 400, 800, 1200, 1600, 2000}) {
                const std::vector<ObjectClass> classes{{per_second(videos / 60), 53, 20, 10, seconds(60)},
                                                       {per_second(objects / 60), 37, 5, 2, {}, 2},
                                                       {per_second(objects / 60), 57, 2, 2, {}, 2}};
                total += best(classes, seconds(1)).reward + neighbour_partition(classes, seconds(1)).reward +
                         greedy_partition(classes, seconds(1)).reward +
                         video_first_partition(classes, seconds(1)).reward;
            }
        }
        return total;
    });
}
BENCHMARK_CAPTURE(reward_table, optimal, optimal_partition)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(reward_table, exhaustive, exhaustive_partition)->Unit(benchmark::kMillisecond);

/// 41 stages and a buffer of 50. With more mini-cycles, each keeps all 41 stages, at a higher rate.
void gated_chain(benchmark::State& state) {
    const auto mini_cycles = static_cast<int>(state.range(0));
    MiniCyclePolicy policy{Greed::partial, DiscreteOrder::gated, seconds(1.48754), per_second(20), 50, {}};
    for (int batch = 1; batch <= policy.buffer; ++batch) {
        policy.service_rates.push_back(1 / milliseconds(12 + 6.4 / batch));
    }
    const ErlangWork work{41, per_second(43.43046) * mini_cycles};
    measure(state, seconds(2), [&] { return solve_mini_cycles(policy, mini_cycles, work).overflow; });
    // The peak of the whole process, so it bounds the chain's own.
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    state.counters["peak_MB"] = static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
}
BENCHMARK(gated_chain)->ArgName("mini_cycles")->Arg(1)->Arg(4)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace rondo::models
