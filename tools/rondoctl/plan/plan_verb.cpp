// SPDX-License-Identifier: GPL-2.0
// rondoctl plan.
#include <fmt/format.h>

#include <memory>
#include <nlohmann/json.hpp>

#include "common/error.hpp"
#include "common/output_file.hpp"
#include "common/text_file.hpp"
#include "predict/plan/apply.hpp"
#include "rondoctl/plan/inputs.hpp"
#include "rondoctl/plan/overview.hpp"
#include "rondoctl/plan/report.hpp"
#include "rondoctl/verbs.hpp"
#include "system/find_disk.hpp"

namespace rondo {
namespace {

struct PlanFlags {
    PlanInputs inputs;
    std::optional<std::string> apply;
    std::optional<std::filesystem::path> save_trace;
    bool details = false;
    bool list = false;
};

constexpr const char* trace_opening = "# Bytes in each period of ";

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
    std::string text = fmt::format("{}{}.\n", trace_opening, to_exact_text(round));
    for (const planning::StreamKind& kind : plans.demand().streams) {
        for (const Bytes size : kind.trace.empty() ? kind.trace : planning::sizes_per_round(kind, round)) {
            text += fmt::format("{}\n", size.whole_bytes());
        }
    }
    write_file_atomically(file, text);
}

void print_with_disk(const PlanInputs& inputs, Json report, const std::string& text, const Context& context) {
    report["typical_disk"] = inputs.typical();
    context.print(report, text + (inputs.typical() ? "To plan for your own disk, run `sudo rondoctl "
                                                     "calibrate PATH` once, and add --disk PATH.\n"
                                                   : ""));
}

void run_plan(PlanFlags flags, Context& context) {
    constexpr int not_admitted = 3;
    System system(context.root);
    PlanInputs& inputs = flags.inputs;
    if (flags.list) {
        const auto [report, text] = list_of_names();
        context.print(report, text);
        return;
    }
    if (flags.save_trace && inputs.media.empty()) {
        throw BadInput(
            "--save-trace writes the sizes of a film to a new file: use it as in --media film.mkv "
            "--save-trace film.trace");
    }
    if (!inputs.names_streams() && !flags.apply) {
        const auto [report, text] = plan_overview(inputs, inputs.load_disk(system));
        print_with_disk(inputs, report, text, context);
        return;
    }
    const auto disk = flags.apply ? std::optional(find_only_disk(system, *flags.apply)) : std::nullopt;
    inputs.disk = inputs.disk ? inputs.disk : flags.apply;
    const Profile profile = inputs.load_disk(system);
    const planning::PlanTable plans(profile, inputs.load_demand());
    const planning::Plan& plan = plans.base();
    auto [report, text] = plan_report(plans, inputs.disk_text(profile), flags.details);
    if (flags.save_trace) {
        std::vector<std::filesystem::path> read = plans.demand().files;
        read.insert(read.end(), inputs.media.begin(), inputs.media.end());
        require_replaceable("--save-trace", *flags.save_trace, {"a saved trace", {trace_opening}}, read);
        save_trace(plans, *flags.save_trace);
    }
    report["applied"] = nullptr;
    std::vector<std::string> notes;
    if (disk && plan.met) {
        enable_rondo({*disk}, planning::plan_settings(plans.profile(), plans.demand(), plan),
                     planning::queue_needs(plan));
        report["applied"] = disk->name();
        text += fmt::format("\nApplied to {}.\n", disk->name());
        notes = notes_on_applying(*disk, plans);
    } else if (disk) {
        text += "Nothing was applied.\n";
    }
    for (const std::string& key : plans.demand().left_out) {
        notes.push_back(fmt::format("the workload's {} is left out, as only `simulate` takes it", key));
    }
    if (plans.profile().actuators > 1) {
        notes.emplace_back("this is for one actuator, since all the files may lie in its part of the disk");
    }
    report["notes"] = notes;
    for (const std::string& note : notes) {
        text += fmt::format("note: {}\n", note);
    }
    context.status = plan.met ? 0 : not_admitted;
    print_with_disk(inputs, report, text, context);
}

}  // namespace

void add_plan(Command& program) {
    auto flags = std::make_shared<PlanFlags>();
    Command verb = program.verb(
        "plan", "Say how many films or cameras a disk can carry",
        "rondoctl plan 4k\n"
        "rondoctl plan hd=3 camera=8\n"
        "rondoctl plan --profile hdd-5400 --rate 25Mbit/s --streams 4 --arrivals 10/s --response 150ms");
    flags->inputs.declare(verb);
    verb.toggle("--list", flags->list, "List the streams, disks and workloads that have names");
    verb.toggle("--details", flags->details,
                "Also show how the disk's time is shared, and the terms to reserve with");
    verb.option("--apply", flags->apply, "Enable Rondo with the plan on this disk, all or nothing");
    verb.option("--save-trace", flags->save_trace, "Write the media files' sizes, for a workload's `trace`");
    verb.action([flags](Context& context) { run_plan(*flags, context); });
}

}  // namespace rondo
