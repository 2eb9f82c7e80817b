// SPDX-License-Identifier: GPL-2.0
// M/M/1/K loss in logarithms, since the least loss can lie far below the smallest double.
#include "predict/models/block_size.hpp"

#include <algorithm>
#include <cmath>

#include "predict/models/numeric.hpp"
#include "predict/models/refusal.hpp"

namespace rondo::models {
namespace {

double log_queue_loss(double load, double places) {
    if (load == 1) {
        return -std::log1p(places);
    }
    const double slope = -std::abs(std::log(load));
    return std::log(std::expm1(slope) / std::expm1(slope * (places + 1))) + (load < 1 ? places * slope : 0);
}

double log_block_loss(const BlockLoad& load, Bytes size) {
    const Duration service = load.access + size / load.disk_rate;
    return log_queue_loss(load.arrivals * service, size / load.stream_rate / service);
}

void check_block_load(const BlockLoad& load) {
    require_positive("the arrival rate", load.arrivals.per_second());
    require_not_negative("the access time", load.access.seconds());
    require_positive("the disk's transfer rate", load.disk_rate.bytes_per_second());
    require_positive("the stream's rate", load.stream_rate.bytes_per_second());
}

}  // namespace

double queue_loss(double load, double places) {
    require_positive("the load", load);
    require_not_negative("the number of places", places);
    return std::exp(log_queue_loss(load, places));
}

double block_loss(const BlockLoad& load, Bytes size) {
    check_block_load(load);
    require_positive("the block size", size.bytes());
    return std::exp(log_block_loss(load, size));
}

Bytes best_block_size(const BlockLoad& load) {
    check_block_load(load);
    require(load.access > Duration(),
            "with no access time a smaller block is always better: give a time above zero");
    require_stable(load.arrivals, 1 / load.access);
    // A scan finds the dip, for the loss is flat at one on both sides of it.
    const double top = std::log(std::clamp((load.disk_rate * (1000 / load.arrivals)).bytes(), 2.0, 1e15));
    constexpr int points = 400;
    const double stride = top / points;
    const auto loss = [&](double log_size) { return log_block_loss(load, Bytes(std::exp(log_size))); };
    double best = 0;
    for (int point = 1; point < points; ++point) {
        best = loss(point * stride) < loss(best) ? point * stride : best;
    }
    return Bytes(std::round(std::exp(find_minimum(loss, std::max(best - stride, 0.0), best + stride))));
}

}  // namespace rondo::models
