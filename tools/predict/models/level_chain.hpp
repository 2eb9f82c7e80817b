// SPDX-License-Identifier: GPL-2.0
// Markov chains whose state is a queue length (the level) and a phase, and whose level moves by one.
// Internal to the library. Probabilities are row vectors, and `within` has no diagonal.
#pragma once

#include <Eigen/Dense>
#include <map>
#include <vector>

#include "predict/models/overlap.hpp"

namespace rondo::models {

using Matrix = Eigen::MatrixXd;
using RowVector = Eigen::RowVectorXd;

/// Numbers phases as they are first met.
template <class Phase>
class PhaseIndex {
public:
    Eigen::Index operator()(const Phase& phase) {
        const auto [entry, added] = numbers_.try_emplace(phase, size());
        if (added) {
            phases_.push_back(phase);
        }
        return entry->second;
    }
    Eigen::Index size() const { return static_cast<Eigen::Index>(phases_.size()); }
    Phase operator[](Eigen::Index number) const { return phases_[number]; }

private:
    std::map<Phase, Eigen::Index> numbers_;
    std::vector<Phase> phases_;
};

/// A matrix whose size is not known until all its rates are.
class Rates {
public:
    void add(Eigen::Index from, Eigen::Index to, double rate) { entries_.push_back({from, to, rate}); }
    Matrix matrix(Eigen::Index rows, Eigen::Index columns) const;

private:
    struct Entry {
        Eigen::Index from;
        Eigen::Index to;
        double rate;
    };
    std::vector<Entry> entries_;
};

/// Minus the generator of a set of phases that are left at the rates `leaving`. Its inverse holds the time
/// spent in each. The diagonal is built from sums, so nothing cancels.
Matrix outflow(Matrix within, const Eigen::VectorXd& leaving);

/// The stationary distribution of phases that are never left.
RowVector stationary_phases(const Matrix& within);

/// Poisson arrivals, and the same rates at every level above zero.
struct OpenChain {
    Matrix idle_within;
    Matrix first_phase;  ///< Probabilities, from an idle phase to the one in which an arrival starts.
    Matrix within;
    Matrix down;     ///< To the level below, if that is not zero.
    Matrix to_idle;  ///< From level one.

    /// Departures a second when the queue never empties.
    double saturation() const;
};

struct OpenSolution {
    RowVector idle;  ///< The chance of each phase at level zero.
    RowVector busy;  ///< The same, summed over the levels above.
    double mean_level = 0;
    int iterations = 0;
};

OpenSolution solve_open_chain(const OpenChain& chain, double arrivals, OverlapSolver solver);

}  // namespace rondo::models
