// SPDX-License-Identifier: GPL-2.0
// A disk with round numbers, for results that can be worked out by hand.
#pragma once

#include "predict/sim/simulate.hpp"

namespace rondo::sim {

/// A turn takes 10 ms and holds 2000 sectors, so a sector passes in 5 us. Seeks take 1 ms + 8 ms *
/// sqrt(distance).
inline Profile plain_disk() {
    Profile disk;
    disk.capacity = bytes(512e6 * 2000);
    disk.rotation = milliseconds(10);
    disk.seek_curve = {{0, milliseconds(1)}, {1, milliseconds(9)}};
    disk.zone_rates = {bytes_per_second(102.4e6)};
    return disk;
}

/// A server with no seeks or rotation, on which a request of n KiB takes n * 10 us.
inline Scenario plain_queue(Transfer transfer, Duration duration) {
    Scenario scenario;
    scenario.disk = plain_disk();
    scenario.disk.seek_curve = {{0, {}}, {1, {}}};
    scenario.physics = {Rotation::none, transfer};
    scenario.largest_request = mebibytes(1024);
    scenario.workload.duration = duration;
    return scenario;
}

inline DiscreteGroup poisson(double arrivals, Bytes size) {
    DiscreteGroup group;
    group.arrivals = per_second(arrivals);
    group.size = size;
    return group;
}

}  // namespace rondo::sim
