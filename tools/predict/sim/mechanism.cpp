// SPDX-License-Identifier: GPL-2.0
// Seeks, rotation, transfer and read-ahead.
#include "predict/sim/mechanism.hpp"

#include <algorithm>

#include "common/error.hpp"

namespace rondo::sim {

Mechanism::Mechanism(Profile profile, Physics physics, Random random)
    : profile_(std::move(profile)),
      physics_(physics),
      random_(random),
      sectors_(profile_.capacity.whole_bytes() / sector_bytes / profile_.actuators),
      turn_(profile_.rotation.whole_nanoseconds()),
      zone_starts_{0} {
    if (profile_.zone_rates.size() == 1) {
        profile_.zone_rates.resize(2, profile_.rate(0));
    }
    const Duration longest = profile_.capacity / std::ranges::min(profile_.zone_rates);
    if (longest > seconds(1e9)) {
        throw BadInput("reading this disk would take decades: check the units of its capacity and its rates");
    }
    for (std::size_t zone = 0; zone + 2 < profile_.zone_rates.size(); ++zone) {
        zone_starts_.push_back(zone_starts_.back() + within_zone(zone, 1));
    }
}

/// The integral of 1 / rate over the first `along` of a zone, in which the rate is linear.
Nanos Mechanism::within_zone(std::size_t zone, double along) const {
    const auto& rates = profile_.zone_rates;
    const Duration at_first_rate =
        profile_.capacity / static_cast<double>((rates.size() - 1) * profile_.actuators) / rates[zone];
    const double change = rates[zone + 1] / rates[zone] - 1;
    return static_cast<Nanos>(at_first_rate.seconds() * 1e9 *
                              (change == 0 ? along : std::log1p(change * along) / change));
}

Nanos Mechanism::on_spiral(std::uint64_t sector) const {
    const double zones = static_cast<double>(sector) / static_cast<double>(sectors_) *
                         static_cast<double>(zone_starts_.size());
    const std::size_t zone = std::min(static_cast<std::size_t>(zones), zone_starts_.size() - 1);
    return zone_starts_[zone] + within_zone(zone, zones - static_cast<double>(zone));
}

Extent Mechanism::extent(std::uint64_t sector, std::uint64_t sectors, bool write) const {
    const std::size_t arm = std::min<std::size_t>(sector / sectors_, profile_.actuators - 1);
    sector -= arm * sectors_;
    return {sector, sectors, write, on_spiral(sector), on_spiral(sector + sectors), arm};
}

bool Mechanism::reading_on(Nanos now) const {
    return now < head_time_ + on_spiral(std::min(ahead_end_, sectors_)) - head_on_spiral_;
}

bool Mechanism::was_read_ahead(const Extent& extent, Nanos now) const {
    return !extent.write && extent.sector >= head_ && extent.sector < ahead_end_ &&
           (extent.sector + extent.sectors <= ahead_end_ || reading_on(now));
}

Nanos Mechanism::reach(const Extent& extent, Nanos now) const {
    const Nanos along = extent.start - head_on_spiral_;
    if (was_read_ahead(extent, now)) {
        return std::max<Nanos>(head_time_ + along - now, 0);
    }
    const auto distance = std::abs(static_cast<double>(extent.sector) - static_cast<double>(head_));
    const bool same_track = std::abs(along) < turn_;
    const Nanos seek =
        same_track
            ? 0
            : static_cast<Nanos>(profile_.seek(distance / static_cast<double>(sectors_)).seconds() * 1e9);
    if (physics_.rotation == Rotation::angle) {
        const Nanos wait = (extent.start - now - seek) % turn_;
        return seek + (wait < 0 ? wait + turn_ : wait);
    }
    return seek + (physics_.rotation == Rotation::none || extent.sector == head_ ? 0 : turn_ / 2);
}

Nanos Mechanism::access(const Extent& extent, Nanos now) {
    const bool hit = was_read_ahead(extent, now);
    Nanos start = hit ? head_time_ + extent.start - head_on_spiral_ : now + reach(extent, now);
    if (physics_.rotation == Rotation::uniform && !hit && extent.sector != head_) {
        start += static_cast<Nanos>(random_.below(static_cast<std::uint64_t>(turn_))) - turn_ / 2;
    }
    Nanos transfer = extent.end - extent.start;
    if (physics_.transfer == Transfer::exponential) {
        transfer = static_cast<Nanos>(random_.exponential(static_cast<double>(transfer)));
    }
    // A hit does not restart a head that has stopped.
    const bool stopped = hit && !reading_on(now);
    head_ = extent.sector + extent.sectors;
    if (!stopped) {
        ahead_end_ = extent.write ? 0 : head_ + sectors_in(profile_.read_ahead);
    }
    head_on_spiral_ = extent.end;
    head_time_ = start + transfer;
    return head_time_;
}

}  // namespace rondo::sim
