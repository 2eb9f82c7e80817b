// SPDX-License-Identifier: GPL-2.0
// Walks the planner over grids of arrival rates and periods.
#include "predict/plan/lookup.hpp"

#include "calibrate/calibrate.hpp"

namespace rondo::planning {
namespace {

constexpr int last_row = 60;

double to_the_millisecond(Duration time) {
    return std::round(time / milliseconds(1)) / 1000;
}

Lookup discrete_table(PlanTable& plans) {
    Lookup table{
        "discrete", {"arrivals_per_s", "discrete_period_s", "continuous_period_s", "max_streams"}, {}};
    for (int row = 0; row <= last_row && plans.row(row).discrete_fits; ++row) {
        const Plan& plan = plans.row(row);
        table.rows.push_back({row_arrivals(row).per_second(), to_the_millisecond(plan.discrete),
                              to_the_millisecond(plan.continuous), 1.0 * plan.fit.streams});
    }
    return table;
}

Lookup streams_table(const RoundModel& model, Duration round) {
    constexpr int steps = 20;
    Lookup table{"streams", {"continuous_period_s", "chernoff", "exact", "max_streams"}, {}};
    for (int step = 1; step <= steps; ++step) {
        const Duration period = round * step / steps;
        table.rows.push_back(
            {period.seconds(), 1.0 * model.papers_limit(period, models::TailMethod::chernoff),
             1.0 * model.papers_limit(period, models::TailMethod::exact), 1.0 * model.fit(period).streams});
    }
    return table;
}

Lookup partition_table(const RoundModel& model, const Rewards& given, Duration round) {
    Lookup table{"partition",
                 {"streams_per_s", "large_per_s", "small_per_s", "streams", "large", "small", "reward_per_s"},
                 {}};
    for (const double stream_factor : {0.2, 0.5, 1.0, 2.0, 4.0}) {
        for (const double object_factor : {0.25, 0.5, 1.0, 2.0, 3.0, 4.0, 5.0}) {
            Rewards rewards = given;
            std::vector<double> row;
            for (RewardClass& objects : rewards.classes) {
                objects.arrivals = objects.arrivals * (row.empty() ? stream_factor : object_factor);
                row.push_back(objects.arrivals.per_second());
            }
            const PartitionPlan partition = best_partition(model, rewards, round);
            row.insert(row.end(), partition.slots.begin(), partition.slots.end());
            row.push_back(partition.reward);
            table.rows.push_back(row);
        }
    }
    return table;
}

}  // namespace

Frequency row_arrivals(int row) {
    static constexpr std::array steps{1.0, 1.25, 1.6, 2.0, 2.5, 3.2, 4.0, 5.0, 6.3, 8.0};
    const int decade = row / 10;
    return per_second(steps.at(row % 10) * std::pow(10.0, decade));
}

int row_for(Frequency arrivals) {
    int row = 0;
    while (row < last_row && row_arrivals(row) < arrivals) {
        ++row;
    }
    return row;
}

PlanTable::PlanTable(const Profile& profile, Demand demand)
    : profile_(with_sweeps(profile)), demand_(std::move(demand)), base_(make_plan(profile_, demand_)) {}

const Plan& PlanTable::row(int index) {
    if (!rows_.contains(index)) {
        rows_[index] = plan_with(profile_, demand_.with_arrivals(row_arrivals(index)), base_.shape);
    }
    return rows_[index];
}

std::vector<Lookup> lookup_tables(PlanTable& plans) {
    const Shape& shape = plans.base().shape;
    const RoundModel model(plans.profile(), plans.demand(), shape.round, shape.mini_cycles);
    if (const auto& rewards = plans.demand().rewards) {
        return {streams_table(model, shape.round), partition_table(model, *rewards, shape.round)};
    }
    return {discrete_table(plans), streams_table(model, shape.round)};
}

}  // namespace rondo::planning
