// SPDX-License-Identifier: GPL-2.0
// Turns a paper's seek formula into a profile.
#include "findings/findings.hpp"

namespace rondo::findings {

Profile paper_disk(Bytes capacity, Duration rotation, ByteRate rate, double cylinders,
                   const std::function<double(double)>& seek_ms) {
    constexpr int steps = 64;
    Profile disk;
    disk.capacity = capacity;
    disk.rotation = rotation;
    disk.zone_rates = {rate};
    for (int step = 0; step <= steps; ++step) {
        const double distance = std::pow(static_cast<double>(step) / steps, 2);
        disk.seek_curve.push_back({distance, milliseconds(seek_ms(distance * cylinders))});
    }
    return disk;
}

}  // namespace rondo::findings
