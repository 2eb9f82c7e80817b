// SPDX-License-Identifier: GPL-2.0
// Simulated requests a second of CPU time: each policy beside first come, first served.
#include <benchmark/benchmark.h>

#include "predict/sim/simulate.hpp"

namespace rondo::sim {
namespace {

void run(benchmark::State& state, const char* workload, const char* policy) {
    Scenario scenario;
    scenario.disk = default_profile();
    scenario.workload = load_workload(std::string(RONDO_ROOT "/tests/scenarios/") + workload + ".toml");
    scenario.workload.duration = seconds(2000);
    std::int64_t requests = 0;
    while (state.KeepRunning()) {
        requests += static_cast<std::int64_t>(simulate(scenario, parse_policy(policy)).simulated_requests);
    }
    state.SetItemsProcessed(requests);
}

BENCHMARK_CAPTURE(run, library_fcfs, "library", "fcfs:max_depth=32");
BENCHMARK_CAPTURE(run, library_adaptive, "library", "adaptive");
BENCHMARK_CAPTURE(run, library_cycle, "library", "cycle");
BENCHMARK_CAPTURE(run, library_cost, "library", "cost");
BENCHMARK_CAPTURE(run, library_partition, "library", "partition");
BENCHMARK_CAPTURE(run, backup_adaptive, "backup", "adaptive");
BENCHMARK_CAPTURE(run, crowded_adaptive, "crowded", "adaptive");

}  // namespace
}  // namespace rondo::sim
