// SPDX-License-Identifier: GPL-2.0
// Ghandeharizadeh, Huang and Kamel's experiments, on their IBM Ultrastar 36ZX.
#include "findings/findings.hpp"
#include "predict/models/block_size.hpp"

namespace rondo::findings {
namespace {

constexpr ByteRate ultrastar_rate = bytes_per_second(35.68e6);
constexpr ByteRate clip_rate = bytes_per_second(0.5e6);

/// Poisson requests, due when a 4 Mbit/s stream has used a block. One in eleven costs twice as much.
sim::Result run_blocks(const std::string& policy, double arrivals, Bytes block, double effort) {
    sim::Scenario scenario;
    scenario.disk = paper_disk(bytes(36e9), milliseconds(6), ultrastar_rate, 11747,
                               [](double d) { return 0.35 + 0.00046381 * d + 0.0516916 * std::sqrt(d); });
    scenario.physics.rotation = sim::Rotation::mean;
    scenario.host.known_deadlines = true;
    scenario.warm_up = seconds(10);
    const Duration deadline = block / clip_rate;
    scenario.workload.round = deadline;
    scenario.workload.duration = 400'000 * effort / per_second(arrivals);
    scenario.workload.discrete = {
        {.arrivals = per_second(arrivals * 10 / 11), .size = block, .deadline = deadline, .level = 4},
        {.arrivals = per_second(arrivals / 11), .size = block, .deadline = deadline, .level = 3}};
    return sim::simulate(scenario, sim::parse_policy(policy));
}

/// The cost of all requests, and the misses of the costly ones alone.
std::pair<Chart, Chart> cost_charts(const std::string& when, const std::string& drop, double effort) {
    const std::string source = "Simulator: 64 kB blocks due in 128 ms. Points at zero are left out.";
    Chart cost{"Cost against load, when " + when,
               source,
               {"requests a second"},
               {"cost per 1000 requests", true},
               {}};
    Chart costly{"Costly requests missed, when " + when, source, cost.x, {"% of costly requests", true}, {}};
    for (const auto& [name, policy] : {std::pair{"cost", "cost"},
                                       {"multi-queue SCAN-EDF", "scan-edf"},
                                       {"the same, by 64 ms", "scan-edf:window_us=64000"},
                                       {"elevator", "scan"},
                                       {"adaptive", "adaptive"}}) {
        const ChartSeries empty{name, static_cast<unsigned>(cost.series.size()), false, {}};
        cost.series.push_back(empty);
        costly.series.push_back(empty);
        for (const double arrivals : {60, 80, 90, 100, 110, 120, 140, 160, 180}) {
            const sim::Result result =
                run_blocks(policy + (":drop=" + drop), arrivals, bytes(64'000), effort);
            cost.series.back().points.push_back(
                point_at(arrivals, result.classes[RONDO_CONTINUOUS].cost_per_request, 1000));
            costly.series.back().points.push_back(
                point_at(arrivals, result.groups.back().figures.late_share, 100));
        }
    }
    return {cost, costly};
}

}  // namespace

std::vector<Finding> cost_against_load(double effort) {
    const auto dropping = cost_charts("hopeless requests are dropped", "hopeless", effort);
    const auto serving = cost_charts("late requests are still served", "never", effort);
    return {{"cost-dropping", dropping.first},
            {"cost-serving", serving.first},
            {"costly-serving", serving.second}};
}

std::vector<Finding> loss_against_block_size(double effort) {
    constexpr double arrivals = 80;
    Chart chart{
        "Loss against block size",
        "Simulator and model: 80 requests a second, hopeless ones dropped. Points at zero are left out.",
        {"block size in kB", true},
        {"lost, %", true},
        {{"cost", 0, false, {}}, {"multi-queue SCAN-EDF", 1, false, {}}, {"M/M/1/K model", 6, true, {}}}};
    const models::BlockLoad load{per_second(arrivals), milliseconds(7.3), ultrastar_rate, clip_rate};
    for (const double size : {16, 24, 32, 48, 64, 96, 128, 192, 256, 384}) {
        const Bytes block = bytes(size * 1000);
        const auto lost = [&](const char* policy) {
            return point_at(
                size, run_blocks(policy, arrivals, block, effort).classes[RONDO_CONTINUOUS].late_share, 100);
        };
        chart.series[0].points.push_back(lost("cost:drop=hopeless"));
        chart.series[1].points.push_back(lost("scan-edf:drop=hopeless"));
        chart.series[2].points.push_back({size, 100 * models::block_loss(load, block)});
    }
    return {{"block-size", chart}};
}

}  // namespace rondo::findings
