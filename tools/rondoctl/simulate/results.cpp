// SPDX-License-Identifier: GPL-2.0
// Lays out the figures of simulations.
#include "rondoctl/simulate/results.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

namespace rondo {
namespace {

/// `scale` converts to the column's unit. The value has three significant digits, and its margin as many
/// decimals.
std::string with_margin(sim::Estimate estimate, double scale) {
    const double size = std::max(estimate.value, estimate.margin) * scale;
    const int decimals = size > 0 ? std::clamp(2 - static_cast<int>(std::floor(std::log10(size))), 0, 4) : 0;
    return fmt::format("{:.{}f} \u00b1 {:.{}f}", estimate.value * scale, decimals, estimate.margin * scale,
                       decimals);
}

struct ResultColumn {
    const char* heading;
    bool shown;
    std::string cell;
};

std::vector<ResultColumn> result_columns(const sim::Result& result) {
    const auto& [continuous, discrete, bulk] = result.classes;
    const std::uint64_t dropped = continuous.dropped;
    const std::uint64_t refused = continuous.refused + discrete.refused + bulk.refused;
    return {
        {"late %", continuous.requests > 0, with_margin(continuous.late_share, 100)},
        {"cost per 1000", continuous.cost_per_request.value > continuous.late_share.value,
         with_margin(continuous.cost_per_request, 1000)},
        {"discrete mean ms", discrete.requests > 0, with_margin(discrete.mean_s, 1000)},
        {"discrete p99 ms", discrete.requests > 0, with_margin(discrete.p99_s, 1000)},
        {"bulk MiB/s", bulk.requests > 0, with_margin(bulk.per_second, 1 / mebibytes(1).bytes())},
        {"dropped", dropped > 0, std::to_string(dropped)},
        {"refused", refused > 0, std::to_string(refused)},
        {"busy %", true, fmt::format("{:.0f}", result.busy * 100)},
    };
}

void put_estimate(Json& object, const std::string& name, const std::string& unit, sim::Estimate estimate) {
    object[name + unit] = estimate.value;
    object[name + "_margin" + unit] = estimate.margin;
}

Json figures_json(const sim::Figures& figures) {
    Json object{{"requests", figures.requests},
                {"late", figures.late},
                {"dropped", figures.dropped},
                {"refused", figures.refused}};
    put_estimate(object, "late_share", "", figures.late_share);
    put_estimate(object, "cost_per_request", "", figures.cost_per_request);
    put_estimate(object, "mean", "_s", figures.mean_s);
    object["p50_s"] = figures.p50_s;
    put_estimate(object, "p99", "_s", figures.p99_s);
    object["max_s"] = figures.max_s;
    put_estimate(object, "rate", "_bytes_per_s", figures.per_second);
    return object;
}

}  // namespace

Table comparison_table(const std::vector<PolicyResult>& runs) {
    std::vector<std::vector<ResultColumn>> cells;
    std::vector<Table::Row> rows;
    for (const PolicyResult& run : runs) {
        cells.push_back(result_columns(run.result));
        rows.push_back({run.policy});
    }
    Table::Row header{"policy"};
    for (std::size_t column = 0; column < cells.front().size(); ++column) {
        if (std::ranges::any_of(cells, [&](const auto& row) { return row[column].shown; })) {
            header.emplace_back(cells.front()[column].heading);
            for (std::size_t row = 0; row < rows.size(); ++row) {
                rows[row].push_back(cells[row][column].cell);
            }
        }
    }
    Table table(header);
    for (const Table::Row& row : rows) {
        table.add(row);
    }
    return table;
}

Table group_table(const std::vector<PolicyResult>& runs) {
    Table::Row header{"policy", "group"};
    const Json keys = figures_json({});
    for (const auto& item : keys.items()) {
        header.push_back(item.key());
    }
    Table table(header);
    for (const PolicyResult& run : runs) {
        for (const sim::GroupResult& group : run.result.groups) {
            Table::Row row{run.policy, group.name};
            for (const Json& value : figures_json(group.figures)) {
                row.push_back(value.dump());
            }
            table.add(row);
        }
    }
    return table;
}

Json result_json(const PolicyResult& run) {
    const sim::Result& result = run.result;
    Json object{{"policy", run.policy},
                {"measured_s", result.measured.seconds()},
                {"simulated_requests", result.simulated_requests},
                {"busy", result.busy}};
    put_estimate(object, "overflow", "", result.overflow);
    object["continuous"] = figures_json(result.classes[RONDO_CONTINUOUS]);
    object["discrete"] = figures_json(result.classes[RONDO_DISCRETE]);
    object["bulk"] = figures_json(result.classes[RONDO_BULK]);
    for (const sim::GroupResult& group : result.groups) {
        object["groups"][group.name] = figures_json(group.figures);
    }
    return object;
}

}  // namespace rondo
