// SPDX-License-Identifier: GPL-2.0
// Levy's three ways to solve an open chain.
#include "predict/models/level_chain.hpp"

#include <fmt/format.h>

#include "predict/models/refusal.hpp"

namespace rondo::models {
namespace {

/// Finds R in p[n+1] = p[n] R. Latouche and Ramaswami's logarithmic reduction doubles the levels covered at
/// each iteration, where the plain recurrence adds one and crawls near saturation.
Matrix level_ratio(const OpenChain& chain, double arrivals, int& iterations) {
    const Eigen::VectorXd departures = chain.down.rowwise().sum();
    const Matrix stay = outflow(chain.within, departures.array() + arrivals).inverse();
    Matrix up = stay * arrivals;
    Matrix down = stay * chain.down;
    Matrix first_return = down;
    Matrix unreturned = up;
    for (iterations = 1; iterations < 100 && unreturned.maxCoeff() > 1e-17; ++iterations) {
        const Matrix twice_up = up * up;
        const Matrix twice_down = down * down;
        const Matrix loops =
            outflow(up * down + down * up, (twice_up + twice_down).rowwise().sum()).inverse();
        up = loops * twice_up;
        down = loops * twice_down;
        first_return += unreturned * down;
        unreturned *= up;
    }
    return arrivals * outflow(chain.within + arrivals * first_return, departures).inverse();
}

OpenSolution matrix_geometric(const OpenChain& chain, double arrivals) {
    OpenSolution solution;
    const Matrix ratio = level_ratio(chain, arrivals, solution.iterations);
    const Matrix to_first = chain.first_phase * ratio;
    const Matrix all_levels = (Matrix::Identity(ratio.rows(), ratio.rows()) - ratio).inverse();
    solution.idle = stationary_phases(chain.idle_within + to_first * chain.to_idle);
    solution.busy = solution.idle * to_first * all_levels;
    solution.mean_level = (solution.busy * all_levels).sum();
    return solution;
}

/// Brandwajn's equivalence: the chain is one server of rate u(n), which follows from the chance of each
/// phase given n. Those chances settle as n grows, so the last level kept stands for all above it.
class Equivalence {
public:
    Equivalence(const OpenChain& chain, double arrivals)
        : chain_(chain),
          arrivals_(arrivals),
          departures_(chain.down.rowwise().sum()),
          leaving_(outflow(chain.within, departures_.array() + arrivals)),
          idle_leaving_(
              outflow(chain.idle_within, Eigen::VectorXd::Constant(chain.idle_within.rows(), arrivals))),
          stay_(leaving_.inverse()),
          idle_stay_(idle_leaving_.inverse()),
          given_(depth + 1, stationary_phases(chain.within + chain.down)) {
        given_[0] = from_above(given_, 0) * idle_stay_;
    }

    OpenSolution solve(OverlapSolver solver) {
        constexpr double most_products = 1e9;
        const double most = std::min(20'000.0, most_products / static_cast<double>(depth * stay_.size()));
        for (int iterations = 1; iterations <= most; ++iterations) {
            const std::vector<RowVector> before = given_;
            double change = 0;
            for (std::size_t level = 0; level <= depth; ++level) {
                given_[level] =
                    solver == OverlapSolver::simple_iteration ? simple(before, level) : modified(level);
                change += (given_[level] - before[level]).lpNorm<1>();
            }
            if (change < 1e-10) {
                return summary(iterations);
            }
        }
        throw TooLarge(fmt::format(
            "the iteration does not settle in {:.0f} passes: use the matrix-geometric solver", most));
    }

private:
    static constexpr std::size_t depth = 100;

    double service_rate(const RowVector& phases) const { return phases.dot(departures_); }

    RowVector from_above(const std::vector<RowVector>& given, std::size_t level) const {
        const RowVector& above = given[std::min(level + 1, depth)];
        return arrivals_ / service_rate(above) * above * (level == 0 ? chain_.to_idle : chain_.down);
    }

    RowVector from_below(const std::vector<RowVector>& given, std::size_t level) const {
        return level == 1 ? RowVector(given[0] * chain_.first_phase) : given[level - 1];
    }

    /// Each balance equation, with the last pass's values on its right.
    RowVector simple(const std::vector<RowVector>& given, std::size_t level) const {
        RowVector inflow =
            from_above(given, level) + given[level] * (level == 0 ? chain_.idle_within : chain_.within);
        if (level > 0) {
            inflow += service_rate(given[level]) * from_below(given, level);
        }
        inflow.array() /= (level == 0 ? idle_leaving_ : leaving_).diagonal().transpose().array();
        return inflow / inflow.sum();
    }

    /// A whole level at once, from the newest values. It is linear in u(n), which the sum of one fixes.
    RowVector modified(std::size_t level) const {
        if (level == 0) {
            return from_above(given_, 0) * idle_stay_;
        }
        const RowVector fixed = from_above(given_, level) * stay_;
        const RowVector per_rate = from_below(given_, level) * stay_;
        return fixed + per_rate * ((1 - fixed.sum()) / per_rate.sum());
    }

    OpenSolution summary(int iterations) const {
        OpenSolution solution{given_[0], RowVector::Zero(stay_.rows()), 0, iterations};
        double weight = 1;
        for (std::size_t level = 1; level <= depth; ++level) {
            const double ratio = arrivals_ / service_rate(given_[level]);
            const double beyond = level == depth ? ratio / (1 - ratio) : 0;
            weight *= ratio;
            solution.busy += weight * (1 + beyond) * given_[level];
            solution.mean_level += weight * (1 + beyond) * (static_cast<double>(level) + beyond);
        }
        // If the phases have not settled by the last level, it cannot stand for the rest.
        const double deep_rate = service_rate(given_[depth]);
        const double drift = std::abs(service_rate(given_[depth / 2]) - deep_rate);
        if (deep_rate <= arrivals_ || weight * drift > 1e-6 * (deep_rate - arrivals_) * solution.busy.sum()) {
            throw TooLarge(fmt::format(
                "the iteration's {} levels are too few for this load: use the matrix-geometric solver",
                depth));
        }
        return solution;
    }

    const OpenChain& chain_;
    double arrivals_;
    Eigen::VectorXd departures_;
    Matrix leaving_;
    Matrix idle_leaving_;
    Matrix stay_;
    Matrix idle_stay_;
    std::vector<RowVector> given_;
};

}  // namespace

Matrix Rates::matrix(Eigen::Index rows, Eigen::Index columns) const {
    Matrix result = Matrix::Zero(rows, columns);
    for (const auto& [from, to, rate] : entries_) {
        result(from, to) += rate;
    }
    return result;
}

Matrix outflow(Matrix within, const Eigen::VectorXd& leaving) {
    within.diagonal().setZero();
    Matrix result = -within;
    result.diagonal() = within.rowwise().sum() + leaving;
    return result;
}

RowVector stationary_phases(const Matrix& within) {
    // One balance equation follows from the rest, and gives way to the sum of one.
    Matrix equations = outflow(within, Eigen::VectorXd::Zero(within.rows()));
    equations.col(0).setOnes();
    return equations.inverse().row(0).cwiseMax(0);
}

double OpenChain::saturation() const {
    return (stationary_phases(within + down) * down).sum();
}

OpenSolution solve_open_chain(const OpenChain& chain, double arrivals, OverlapSolver solver) {
    OpenSolution solution = solver == OverlapSolver::matrix_geometric
                                ? matrix_geometric(chain, arrivals)
                                : Equivalence(chain, arrivals).solve(solver);
    const double total = solution.idle.sum() + solution.busy.sum();
    solution.idle /= total;
    solution.busy /= total;
    solution.mean_level /= total;
    return solution;
}

}  // namespace rondo::models
