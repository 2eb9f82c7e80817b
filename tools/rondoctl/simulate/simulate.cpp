// SPDX-License-Identifier: GPL-2.0
// rondoctl simulate.
#include "predict/sim/simulate.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <ostream>

#include "formats/shipped/shipped.hpp"
#include "rondoctl/setting_flag.hpp"
#include "rondoctl/simulate/goal.hpp"
#include "rondoctl/simulate/recorder.hpp"
#include "rondoctl/simulate/results.hpp"
#include "rondoctl/verbs.hpp"

namespace rondo {
namespace {

struct SimulateFlags {
    sim::Scenario scenario;
    std::optional<std::filesystem::path> workload;
    std::optional<std::filesystem::path> profile;
    std::optional<std::filesystem::path> record;
    std::optional<Duration> duration;
    std::optional<Duration> warm_up;
    std::optional<Bytes> largest_request;
    std::vector<std::string> policies;
    std::vector<Setting> settings;
    bool csv = false;
};

sim::Scenario scenario_from(const SimulateFlags& flags, std::vector<std::string>& left_out) {
    sim::Scenario scenario = flags.scenario;
    if (!flags.workload && !scenario.replay) {
        throw BadInput(
            "there is nothing to simulate: name a workload such as library, or a trace with --replay");
    }
    if (flags.duration && *flags.duration < milliseconds(1)) {
        throw BadInput("--duration is too short: give 1ms or more");
    }
    scenario.disk = flags.profile ? load_profile(*flags.profile) : default_profile();
    scenario.largest_request =
        flags.largest_request.value_or(std::min(scenario.disk.whole_request(), mebibytes(1024)));
    if (scenario.largest_request < kibibytes(4) || scenario.largest_request > mebibytes(1024)) {
        throw BadInput("--max-request is out of range: give 4KiB to 1GiB");
    }
    if (flags.workload) {
        const TomlValue file = read_file_or_shipped(Shelf::workloads, *flags.workload);
        scenario.workload = read_workload(file, flags.workload->parent_path(), planning_keys());
        if (scenario.workload.name.empty()) {
            scenario.workload.name = flags.workload->stem();
        }
        left_out = apply_goal(file, scenario.workload, scenario.seed);
    } else {
        scenario.workload.name = scenario.replay->filename();
    }
    scenario.workload.duration = flags.duration.value_or(scenario.workload.duration);
    scenario.warm_up = flags.warm_up.value_or(scenario.replay ? Duration() : seconds(5));
    return scenario;
}

/// All are checked before any runs.
std::vector<std::pair<std::string, sim::Policy>> policies_from(const SimulateFlags& flags,
                                                               const Workload& workload) {
    std::vector<std::string> names = flags.policies;
    if (names.empty()) {
        const sim::Policy policy = sim::policy_for(workload, flags.settings);
        names = {sim::name_of(policy)};
    } else if (names.size() == 1 && lower_case(names.front()) == "all") {
        names = sim::policy_names();
    }
    std::vector<std::pair<std::string, sim::Policy>> policies;
    for (const std::string& name : names) {
        std::vector<Setting> settings = flags.settings;
        std::ranges::copy(sim::parse_policy(name), std::back_inserter(settings));
        policies.emplace_back(lower_case(name), sim::policy_for(workload, settings));
    }
    return policies;
}

void run_simulate(const SimulateFlags& flags, const Context& context) {
    std::vector<std::string> left_out;
    const sim::Scenario scenario = scenario_from(flags, left_out);
    std::vector<PolicyResult> runs;
    Json results = Json::array();
    std::optional<SimulationRecorder> recorder;
    for (const auto& [name, policy] : policies_from(flags, scenario.workload)) {
        const auto engine = sim::prepare(scenario, policy);
        if (flags.record && !recorder) {
            recorder.emplace(*flags.record, scenario, name);
        }
        runs.push_back({name, recorder ? recorder->run(*engine, name) : engine->run()});
        results.push_back(result_json(runs.back()));
    }
    if (recorder) {
        recorder->finish();
    }
    const std::string heading =
        fmt::format("{} on {}: {} simulated, seed {}, with 95% confidence intervals\n\n",
                    printable(scenario.workload.name),
                    scenario.disk.name.empty() ? "the disk" : printable(scenario.disk.name),
                    to_text(runs.front().result.measured), scenario.seed);
    const std::string note =
        left_out.empty() ? ""
                         : fmt::format("note: only `plan` allows for these, so they were left out: {}\n",
                                       fmt::join(left_out, ", "));
    if (flags.csv || context.json) {
        context.err << note;
    }
    context.print({{"source", "simulator"},
                   {"workload", scenario.workload.name},
                   {"disk", scenario.disk.name},
                   {"seed", scenario.seed},
                   {"left_out", left_out},
                   {"results", results}},
                  flags.csv ? group_table(runs).csv() : heading + comparison_table(runs).text() + note);
}

void add_assumption_flags(Command& verb, sim::Scenario& scenario) {
    const auto count_into = [](unsigned& target, unsigned most) {
        return [&target, most](const std::string& text) {
            target = static_cast<unsigned>(parse_count(text, 1, most));
        };
    };
    verb.choice("--rotation", scenario.physics.rotation, {"angle", "uniform", "mean", "none"},
                "How rotational delay arises")
        .shows_default("angle");
    verb.choice("--transfer", scenario.physics.transfer, {"zoned", "exponential"}, "How transfer time arises")
        .shows_default("zoned");
    verb.custom("--buffer", "N", count_into(scenario.buffer, sim::largest_buffer),
                "Refuse a Poisson arrival that finds this many outstanding");
    verb.custom("--tags", "N", count_into(scenario.host.tags, 2048), "The queue's nr_requests")
        .shows_default(std::to_string(scenario.host.tags));
    verb.toggle("--known-deadlines", scenario.host.known_deadlines,
                "Tell Rondo each deadline; it infers them otherwise");
}

}  // namespace

void add_simulate(Command& program) {
    auto flags = std::make_shared<SimulateFlags>();
    Command verb = program.verb("simulate", "Try policies on a simulated disk",
                                "rondoctl simulate library --policy adaptive,c-scan,edf");
    verb.option("workload", flags->workload, "A TOML file, or a name from `rondoctl plan --list`");
    verb.option("--replay", flags->scenario.replay,
                "A trace of fio's, blktrace's or blkparse's, alone or beside the workload");
    verb.option("--profile", flags->profile,
                "The disk, by file or name; an 8 TB 7200 rpm drive if not given");
    const auto read_policies = [&policies = flags->policies](const std::string& text) {
        for (const std::string_view name : split(text, ',')) {
            policies.emplace_back(trimmed(name));
        }
    };
    verb.custom(
            "--policy", "NAME,...", read_policies,
            fmt::format("all, or of {}; NAME:SETTING=VALUE tunes one", fmt::join(sim::policy_names(), ", ")))
        .repeatable();
    add_set_flag(verb, flags->settings);
    verb.custom(
        "--round", "TIME",
        [&settings = flags->settings](const std::string& text) {
            settings.push_back({"round_us", to_exact_text(parse_duration(text))});
        },
        "In place of the workload's");
    verb.option("--duration", flags->duration, "In place of the workload's");
    verb.option("--warm-up", flags->warm_up, "Simulated first, and not measured; none with --replay")
        .shows_default("5s");
    verb.option("--seed", flags->scenario.seed, "The same seed gives the same figures").shows_default("1");
    add_assumption_flags(verb, flags->scenario);
    verb.option("--max-request", flags->largest_request,
                "Split larger requests; as the profile says if not given");
    verb.option("--record", flags->record, "Also write a recording, for `rondoctl report`");
    verb.toggle("--csv", flags->csv, "Print CSV, a row for each policy and entry of the workload");
    verb.action([flags](Context& context) { run_simulate(*flags, context); });
}

}  // namespace rondo
