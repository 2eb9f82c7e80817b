// SPDX-License-Identifier: GPL-2.0
// The states lie in runs that an arrival moves along, so a step is a few vector operations and no matrix.
#include "predict/models/cycle_states.hpp"

#include <algorithm>

namespace rondo::models {
namespace {

/// Keeps what neither leaves a run nor arrives, and moves arrivals one up. The last state blocks them.
void step_run(double* __restrict to, const double* __restrict from, std::size_t size, double arrival,
              double leave) {
    const double stay = 1 - arrival - leave;
    to[0] = stay * from[0];
    for (std::size_t i = 1; i < size; ++i) {
        to[i] = stay * from[i] + arrival * from[i - 1];
    }
    to[size - 1] += arrival * from[size - 1];
}

void add_run(double* __restrict to, const double* __restrict from, std::size_t size, double weight) {
    for (std::size_t i = 0; i < size; ++i) {
        to[i] += weight * from[i];
    }
}

}  // namespace

double CycleStates::count(DiscreteOrder order, int buffer, double most_stages) {
    const double gates = buffer * (buffer + 1.0) * (2.0 * buffer + 1) / 6;
    return (most_stages + 1) * (buffer + 1) + (order == DiscreteOrder::gated ? gates : 0);
}

CycleStates::CycleStates(DiscreteOrder order, int buffer, int most_stages)
    : gated_(order == DiscreteOrder::gated), width_(buffer + 1), most_stages_(most_stages) {
    std::size_t size = width_ * (most_stages + 1);
    for (std::size_t batch = 0; gated_ && batch < width_; ++batch) {
        batch_starts_.push_back(size);
        size = gate(batch, batch + 1);
    }
    mass_.resize(size);
}

std::size_t CycleStates::gate(std::size_t batch, std::size_t left) const {
    return batch_starts_[batch] + (left - 1) * width_ - left * (left - 1) / 2;
}

Vector CycleStates::discrete_side() const {
    Vector lengths(mass_.data(), mass_.data() + width_);
    for (std::size_t batch = 1; batch < batch_starts_.size(); ++batch) {
        for (std::size_t left = 1; left <= batch; ++left) {
            add_run(&lengths[left], &mass_[gate(batch, left)], width_ - left, 1);
        }
    }
    return lengths;
}

void CycleStates::add_queue_lengths(Vector& sum, double weight) const {
    add_run(sum.data(), discrete_side().data(), width_, weight);
    for (int stages = 1; stages <= most_stages_; ++stages) {
        add_run(sum.data(), &mass_[width_ * stages], width_, weight);
    }
}

void CycleStates::add(const CycleStates& other, double weight) {
    add_run(mass_.data(), other.mass_.data(), mass_.size(), weight);
}

void CycleStates::clear() {
    std::ranges::fill(mass_, 0);
}

void CycleStates::step(const CycleStates& from, const StepChances& chances) {
    for (int stages = 1; stages <= most_stages_; ++stages) {
        const std::size_t start = width_ * stages;
        step_run(&mass_[start], &from.mass_[start], width_, chances.arrival, chances.stage);
        if (stages < most_stages_) {
            add_run(&mass_[start], &from.mass_[start + width_], width_, chances.stage);
        }
    }
    if (gated_) {
        step_gated(from, chances);
        return;
    }
    const double service = chances.service[1];
    step_run(mass_.data(), from.mass_.data(), width_, chances.arrival, service);
    mass_[0] += service * from.mass_[0];
    add_run(mass_.data(), &from.mass_[1], width_ - 1, service);
    add_run(mass_.data(), &from.mass_[width_], width_, chances.stage);
}

void CycleStates::step_gated(const CycleStates& from, const StepChances& chances) {
    // By queue length, what reaches an open gate: from the streams' last stage, an idle disk, or a batch's
    // end.
    Vector at_gate(width_);
    add_run(at_gate.data(), &from.mass_[width_], width_, chances.stage);
    at_gate[0] += (1 - chances.arrival) * from.mass_[0];
    at_gate[1] += chances.arrival * from.mass_[0];
    for (std::size_t batch = 1; batch < width_; ++batch) {
        const double service = chances.service[batch];
        add_run(at_gate.data(), &from.mass_[gate(batch, 1)], width_ - 1, service);
        for (std::size_t left = 1; left <= batch; ++left) {
            const std::size_t start = gate(batch, left);
            const std::size_t size = width_ - left;
            step_run(&mass_[start], &from.mass_[start], size, chances.arrival, service);
            if (left < batch) {
                add_run(&mass_[start], &from.mass_[start + size], size - 1, service);
            }
        }
    }
    mass_[0] = at_gate[0];
    for (std::size_t batch = 1; batch < width_; ++batch) {
        mass_[gate(batch, batch)] += at_gate[batch];
    }
}

}  // namespace rondo::models
