// SPDX-License-Identifier: GPL-2.0
// The mini-cycle chain's states while a given number of stream batches have been let in (the paper's w),
// and one step of its uniformized chain.
#pragma once

#include <span>

#include "predict/models/mini_cycles.hpp"
#include "predict/models/numeric.hpp"

namespace rondo::models {

/// The chance of each event in one step.
struct StepChances {
    double stage = 0;
    double arrival = 0;
    Vector service;  ///< By batch size, from 0; for FCFS, only size 1 is used.
};

class CycleStates {
public:
    /// The number of states, which tells whether they can be afforded.
    static double count(DiscreteOrder order, int buffer, double most_stages);

    CycleStates(DiscreteOrder order, int buffer, int most_stages);

    int most_stages() const { return most_stages_; }

    /// By queue length, the states with `stages` of stream work left. With none left, it is those of FCFS
    /// service, or only the idle state of gated service.
    std::span<double> row(int stages) { return {&mass_[width_ * stages], width_}; }

    /// By queue length, all states with no stream work left.
    Vector discrete_side() const;
    /// Adds `weight` times the distribution of the queue length.
    void add_queue_lengths(Vector& sum, double weight) const;
    void add(const CycleStates& other, double weight);
    void clear();

    /// Becomes `from`, one step later.
    void step(const CycleStates& from, const StepChances& chances);

private:
    /// Where the states start that serve a batch of `batch` with `left` of it to go. They are indexed by
    /// the requests outside the gate.
    std::size_t gate(std::size_t batch, std::size_t left) const;
    void step_gated(const CycleStates& from, const StepChances& chances);

    bool gated_;
    std::size_t width_;
    int most_stages_;
    std::vector<std::size_t> batch_starts_;
    Vector mass_;
};

}  // namespace rondo::models
