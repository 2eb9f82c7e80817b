// SPDX-License-Identifier: GPL-2.0
// The Erlang fit and the search over mini-cycles.
#include "predict/models/mini_cycle_choice.hpp"

#include <algorithm>
#include <cmath>

#include "predict/models/refusal.hpp"

namespace rondo::models {

ErlangWork fit_erlang(Duration mean, Duration deviation, int most_stages) {
    require_positive("the mean time of a sweep", mean.seconds());
    require_not_negative("the deviation of a sweep's time", deviation.seconds());
    require_between("the most stages", most_stages, 1, 1e6);
    const double stages = std::clamp(std::round(std::pow(mean / deviation, 2)), 1.0, 1.0 * most_stages);
    return {static_cast<int>(stages), stages / mean};
}

ErlangWork mini_cycle_work(const DiskTiming& disk, const StreamMix& mix, int mini_cycles, int most_stages) {
    const TimeSum whole = sweep_time(disk, mix);
    double streams = 0;
    for (const Streams& group : mix) {
        streams += group.count;
    }
    require(streams > 0, "there are no streams to cut into mini-cycles: give at least one");
    require_between("the number of mini-cycles", mini_cycles, 1, streams);
    const Duration without_seeks = whole.mean() - sweep_seek(disk.seek, streams);
    return fit_erlang(without_seeks / mini_cycles + sweep_seek(disk.seek, streams / mini_cycles),
                      whole.deviation() / std::sqrt(mini_cycles), most_stages);
}

MiniCycleChoice best_mini_cycles(const DiskTiming& disk, const StreamMix& mix, const MiniCyclePolicy& policy,
                                 const std::vector<int>& candidates, double overflow_limit, int most_stages) {
    require_probability("the overflow limit", overflow_limit);
    require_positive("the round", policy.round.seconds());
    require_between("the number of candidates", static_cast<double>(candidates.size()), 1, 64);
    MiniCycleChoice choice;
    for (const int count : candidates) {
        const ErlangWork work =
            mini_cycle_work(disk, mix, count, std::max(most_stages / std::max(count, 1), 1));
        if (count * (work.stages / work.stage_rate) >= policy.round) {
            continue;
        }
        choice.trials.push_back({count, work, solve_mini_cycles(policy, count, work)});
        const MiniCycleResult& result = choice.trials.back().result;
        if (result.overflow <= overflow_limit &&
            (!choice.best || result.response < choice.best->result.response)) {
            choice.best = choice.trials.back();
        }
    }
    return choice;
}

}  // namespace rondo::models
