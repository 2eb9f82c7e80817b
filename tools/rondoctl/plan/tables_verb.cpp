// SPDX-License-Identifier: GPL-2.0
// rondoctl tables.
#include <fmt/format.h>

#include <memory>
#include <nlohmann/json.hpp>

#include "common/output_file.hpp"
#include "common/table.hpp"
#include "common/text_file.hpp"
#include "rondoctl/plan/inputs.hpp"
#include "rondoctl/verbs.hpp"

namespace rondo {
namespace {

struct TablesFlags {
    PlanInputs inputs;
    std::optional<std::filesystem::path> output;
};

void run_tables(const TablesFlags& flags, const Context& context) {
    System system(context.root);
    planning::PlanTable plans(flags.inputs.load_disk(system), flags.inputs.load_demand());
    const planning::Shape& shape = plans.base().shape;
    Json report{{"source", "model"}, {"round_s", shape.round.seconds()}, {"mini_cycles", shape.mini_cycles}};
    report["typical_disk"] = flags.inputs.typical();
    std::string text = flags.inputs.typical()
                           ? fmt::format("For {}, by a model:\n", flags.inputs.disk_text(plans.profile()))
                           : "";
    const std::vector<planning::Lookup> lookups = planning::lookup_tables(plans);
    for (const planning::Lookup& lookup : flags.output ? lookups : std::vector<planning::Lookup>()) {
        require_replaceable("--output", *flags.output / (lookup.name + ".csv"),
                            {"such a table", {Table(lookup.columns).csv()}}, plans.demand().files);
    }
    for (const planning::Lookup& lookup : lookups) {
        Table table(lookup.columns);
        Json& rows = report[lookup.name] = Json::array();
        for (const std::vector<double>& row : lookup.rows) {
            Table::Row cells;
            Json& object = rows.emplace_back();
            for (std::size_t i = 0; i < row.size(); ++i) {
                cells.push_back(fmt::format("{:.5g}", row[i]));
                object[lookup.columns[i]] =
                    lookup.columns[i].ends_with("_s") ? Json(row[i]) : Json(std::lround(row[i]));
            }
            table.add(cells);
        }
        if (flags.output) {
            std::error_code ignored;
            std::filesystem::create_directories(*flags.output, ignored);
            const auto file = *flags.output / (lookup.name + ".csv");
            write_file_atomically(file, table.csv());
            text += printable(file.string()) + "\n";
        } else {
            text += fmt::format("{}{}\n{}", text.empty() ? "" : "\n", lookup.name, table.text());
        }
    }
    context.print(report, text);
}

}  // namespace

void add_tables(Command& program) {
    auto flags = std::make_shared<TablesFlags>();
    Command verb = program.verb("tables", "Tabulate periods, stream limits and partitions against the load",
                                "rondoctl tables --profile hdd-8tb --workload library");
    flags->inputs.declare(verb);
    verb.option("-o,--output", flags->output, "A directory, to get a CSV file for each table");
    verb.action([flags](Context& context) { run_tables(*flags, context); });
}

}  // namespace rondo
