// SPDX-License-Identifier: GPL-2.0
// De Souza e Silva, Gail, Golubchik and Lui's experiment: 24 streams and small reads, by mini-cycles.
#include "findings/findings.hpp"
#include "predict/models/mini_cycle_choice.hpp"

namespace rondo::findings {
namespace {

constexpr int cycle_streams = 24;
constexpr int cycle_buffer = 10;
/// Chernoff's bound gives this round for an overflow of 1% with one mini-cycle.
constexpr Duration cycle_round = seconds(1.48754);
constexpr Frequency cycle_arrivals = per_second(10);
constexpr ByteRate cycle_disk_rate = mebibytes(75.0 / 8) / seconds(1);
constexpr Bytes cycle_stream_size = cycle_disk_rate * milliseconds(30);
constexpr Bytes cycle_discrete_size = kibibytes(46.875);

struct CycleVariant {
    const char* name;
    const char* policy;
    models::Greed greed;
    models::DiscreteOrder order;
};

sim::Scenario cycle_scenario(double effort) {
    sim::Scenario scenario;
    scenario.disk = paper_disk(bytes(2e9), milliseconds(8.33), cycle_disk_rate, 5288, [](double d) {
        return d < 400 ? 0.6 + 0.3 * std::sqrt(d) : 5.75 + 0.002 * d;
    });
    scenario.physics = {sim::Rotation::uniform, sim::Transfer::exponential};
    scenario.host.known_deadlines = true;
    scenario.buffer = cycle_buffer;
    scenario.warm_up = cycle_round * 20;
    scenario.workload.round = cycle_round;
    scenario.workload.duration = cycle_round * std::round(20'000 * effort);
    scenario.workload.streams = {{.count = cycle_streams,
                                  .rate = cycle_stream_size / cycle_round,
                                  .trace = {},
                                  .period = cycle_round,
                                  .placement = Placement::random,
                                  .phase = Phase::aligned}};
    scenario.workload.discrete = {{.arrivals = cycle_arrivals, .size = cycle_discrete_size, .deadline = {}}};
    return scenario;
}

models::MiniCycleResult modelled(const Profile& disk, const CycleVariant& variant, int count) {
    const models::DiskTiming timing = models::timing_of(disk);
    const models::StreamMix mix{{cycle_streams, models::RandomSize::exponential(cycle_stream_size)}};
    const models::MiniCyclePolicy policy{
        variant.greed, variant.order,
        cycle_round,   cycle_arrivals,
        cycle_buffer,  models::gated_service_rates(timing, cycle_discrete_size, cycle_buffer)};
    return models::solve_mini_cycles(policy, count, models::mini_cycle_work(timing, mix, count));
}

}  // namespace

std::vector<Finding> mini_cycles(double effort) {
    using models::DiscreteOrder, models::Greed;
    const std::string source = "Simulator (solid) and model (dashed): 24 streams, 10 small reads a second";
    Chart response{"Response time against mini-cycles",
                   source,
                   {"mini-cycles"},
                   {"mean response of small reads, ms"},
                   {}};
    Chart overflow{
        "Overflow against mini-cycles", source, {"mini-cycles"}, {"rounds with a late stream, %", true}, {}};
    const sim::Scenario scenario = cycle_scenario(effort);
    unsigned colour = 0;
    for (const CycleVariant& variant :
         {CycleVariant{"non-greedy, FCFS", "cycle:cycle_greed=none:cycle_order=fcfs", Greed::none,
                       DiscreteOrder::fcfs},
          {"partly greedy, gated", "cycle:cycle_greed=partial:cycle_order=gated", Greed::partial,
           DiscreteOrder::gated},
          {"greedy, gated", "cycle:cycle_greed=full:cycle_order=gated", Greed::full, DiscreteOrder::gated}}) {
        ChartSeries times{variant.name, colour, false, {}};
        ChartSeries model_times{variant.name + std::string(": model"), colour++, true, {}};
        ChartSeries misses = times;
        ChartSeries model_misses = model_times;
        for (const int count : {1, 2, 3, 4, 6, 8, 12}) {
            std::vector<Setting> settings = sim::parse_policy(variant.policy);
            settings.insert(settings.end(), {{"cycle_mini_cycles", std::to_string(count)},
                                             {"drop", "expired"},
                                             {"rescue", "0"},
                                             {"cycle_overrun", "cut"},
                                             {"discrete_floor_pct", "0"}});
            const sim::Result result = sim::simulate(scenario, settings);
            const models::MiniCycleResult model = modelled(scenario.disk, variant, count);
            times.points.push_back(point_at(count, result.classes[RONDO_DISCRETE].mean_s, 1000));
            misses.points.push_back(point_at(count, result.overflow, 100));
            model_times.points.push_back(point_at(count, {model.response.seconds()}, 1000));
            model_misses.points.push_back(point_at(count, {model.overflow}, 100));
        }
        response.series.insert(response.series.end(), {times, model_times});
        overflow.series.insert(overflow.series.end(), {misses, model_misses});
    }
    return {{"mini-cycles-response", response}, {"mini-cycles-overflow", overflow}};
}

}  // namespace rondo::findings
