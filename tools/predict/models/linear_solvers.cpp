// SPDX-License-Identifier: GPL-2.0
// Two linear solvers for matrices that are never written out.
#include <fmt/format.h>

#include <Eigen/Dense>

#include "predict/models/numeric.hpp"
#include "predict/models/refusal.hpp"

namespace rondo::models {

// Solves (I - P + start 1') x = start, which is regular and whose solution sums to one.
Vector stationary_vector(const std::function<Vector(const Vector&)>& step, const Vector& start,
                         std::size_t most_steps) {
    constexpr double tolerance = 1e-12;
    const auto size = static_cast<Eigen::Index>(start.size());
    const auto most = static_cast<Eigen::Index>(std::min(most_steps, start.size() + 1));
    const Eigen::Map<const Eigen::VectorXd> first(start.data(), size);

    std::vector<Eigen::VectorXd> basis{first.normalized()};
    std::vector<Eigen::JacobiRotation<double>> rotations;
    Eigen::MatrixXd upper = Eigen::MatrixXd::Zero(most + 1, most);
    Eigen::VectorXd residual = Eigen::VectorXd::Unit(most + 1, 0) * first.norm();
    for (Eigen::Index k = 0; k < most; ++k) {
        const Vector stepped = step(Vector(basis[k].begin(), basis[k].end()));
        Eigen::VectorXd next =
            basis[k] - Eigen::Map<const Eigen::VectorXd>(stepped.data(), size) + first * basis[k].sum();
        auto column = upper.col(k);
        for (Eigen::Index i = 0; i <= k; ++i) {
            column[i] = basis[i].dot(next);
            next -= column[i] * basis[i];
        }
        column[k + 1] = next.norm();
        basis.emplace_back(next.normalized());
        rotations.emplace_back();
        for (Eigen::Index i = 0; i < k; ++i) {
            column.applyOnTheLeft(i, i + 1, rotations[i].adjoint());
        }
        rotations[k].makeGivens(column[k], column[k + 1]);
        column.applyOnTheLeft(k, k + 1, rotations[k].adjoint());
        residual.applyOnTheLeft(k, k + 1, rotations[k].adjoint());
        if (std::abs(residual[k + 1]) > tolerance * first.norm()) {
            continue;
        }
        const Eigen::VectorXd weights =
            upper.topLeftCorner(k + 1, k + 1).triangularView<Eigen::Upper>().solve(residual.head(k + 1));
        Eigen::VectorXd solution = Eigen::VectorXd::Zero(size);
        for (Eigen::Index i = 0; i <= k; ++i) {
            solution += weights[i] * basis[i];
        }
        solution = solution.cwiseMax(0);
        solution /= solution.sum();
        return {solution.begin(), solution.end()};
    }
    throw TooLarge(fmt::format(
        "the chain does not settle in {} rounds of work: use a smaller buffer, or a load further from "
        "saturation",
        most));
}

Vector solve_toeplitz_for_ones(const Vector& diagonals) {
    const std::size_t size = (diagonals.size() + 1) / 2;
    const double* middle = &diagonals[size - 1];
    // On the leading n rows, `forward` maps to the first unit vector and `backward` to the last.
    Vector forward(size);
    Vector backward(size);
    Vector solution(size);
    forward[0] = backward[0] = solution[0] = 1 / *middle;
    for (std::size_t n = 1; n < size; ++n) {
        double forward_error = 0;
        double backward_error = 0;
        double reached = 0;
        for (std::size_t i = 0; i < n; ++i) {
            forward_error += middle[n - i] * forward[i];
            backward_error += *(middle - i - 1) * backward[i];
            reached += middle[n - i] * solution[i];
        }
        const double scale = 1 / (1 - forward_error * backward_error);
        for (std::size_t i = n + 1; i-- > 0;) {
            const double shifted = i > 0 ? backward[i - 1] : 0;
            backward[i] = scale * (shifted - backward_error * forward[i]);
            forward[i] = scale * (forward[i] - forward_error * shifted);
            solution[i] += (1 - reached) * backward[i];
        }
    }
    return solution;
}

}  // namespace rondo::models
