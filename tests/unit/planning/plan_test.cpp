// SPDX-License-Identifier: GPL-2.0
// `plan` and `tables` from the command line: promises against the simulator, advice, and the kernel's limit.
#include "planning/support.hpp"
#include "predict/plan/apply.hpp"
#include "sim/paced.hpp"
#include "support/run_rondoctl.hpp"

namespace rondo::test {
namespace {

using Words = std::vector<std::string>;

Outcome plan_outcome(Words flags, const std::string& disk = "hdd-8tb") {
    flags.insert(flags.begin(), {"plan", "--json", "--profile", shipped("disks/" + disk + ".toml")});
    return rondoctl(flags);
}

int limit_with(Words flags) {
    flags.insert(flags.end(), {"--rate", "1MiB/s"});
    return plan_outcome(flags).json().at("max_streams");
}

sim::Result simulated(const std::string& disk, const Json& plan, unsigned streams, bool reserved = false) {
    sim::Scenario scenario = sim::with_a_copy(
        sim::beside_small_reads(shipped_disk(disk), sim::paced_streams(streams, 1), 10, seconds(120)));
    scenario.host.tags = plan["nr_requests"];
    std::vector<Setting> settings;
    for (const auto& setting : plan["settings"].items()) {
        settings.push_back({setting.key(), setting.value()});
    }
    return reserved ? sim::simulate_reserved(scenario, settings) : sim::simulate(scenario, settings);
}

TEST(Plan, ItsLimitHoldsInTheSimulatorAndAQuarterMoreDoesNot) {
    for (const std::string& disk : emulated_disks) {
        const Json plan = plan_outcome({"--rate", "1MiB/s", "--arrivals", "10/s"}, disk).json();
        const unsigned limit = plan["max_streams"];
        EXPECT_LE(simulated(disk, plan, limit).classes[RONDO_CONTINUOUS].late_share.value, 0.01) << disk;
        // A plan allows for all streams lying under one actuator.
        const unsigned too_many = limit * 5 / 4 * shipped_disk(disk).actuators;
        EXPECT_GT(simulated(disk, plan, too_many).classes[RONDO_CONTINUOUS].late_share.value, 0.01) << disk;
    }
}

TEST(Plan, ItsResponseTimeHoldsInTheSimulator) {
    for (const std::string& disk : emulated_disks) {
        for (const auto& [policy, response] : {std::pair("adaptive", "150ms"), std::pair("cycle", "400ms")}) {
            SCOPED_TRACE(disk + " " + policy);
            const Json plan =
                plan_outcome({"--rate", "1MiB/s", "--arrivals", "10/s", "--round", "1s", "--policy", policy,
                              "--response", response, "--percentile", "99%"},
                             disk)
                    .json();
            ASSERT_GT(plan["max_streams"], 10);
            for (const bool reserved : {false, true}) {
                SCOPED_TRACE(reserved ? "reserved" : "in the RT class");
                const sim::Result result = simulated(disk, plan, plan["max_streams"], reserved);
                EXPECT_LE(result.classes[RONDO_CONTINUOUS].late_share.value, 0.01);
                EXPECT_LE(result.classes[RONDO_DISCRETE].p99_s.value, parse_duration(response).seconds());
            }
        }
    }
}

TEST(Plan, EachFurtherDemandCostsStreamsAndEachHelpGainsSome) {
    const int plain = limit_with({});
    for (const Words& flags : std::vector<Words>{{"--arrivals", "20/s"},
                                                 {"--late", "1e-6"},
                                                 {"--variation", "60%"},
                                                 {"--flushes", "4/s"},
                                                 {"--zone", "slowest"},
                                                 {"--round", "500ms"}}) {
        EXPECT_LT(limit_with(flags), plain) << flags[0];
    }
    EXPECT_GT(limit_with({"--bulk", "none"}), plain);
    EXPECT_GT(limit_with({"--disks", "4", "--round", "2s"}), limit_with({"--round", "2s"}));
    EXPECT_LT(limit_with({"--flushes", "4/s", "--bulk", "writes"}), limit_with({"--flushes", "4/s"}));
    EXPECT_LT(limit_with({"--arrivals", "10/s", "--response", "100ms"}), limit_with({"--arrivals", "10/s"}));
    const Words cached{"--arrivals", "100/s", "--cache-hits", "90%"};
    EXPECT_GT(limit_with(cached), limit_with({"--arrivals", "100/s"}));
    EXPECT_LT(limit_with({"--arrivals", "100/s", "--cache-hits", "90%", "--staging", "100%"}),
              limit_with(cached));
}

TEST(Plan, TheKernelAdmitsTheLimitAndNotOneMore) {
    const Profile profile = with_sweeps(shipped_disk("hdd-8tb"));
    for (const double rate : {16e3, 1e6, 3.1e6, 40e6, 400e6}) {
        planning::Demand demand;
        demand.streams = {{.name = "", .rate = bytes_per_second(rate)}};
        demand.round = seconds(2);
        const planning::Plan plan = planning::make_plan(profile, demand);
        ReservingKernel kernel;
        const Disk disk = kernel.add_disk("sda");
        enable_rondo({disk}, planning::plan_settings(profile, demand, plan), planning::queue_needs(plan));
        const auto admits = [&](int streams) {
            Reservation terms = stream_of(1, rate * streams / (1 << 20));
            terms.streams = streams;
            return book(disk, terms);
        };
        EXPECT_TRUE(plan.fit.streams == 0 || admits(plan.fit.streams)) << rate;
        EXPECT_FALSE(admits(plan.fit.streams + 1)) << rate;
        EXPECT_GE(kibibytes(1) * static_cast<double>(disk.number("read_ahead_kb")), plan.streams[0].block);
    }
}

TEST(Plan, AFailedApplyLeavesTheDiskAsItWas) {
    ReservingKernel kernel;
    const Disk disk = kernel.add_disk("sda");
    kernel.refused.insert("sda rescue=1");
    EXPECT_NE(refusal([&] {
                  enable_rondo({disk}, {{"round_us", "2000000"}, {"rescue", "1"}}, {1024, 8192});
              }),
              "accepted");
    EXPECT_EQ(disk.scheduler(), "mq-deadline");
    EXPECT_EQ(disk.number("read_ahead_kb"), 128U);
}

TEST(Plan, SaysWhatBinds) {
    const auto binds = [](const Words& flags) { return plan_outcome(flags).json()["binds"]["code"]; };
    EXPECT_EQ(binds({"--rate", "320kbit/s"}), "seeks");
    EXPECT_EQ(binds({"--rate", "50Mbit/s"}), "transfer");
    EXPECT_EQ(binds({"--rate", "1MB/s", "--arrivals", "5000/s"}), "discrete");
    EXPECT_EQ(binds({"--rate", "1MB/s", "--flushes", "30/s"}), "flushes");
    EXPECT_EQ(binds({"--rate", "20MB/s", "--variation", "100%", "--late", "0.1%"}), "variation");
}

TEST(Plan, ItsRemediesWorkAsPrinted) {
    std::map<std::string, std::string> goal{
        {"rate", "1MiB/s"}, {"streams", "60"}, {"round", "1s"}, {"arrivals", "12/s"}, {"response", "100ms"}};
    const auto attempt = [](const std::map<std::string, std::string>& terms) {
        Words flags;
        for (const auto& [name, value] : terms) {
            flags.insert(flags.end(), {"--" + name, value});
        }
        return plan_outcome(flags);
    };
    const Outcome refused = attempt(goal);
    ASSERT_EQ(refused.status, 3);
    const Json remedies = refused.json()["remedies"];
    int tried = 0;
    for (const Json& remedy : remedies) {
        const std::string text = remedy["text"];
        const std::string figure = text.substr(text.find_first_of("0123456789"));
        if (goal.contains(remedy["code"]) && remedy["code"] != "rate") {
            auto relaxed = goal;
            relaxed[remedy["code"]] = figure.substr(0, std::min(figure.find(','), figure.find(" of ")));
            EXPECT_EQ(attempt(relaxed).status, 0) << text;
            ++tried;
        }
    }
    EXPECT_GE(tried, 3);
}

TEST(Plan, ChoosesALongerRoundOrMoreMiniCyclesWhenThatHelps) {
    EXPECT_EQ(plan_outcome({"--rate", "1MiB/s", "--streams", "20"}).json()["round_s"], 1);
    EXPECT_EQ(plan_outcome({"--rate", "1MiB/s", "--streams", "100"}).json()["round_s"], 2);
    EXPECT_GT(plan_outcome({"--rate", "1MiB/s", "--streams", "32", "--arrivals", "10/s", "--policy", "cycle"})
                  .json()["mini_cycles"],
              1);
}

TEST(Plan, EveryPresetIsMetOnTheDefaultDiskAndRunsInTheSimulator) {
    int presets = 0;
    for (const auto& entry : std::filesystem::directory_iterator(shipped("workloads"))) {
        EXPECT_EQ(plan_outcome({"--workload", entry.path()}).status, 0) << entry.path();
        EXPECT_EQ(rondoctl({"simulate", entry.path(), "--duration", "2s"}).status, 0) << entry.path();
        ++presets;
    }
    EXPECT_GE(presets, 5);
}

TEST(Plan, RefusesBadInputWithItsCause) {
    const Scratch scratch;
    auto workload = [&, number = 0](const std::string& text) mutable {
        return Words{"--workload", scratch.write(fmt::format("w{}.toml", ++number),
                                                 "version = 1\nstreams = [{rate = '1MB/s'}]\n" + text)};
    };
    const std::vector<std::pair<Words, std::string>> cases{
        {{"--workload", scratch.write("none.toml", "version = 1\nbulk = [{size = '1M'}]")}, "no streams"},
        {{"--rate", "0MB/s"}, "out of range"},
        {{"--rate", "1MB/s", "--late", "0"}, "out of range"},
        {{"--rate", "1MB/s", "--round", "1h"}, "out of range"},
        {{"--rate", "1MB/s", "--response", "1s"}, "give the arrivals"},
        {{"--rate", "1MB/s", "--policy", "partition"}, "[rewards]"},
        {{"--media", "/"}, "not a plain file"},
        {workload("goal = {respons = '1s'}"), "w1.toml:3: respons: unknown key: did you mean \"response\""},
        {workload("discrete = [{outstanding = 4, size = '4k'}]"), "closed loop"},
        {workload("settings = {admit_budget_us = 5}"), "chooses the rest"},
    };
    for (const auto& [flags, cause] : cases) {
        const Outcome outcome = plan_outcome(flags);
        EXPECT_EQ(outcome.status, 2) << cause;
        EXPECT_THAT(outcome.err, HasSubstr(cause));
    }
}

TEST(Plan, ExtremesGetAnAnswerAndNotAModelsComplaint) {
    for (const Words& flags : std::vector<Words>{
             {"--rate", "16GiB/s", "--round", "10s"},
             {"--rate", "1kB/s", "--round", "10ms", "--streams", "4096", "--late", "1e-9"},
             {"--rate", "1MB/s", "--arrivals", "1e6/s", "--response", "100us", "--size", "1GiB"},
             {"--rate", "1MB/s", "--arrivals", "1e-6/s", "--response", "60s", "--flushes", "1e6/s"},
             {"--rate", "1MB/s", "--arrivals", "70/s", "--response", "20ms", "--policy", "cycle", "--round",
              "1s"},
             {"--rate", "1MB/s", "--arrivals", "1e5/s", "--cache-hits", "100%", "--disks", "64"}}) {
        const Outcome outcome = plan_outcome(flags);
        EXPECT_EQ(outcome.status, 3) << outcome.err;
    }
}

TEST(Tables, TheShippedOnesRegenerate) {
    int compared = 0;
    for (const auto& entry : std::filesystem::directory_iterator(shipped("lookup"))) {
        const Scratch scratch;
        const std::filesystem::path& folder = entry.path();
        ASSERT_EQ(rondoctl({"tables", "--profile", folder / "disk.toml", "--workload",
                            folder / "workload.toml", "-o", scratch.path()})
                      .status,
                  0);
        for (const auto& made : std::filesystem::directory_iterator(scratch.path())) {
            EXPECT_EQ(scratch.read(made.path()), scratch.read(folder / made.path().filename()))
                << folder << ": run `make tables`";
            ++compared;
        }
    }
    EXPECT_EQ(compared, 12);
}

TEST(Tables, HoldThePapersPrintedValues) {
    const auto table = [](const std::string& name) { return Scratch().read(shipped("lookup/" + name)); };
    for (const char* row : {"\n0.2,3,", "\n0.4,9,", "\n0.5,13,15,"}) {
        EXPECT_THAT(table("hp-97560/streams.csv"), HasSubstr(row));
    }
    EXPECT_THAT(table("barracuda-4lp/streams.csv"), HasSubstr("\n1.4875,24,"));
    for (const char* row : {",14,16,17,48.7", ",24,13,11,46.4", ",27,11,11,38.4"}) {
        EXPECT_THAT(table("chen-verma-array/partition.csv"), HasSubstr(row));
    }
}

}  // namespace
}  // namespace rondo::test
