// SPDX-License-Identifier: GPL-2.0
// Interpolates a profile's seek curve and transfer rates.
#include "disk/profile.hpp"

#include <algorithm>
#include <cmath>

namespace rondo {

Duration Profile::seek(double distance) const {
    const auto far = std::ranges::upper_bound(seek_curve, distance, {}, &SeekPoint::distance);
    if (far == seek_curve.begin()) {
        return seek_curve.front().time;
    }
    if (far == seek_curve.end()) {
        return seek_curve.back().time;
    }
    const auto near = far - 1;
    const double start = std::sqrt(near->distance);
    const double along = (std::sqrt(distance) - start) / (std::sqrt(far->distance) - start);
    return near->time + (far->time - near->time) * along;
}

ByteRate Profile::rate(double position) const {
    const std::size_t last = zone_rates.size() - 1;
    const double zone = std::clamp(position, 0.0, 1.0) * static_cast<double>(last);
    const auto outer = static_cast<std::size_t>(zone);
    const ByteRate step = zone_rates[std::min(outer + 1, last)] - zone_rates[outer];
    return zone_rates[outer] + step * (zone - static_cast<double>(outer));
}

}  // namespace rondo
