// SPDX-License-Identifier: GPL-2.0
// The curve is straight in the square root of the distance between fixed knots, so the fit is linear.
#include "calibrate/seek_fit.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <array>

namespace rondo {

std::vector<SeekPoint> fit_seek_curve(const std::vector<SeekPoint>& samples) {
    static constexpr std::array knots{0.0, 0.002, 0.01, 0.04, 0.1, 0.2, 0.35, 0.6, 1.0};
    // A slight price on bending carries the curve straight across knots that have no samples near.
    constexpr double stiffness = 1e-5;
    using Weights = Eigen::Matrix<double, knots.size(), 1>;
    const auto root = [](Eigen::Index knot) { return std::sqrt(knots[static_cast<std::size_t>(knot)]); };
    const Eigen::Index last = knots.size() - 1;

    Eigen::Matrix<double, knots.size(), knots.size()> normal;
    normal.setZero();
    Weights target = Weights::Zero();
    double longest = 0;
    for (const SeekPoint& sample : samples) {
        const Eigen::Index far =
            std::min(std::ranges::upper_bound(knots, sample.distance) - knots.begin(), last);
        const double along = (std::sqrt(sample.distance) - root(far - 1)) / (root(far) - root(far - 1));
        const double time = std::max(sample.time.seconds(), 1e-5);
        Weights row = Weights::Zero();
        row(far - 1) = (1 - along) / time;
        row(far) = along / time;
        normal += row * row.transpose();
        target += row;
        longest = std::max(longest, time);
    }
    for (Eigen::Index knot = 1; knot < last; ++knot) {
        Weights bend = Weights::Zero();
        bend(knot - 1) = 1 / (root(knot) - root(knot - 1));
        bend(knot + 1) = 1 / (root(knot + 1) - root(knot));
        bend(knot) = -bend(knot - 1) - bend(knot + 1);
        normal += bend * bend.transpose() * (stiffness / (longest * longest));
    }
    const Weights times = normal.llt().solve(target);

    std::vector<SeekPoint> curve;
    double floor = 0;
    for (Eigen::Index knot = 0; knot <= last; ++knot) {
        floor = std::max(floor, times(knot));
        curve.push_back({knots[static_cast<std::size_t>(knot)], microseconds(std::round(floor * 1e6))});
    }
    return curve;
}

}  // namespace rondo
