// SPDX-License-Identifier: GPL-2.0
// Chen and Verma's experiment: video, images and text on their array, under three ways to share a round.
#include "findings/findings.hpp"
#include "findings/viewers.hpp"
#include "predict/models/partition.hpp"

namespace rondo::findings {
namespace {

enum ObjectKind { video, image, text };

constexpr Duration library_round = seconds(1);
constexpr int library_runs = 5;

std::vector<models::ObjectClass> library_classes(double objects_per_minute) {
    const Frequency objects = per_second(objects_per_minute / 60);
    return {{per_second(50.0 / 60), 53, 20, 10, seconds(60)},
            {objects, 37, 5, 2, {}, 2},
            {objects, 57, 2, 2, {}, 2}};
}

/// `slots` are the quotas. Queue limits and the ratio for leftover time follow `limits`, which differs only
/// for video-first, to which the paper lends the optimum's.
double library_reward(const std::vector<models::ObjectClass>& classes, const std::vector<int>& slots,
                      const std::vector<int>& limits, Duration duration, std::uint64_t seed) {
    sim::Scenario scenario;
    scenario.disk =
        paper_disk(bytes(36e9), milliseconds(11), bytes_per_second(33.3e6), 1, [](double) { return 11; });
    scenario.physics.rotation = sim::Rotation::mean;
    scenario.host.known_deadlines = true;
    scenario.workload.duration = duration;
    scenario.workload.round = library_round;
    const auto share = [&](ObjectKind kind) {
        return static_cast<double>(limits[kind]) / classes[kind].capacity;
    };
    const auto engine = sim::prepare(
        scenario,
        sim::policy_for(scenario.workload,
                        {{"policy", "partition"},
                         {"rescue", "0"},
                         {"discrete_floor_pct", "0"},
                         {"partition_large_kib", "50"},
                         {"partition_streams", std::to_string(slots[video])},
                         {"partition_large", std::to_string(slots[image])},
                         {"partition_small", std::to_string(slots[text])},
                         {"partition_large_pct",
                          std::to_string(std::lround(100 * share(image) / (share(image) + share(text))))}}));

    // The paper's film is not public. At this constant size, its 53 streams fit in a round.
    const Audience audience{classes[video].arrivals, classes[video].holding.value_or(Duration()),
                            static_cast<unsigned>(slots[video]), library_round, bytes(70'000)};
    auto source = std::make_unique<Viewers>(audience, sim::Random(seed, video));
    const Viewers& viewers = *source;
    engine->add_source(std::move(source));
    for (const auto& [kind, smallest, largest] :
         {std::tuple{image, 10e3, 500e3}, std::tuple{text, 1e3, 50e3}}) {
        engine->add_source(sim::make_discrete(
            "objects", {.arrivals = classes[kind].arrivals, .size = bytes(largest), .deadline = {}},
            {static_cast<unsigned>(limits[kind] * classes[kind].queue_rounds), bytes(smallest)},
            sim::Random(seed, kind)));
    }

    const sim::Result result = engine->run();
    double earned =
        viewers.admitted() * classes[video].reward - viewers.turned_away() * classes[video].penalty;
    for (const ObjectKind kind : {image, text}) {
        const sim::Figures& figures = result.groups[kind].figures;
        earned += static_cast<double>(figures.requests - figures.refused) * classes[kind].reward -
                  static_cast<double>(figures.refused) * classes[kind].penalty;
    }
    return earned / duration.seconds();
}

}  // namespace

std::vector<Finding> rewards(double effort) {
    Chart chart{"Reward against load",
                "Simulator (solid) and the paper's lower bound (dashed): 50 viewers a minute",
                {"images a minute, and as many texts"},
                {"reward a second"},
                {}};
    for (const std::string name : {"partition", "greedy", "video-first"}) {
        const auto colour = static_cast<unsigned>(chart.series.size() / 2);
        chart.series.insert(chart.series.end(),
                            {{name, colour, false, {}}, {name + ": bound", colour, true, {}}});
    }
    for (const double load : {100, 400, 800, 1200, 1600, 2000}) {
        const auto classes = library_classes(load);
        const models::Partition best = models::optimal_partition(classes, library_round);
        const models::Partition greedy = models::greedy_partition(classes, library_round);
        auto series = chart.series.begin();
        for (const auto& [plan, limits] :
             {std::pair{best, best.slots},
              {greedy, greedy.slots},
              {models::video_first_partition(classes, library_round), best.slots}}) {
            std::vector<double> samples;
            for (int seed = 1; seed <= library_runs; ++seed) {
                samples.push_back(library_reward(classes, plan.slots, limits, seconds(5000 * effort), seed));
            }
            series++->points.push_back(point_at(load, sim::mean_of(samples)));
            series++->points.push_back({load, plan.reward});
        }
    }
    return {{"reward", chart}};
}

}  // namespace rondo::findings
