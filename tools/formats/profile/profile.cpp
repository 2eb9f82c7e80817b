// SPDX-License-Identifier: GPL-2.0
// Interpolates a profile's seek curve and transfer rates.
#include "formats/profile/profile.hpp"

#include <algorithm>
#include <cmath>

namespace rondo {
namespace {

/// Linear in the logarithm of the key between two items, and level beyond the ends.
template <class Item, class Value>
double log_interpolated(const std::vector<Item>& items, unsigned Item::*key, double at, Value value) {
    const auto above = std::ranges::find_if(items, [&](const Item& item) { return item.*key > at; });
    if (above == items.begin() || above == items.end()) {
        return value(above == items.begin() ? items.front() : items.back());
    }
    const Item& below = *(above - 1);
    const double along = std::log(at / below.*key) / std::log(1.0 * (*above).*key / below.*key);
    return std::lerp(value(below), value(*above), along);
}

double seconds_each(const SweepCurve& curve, double batch) {
    return log_interpolated(curve.points, &SweepPoint::batch, batch,
                            [](const SweepPoint& point) { return point.time.seconds() / point.batch; });
}

}  // namespace

Bytes Profile::whole_request() const {
    return segments == 0 ? largest_request : std::min(largest_request, kibibytes(4) * segments);
}

Duration Profile::sweep_access(double batch, double depth) const {
    // Deep curves cover fewer batches, so they are taken as a gain over the first.
    const auto gain = [&](const SweepCurve& curve) {
        const double within =
            std::clamp<double>(batch, curve.points.front().batch, curve.points.back().batch);
        return seconds_each(curve, within) / seconds_each(sweeps.front(), within);
    };
    return seconds(seconds_each(sweeps.front(), batch) *
                   log_interpolated(sweeps, &SweepCurve::depth, std::min(depth, batch), gain));
}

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
