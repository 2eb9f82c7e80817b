// SPDX-License-Identifier: GPL-2.0
// Takes a distribution through one round by uniformization, and finds the one that a round leaves unchanged.
#include "predict/models/mini_cycles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "predict/models/cycle_states.hpp"
#include "predict/models/refusal.hpp"

namespace rondo::models {
namespace {

constexpr double most_cycle_states = 3e6;
constexpr double most_updates_per_round = 5e8;
constexpr double most_updates = 2e10;
constexpr double most_kept_numbers = 2e7;  // In the vectors that GMRES keeps.

void check_mini_cycles(const MiniCyclePolicy& policy, int mini_cycles, const ErlangWork& work) {
    require_between("the number of mini-cycles", mini_cycles, 1, 1000);
    require_between("the number of stages", work.stages, 1, 1e6);
    require_between("the buffer", policy.buffer, 1, 1e6);
    if (policy.carry_rounds != MiniCyclePolicy::carry_always) {
        require_between("the number of rounds to carry", policy.carry_rounds, 0, 100);
    }
    require_positive("the stage rate", work.stage_rate.per_second());
    require_positive("the round", policy.round.seconds());
    require_not_negative("the arrival rate", policy.arrivals.per_second());
    require(!policy.service_rates.empty(), "there is no service rate: give at least one");
    for (const Frequency rate : policy.service_rates) {
        require_positive("a service rate", rate.per_second());
    }
}

/// The most stages that a round can inherit. Where that has no limit, more are rarer than 1e-13.
double most_carried(const MiniCyclePolicy& policy, double stages_in_round, Frequency stage_rate) {
    const bool always = policy.carry_rounds == MiniCyclePolicy::carry_always;
    const double limit =
        always ? std::numeric_limits<double>::infinity() : policy.carry_rounds * stages_in_round;
    const double load = stages_in_round / (stage_rate * policy.round);
    if (load >= 1 && always) {
        throw BadInput(
            fmt::format("the load is unstable: the streams need {:.4g} of each round and overruns are "
                        "carried: raise the stage rate above {:.6g}/s, or cut overruns off",
                        load, stages_in_round / policy.round.seconds()));
    }
    if (load >= 1) {
        return limit;
    }
    const double decay =
        find_root([&](double rate) { return load + std::expm1(-rate) / rate; }, 1e-12, 1 / load);
    return std::min(limit, std::ceil(30 / decay));
}

/// The embedded state is (rounds carried in a row, stages carried, queue length), in that order.
class CycleChain {
public:
    CycleChain(const MiniCyclePolicy& policy, int mini_cycles, const ErlangWork& work)
        : policy_(policy),
          mini_cycles_(mini_cycles),
          stages_(work.stages),
          width_(policy.buffer + 1),
          ages_(std::max(policy.carry_rounds, 0) + 1) {
        // A response time needs some arrivals. So few do not change it, or anything else.
        arrivals_ = std::max(policy.arrivals, 1e-7 / policy.round);
        Frequency fastest = work.stage_rate;
        std::vector<Frequency> rates(width_, policy.service_rates.front());
        for (std::size_t batch = 1; batch < width_; ++batch) {
            if (policy.order == DiscreteOrder::gated) {
                rates[batch] = policy.service_rates[std::min(batch, policy.service_rates.size()) - 1];
            }
            fastest = std::max(fastest, rates[batch]);
        }
        const Frequency events = arrivals_ + fastest;
        chances_ = {work.stage_rate / events, arrivals_ / events, {}};
        for (const Frequency rate : rates) {
            chances_.service.push_back(rate / events);
        }
        events_ = events * policy.round / mini_cycles;
        allocate(most_carried(policy, 1.0 * stages_ * mini_cycles, work.stage_rate));
    }

    MiniCycleResult solve() {
        Vector start(ages_ * (carried_ + 1) * width_);
        start[0] = 1;
        const double most_rounds = std::min({most_updates / updates_per_round_,
                                             most_kept_numbers / static_cast<double>(start.size()), 1500.0});
        start = stationary_vector([&](const Vector& from) { return run_round(from, nullptr); }, start,
                                  static_cast<std::size_t>(most_rounds));

        MiniCycleResult result;
        result.queue_length.resize(width_);
        run_round(start, &result);
        double accepted = 0;
        for (std::size_t length = 0; length < width_; ++length) {
            result.mean_queue += static_cast<double>(length) * result.queue_length[length];
            accepted += length + 1 < width_ ? result.queue_length[length] : 0;
        }
        require(accepted > 1e-9,
                "the streams leave discrete requests no time, so they have no response time: "
                "lengthen the round, or serve fewer streams");
        result.overflow = std::min(result.overflow, 1.0);
        result.blocking = result.queue_length.back();
        result.response = result.mean_queue / (arrivals_ * accepted);
        return result;
    }

private:
    void allocate(double carried) {
        double states = 0;
        for (int layer = 0; layer < mini_cycles_; ++layer) {
            const double size =
                CycleStates::count(policy_.order, policy_.buffer, carried + (layer + 1.0) * stages_);
            const int cycles_in_use = policy_.greed == Greed::none ? 1 : layer + 1;
            states += size;
            updates_per_round_ +=
                size * cycles_in_use * static_cast<double>(ages_) * (events_ + 9 * std::sqrt(events_) + 10);
        }
        if (states > most_cycle_states || updates_per_round_ > most_updates_per_round) {
            throw TooLarge(fmt::format(
                "the chain has {:.3g} states and {:.3g} updates a round, and the limits are {:.3g} and "
                "{:.3g}: use "
                "a smaller buffer, fewer stages or mini-cycles, or carry overruns for fewer rounds",
                states, updates_per_round_, most_cycle_states, most_updates_per_round));
        }
        carried_ = static_cast<int>(carried);
        for (int layer = 0; layer < mini_cycles_; ++layer) {
            now_.emplace_back(policy_.order, policy_.buffer, carried_ + (layer + 1) * stages_);
        }
        next_ = at_end_ = now_;
        weights_ = poisson_weights(events_);
    }

    /// Layer l holds the states with l + 1 batches of stream work let in. Those below `first` are empty.
    void run_mini_cycle(int first, MiniCycleResult* result) {
        const int last = policy_.greed == Greed::none ? first : mini_cycles_ - 1;
        double later = std::accumulate(weights_.begin(), weights_.end(), 0.0);
        for (const double weight : weights_) {
            later -= weight;
            for (int layer = first; layer <= last; ++layer) {
                if (weight > 1e-40) {
                    at_end_[layer].add(now_[layer], weight);
                }
                if (result != nullptr && later > 0) {
                    now_[layer].add_queue_lengths(result->queue_length, later / events_ / mini_cycles_);
                }
                next_[layer].step(now_[layer], chances_);
                if (layer > first) {
                    // Greed: a disk that would fall idle starts the next batch.
                    next_[layer].row(stages_)[0] += std::exchange(next_[layer - 1].row(0)[0], 0);
                }
            }
            for (int layer = first; layer <= last; ++layer) {
                std::swap(now_[layer], next_[layer]);
            }
        }
        for (int layer = first; layer <= last; ++layer) {
            std::swap(now_[layer], at_end_[layer]);
            at_end_[layer].clear();
        }
    }

    void let_batch_in(int layer) {
        CycleStates& from = now_[layer];
        Vector discrete = from.discrete_side();
        for (int left = 0; left <= from.most_stages(); ++left) {
            const std::span<double> to = now_[layer + 1].row(left + stages_);
            std::ranges::transform(left == 0 ? discrete : from.row(left), to, to.begin(), std::plus<>());
        }
        from.clear();
    }

    Vector run_round(const Vector& start, MiniCycleResult* result) {
        Vector end(start.size());
        const auto at = [&](std::size_t age, int carried) {
            return (age * (carried_ + 1) + carried) * width_;
        };
        for (std::size_t age = 0; age < ages_; ++age) {
            for (int carried = 0; carried <= carried_; ++carried) {
                std::copy_n(&start[at(age, carried)], width_, now_[0].row(stages_ + carried).begin());
            }
            for (int cycle = 0; cycle < mini_cycles_; ++cycle) {
                run_mini_cycle(cycle, result);
                const int ahead = policy_.greed == Greed::full ? mini_cycles_ : cycle;
                for (int layer = std::min(ahead, mini_cycles_ - 2); layer >= cycle; --layer) {
                    let_batch_in(layer);
                }
            }
            CycleStates& last = now_.back();
            Vector discrete = last.discrete_side();
            for (int left = 0; left <= last.most_stages(); ++left) {
                const std::span<double> from = left == 0 ? discrete : last.row(left);
                double* to = end.data();
                if (policy_.carry_rounds == MiniCyclePolicy::carry_always) {
                    to += at(0, std::min(left, carried_));
                } else if (left > 0 && age + 1 < ages_) {
                    to += at(age + 1, std::min(left, carried_));
                }
                std::transform(from.begin(), from.end(), to, to, std::plus<>());
                if (result != nullptr && left > 0) {
                    result->overflow += std::accumulate(from.begin(), from.end(), 0.0);
                }
            }
            last.clear();
        }
        return end;
    }

    const MiniCyclePolicy& policy_;
    int mini_cycles_;
    int stages_;
    std::size_t width_;
    std::size_t ages_;
    int carried_ = 0;
    Frequency arrivals_;
    StepChances chances_;
    double events_ = 0;  ///< The mean number of steps in a mini-cycle.
    double updates_per_round_ = 0;
    Vector weights_;
    std::vector<CycleStates> now_;
    std::vector<CycleStates> next_;
    std::vector<CycleStates> at_end_;
};

}  // namespace

MiniCycleResult solve_mini_cycles(const MiniCyclePolicy& policy, int mini_cycles, const ErlangWork& work) {
    check_mini_cycles(policy, mini_cycles, work);
    return CycleChain(policy, mini_cycles, work).solve();
}

}  // namespace rondo::models
