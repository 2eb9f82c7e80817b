// SPDX-License-Identifier: GPL-2.0
// rondo-findings DIRECTORY [EXPERIMENT]: runs the papers' experiments, prints their figures and draws them.
#include <fmt/format.h>

#include <iostream>

#include "common/table.hpp"
#include "common/text.hpp"
#include "common/text_file.hpp"
#include "findings/findings.hpp"

namespace rondo::findings {
namespace {

/// A row for each series; all have the same x values.
Table table_of(const Chart& chart) {
    Table::Row header{chart.x.label};
    for (const ChartPoint& point : chart.series.front().points) {
        header.push_back(fmt::format("{:g}", point.x));
    }
    Table table(header);
    for (const ChartSeries& series : chart.series) {
        Table::Row row{series.name};
        for (const ChartPoint& point : series.points) {
            row.push_back(fmt::format("{:.3g}", point.y));
        }
        table.add(row);
    }
    return table;
}

void reproduce(const std::filesystem::path& directory, const char* only) {
    std::vector<Experiment*> experiments{mini_cycles, cost_against_load, loss_against_block_size, rewards};
    if (only != nullptr) {
        experiments = {experiments[parse_choice(only, {"mini-cycles", "cost", "block-size", "reward"})]};
    }
    std::filesystem::create_directories(directory);
    for (Experiment* experiment : experiments) {
        for (const auto& [name, chart] : experiment(1)) {
            const Table table = table_of(chart);
            write_file_atomically(directory / (name + ".svg"), chart_svg(chart));
            write_file_atomically(directory / (name + ".csv"), table.csv());
            std::cout << chart.title << ": " << chart.y.label << '\n' << table.text() << std::endl;
        }
    }
}

}  // namespace
}  // namespace rondo::findings

int main(int argc, char** argv) {
    if (argc < 2 || argc > 3 || argv[1][0] == '-') {
        std::cerr << "usage: rondo-findings DIRECTORY [mini-cycles|cost|block-size|reward]\n";
        return 2;
    }
    try {
        rondo::findings::reproduce(argv[1], argv[2]);
        return 0;
    } catch (const std::exception& error) {
        std::cerr << "rondo-findings: " << error.what() << '\n';
        return 1;
    }
}
