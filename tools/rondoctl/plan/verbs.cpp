// SPDX-License-Identifier: GPL-2.0
// rondoctl plan and tables.
#include "rondoctl/verbs.hpp"

#include <fmt/format.h>

#include <memory>
#include <nlohmann/json.hpp>

#include "common/error.hpp"
#include "common/table.hpp"
#include "common/text_file.hpp"
#include "predict/plan/apply.hpp"
#include "rondoctl/plan/inputs.hpp"
#include "rondoctl/plan/report.hpp"
#include "system/find_disk.hpp"

namespace rondo {
namespace {

struct PlanFlags {
    PlanInputs inputs;
    std::optional<std::string> apply;
    std::optional<std::filesystem::path> save_trace;
};

struct TablesFlags {
    PlanInputs inputs;
    std::optional<std::filesystem::path> output;
};

std::vector<std::string> notes_on_applying(const Disk& disk, const planning::PlanTable& plans) {
    std::vector<std::string> notes;
    const Bytes size = bytes(512) * parse_number(disk.system().read(disk.directory() / "size").value_or("0"));
    if (std::abs(size / plans.profile().capacity - 1) > 0.02 && plans.demand().controller.disks == 1) {
        notes.push_back(fmt::format("{} holds {} and the profile's disk {}: see that it is the right profile",
                                    disk.name(), to_text(size), to_text(plans.profile().capacity)));
    }
    if (const Room room = room_on(disk); room.taken > room.budget) {
        notes.push_back(fmt::format(
            "{} has more reserved than this plan admits: its promise holds once enough have ended",
            disk.name()));
    }
    return notes;
}

void save_trace(const planning::PlanTable& plans, const std::filesystem::path& file) {
    const Duration round = plans.base().shape.round;
    std::string text = fmt::format("# Bytes in each period of {}.\n", to_exact_text(round));
    for (const planning::StreamKind& kind : plans.demand().streams) {
        for (const Bytes size : kind.trace.empty() ? kind.trace : planning::sizes_per_round(kind, round)) {
            text += fmt::format("{}\n", size.whole_bytes());
        }
    }
    write_file_atomically(file, text);
}

void run_plan(PlanFlags flags, Context& context) {
    constexpr int not_admitted = 3;
    System system(context.root);
    if (flags.save_trace && flags.inputs.media.empty()) {
        throw BadInput("--save-trace saves the sizes of a media file: give one with --media");
    }
    const auto disk = flags.apply ? std::optional(find_only_disk(system, *flags.apply)) : std::nullopt;
    flags.inputs.disk = flags.inputs.disk ? flags.inputs.disk : flags.apply;
    const planning::PlanTable plans = flags.inputs.load(system);
    const planning::Plan& plan = plans.base();
    auto [report, text] = plan_report(plans);
    if (flags.save_trace) {
        save_trace(plans, *flags.save_trace);
    }
    report["applied"] = nullptr;
    report["notes"] = Json::array();
    if (disk && plan.met) {
        enable_rondo({*disk}, planning::plan_settings(plans.profile(), plans.demand(), plan),
                     planning::queue_needs(plan));
        report["applied"] = disk->name();
        text += fmt::format("\nApplied to {}.\n", disk->name());
        for (const std::string& note : notes_on_applying(*disk, plans)) {
            report["notes"].push_back(note);
            text += fmt::format("note: {}\n", note);
        }
    } else if (disk) {
        text += "Nothing was applied.\n";
    }
    context.status = plan.met ? 0 : not_admitted;
    context.print(report, text);
}

void run_tables(const TablesFlags& flags, const Context& context) {
    System system(context.root);
    planning::PlanTable plans = flags.inputs.load(system);
    const planning::Shape& shape = plans.base().shape;
    Json report{{"source", "model"}, {"round_s", shape.round.seconds()}, {"mini_cycles", shape.mini_cycles}};
    std::string text;
    for (const planning::Lookup& lookup : planning::lookup_tables(plans)) {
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

void add_plan(Command& program) {
    auto flags = std::make_shared<PlanFlags>();
    Command verb =
        program.verb("plan", "Say how many streams a disk can carry, and set it up for them",
                     "rondoctl plan --profile media.toml --rate 25Mbit/s --arrivals 10/s --response 100ms");
    flags->inputs.declare(verb);
    verb.option("--apply", flags->apply, "Enable Rondo with the plan on this disk, all or nothing");
    verb.option("--save-trace", flags->save_trace, "Write the media files' sizes, for a workload's `trace`");
    verb.action([flags](Context& context) { run_plan(*flags, context); });
}

void add_tables(Command& program) {
    auto flags = std::make_shared<TablesFlags>();
    Command verb =
        program.verb("tables", "Tabulate periods, stream limits and partitions against the load",
                     "rondoctl tables --profile media.toml --workload tables/workloads/library.toml");
    flags->inputs.declare(verb);
    verb.option("-o,--output", flags->output, "A directory, to get a CSV file for each table");
    verb.action([flags](Context& context) { run_tables(*flags, context); });
}

}  // namespace rondo
