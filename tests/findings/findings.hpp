// SPDX-License-Identifier: GPL-2.0
// The papers' experiments, each on its paper's disk, run on Rondo's core in the simulator.
#pragma once

#include <functional>

#include "observe/chart/chart.hpp"
#include "predict/sim/simulate.hpp"

namespace rondo::findings {

struct Finding {
    std::string name;  ///< Of its files.
    Chart chart;
};

/// `effort` scales the simulated time: 1 for the published figures, less for a quick look.
using Experiment = std::vector<Finding>(double effort);

/// De Souza e Silva, Gail, Golubchik and Lui: response time and overflow against mini-cycles.
Experiment mini_cycles;
/// Ghandeharizadeh, Huang and Kamel: cost against load, with and without dropping.
Experiment cost_against_load;
/// The same authors: loss against block size.
Experiment loss_against_block_size;
/// Chen and Verma: reward against video-first and greedy.
Experiment rewards;

/// A disk with one transfer rate and no queue or cache, whose seek time is given by distance in cylinders.
Profile paper_disk(Bytes capacity, Duration rotation, ByteRate rate, double cylinders,
                   const std::function<double(double)>& seek_ms);

inline ChartPoint point_at(double x, sim::Estimate estimate, double scale = 1) {
    return {x, estimate.value * scale, estimate.margin * scale};
}

}  // namespace rondo::findings
