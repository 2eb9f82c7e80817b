// SPDX-License-Identifier: GPL-2.0
// `rondoctl simulate` from the command line.
#include "support/run_rondoctl.hpp"
#include "support/scratch.hpp"

namespace rondo::test {
namespace {

using testing::HasSubstr;

constexpr const char* backup_file = RONDO_ROOT "/tests/scenarios/backup.toml";

TEST(Simulate, ComparesPoliciesInOneTable) {
    const Outcome outcome =
        rondoctl({"simulate", backup_file, "--duration", "10s", "--policy", "adaptive, EDF:drop=hopeless"});
    EXPECT_THAT(outcome.out, testing::ContainsRegex(
                                 "10 s simulated.*late %.*bulk MiB/s.*\nadaptive .*\nedf:drop=hopeless "));
}

TEST(Simulate, AdaptiveKeepsStreamsOnTimeAndSmallReadsQuickerThanStrictPriority) {
    const Json results =
        rondoctl({"simulate", backup_file, "--policy", "adaptive,video-first", "--json"}).json()["results"];
    EXPECT_LE(results[0]["continuous"]["late_share"], 0.001);
    EXPECT_LT(results[0]["discrete"]["p99_s"].get<double>() * 5,
              results[1]["discrete"]["p99_s"].get<double>());
    EXPECT_GT(results[0]["discrete"]["mean_margin_s"], 0);
}

TEST(Simulate, FlagsOverrideTheFilesSettings) {
    const Scratch scratch;
    const std::string file = scratch.write(
        "w.toml", "version = 1\nduration = '1s'\nbulk = [{size = '1MiB'}]\nsettings.policy = 'edf'");
    EXPECT_EQ(rondoctl({"simulate", file, "--json"}).json()["results"][0]["policy"], "edf");
    EXPECT_THAT(rondoctl({"simulate", file, "--set", "policy=scan", "--csv"}).out,
                testing::ContainsRegex("^policy,group,requests,.*\nscan,bulk 1,[1-9]"));
}

TEST(Simulate, AGoalIsSimulatedOrSaidToBeLeftOut) {
    const Scratch scratch;
    const auto run = [&](const std::string& goal) {
        return rondoctl(
            {"simulate", "--json",
             scratch.write("w.toml", "version = 1\nstreams = [{count = 20, rate = '8Mbit/s'}]\n" + goal)});
    };
    const Json steady = run("").json()["results"][0]["continuous"];
    const Outcome varied = run("goal = {variation = '80%', flushes = '20/s'}");
    const Json streams = varied.json()["results"][0]["continuous"];
    EXPECT_NEAR(streams["rate_bytes_per_s"].get<double>(), 20e6, 1.5e6);
    EXPECT_GT(streams["rate_margin_bytes_per_s"].get<double>(),
              2 * steady["rate_margin_bytes_per_s"].get<double>() + 0.3e6);
    EXPECT_EQ(varied.json()["left_out"], Json::array({"flushes"}));
    EXPECT_THAT(run("goal = {variaton = '30%'}").err, HasSubstr("did you mean \"variation\""));
    EXPECT_THAT(rondoctl({"simulate", "archive", "--duration", "1s"}).out, HasSubstr("left out: [rewards]"));
}

TEST(Simulate, BadInputExitsWithTwo) {
    const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
        {{"simulate"}, "nothing to simulate"},
        {{"simulate", "/nonexistent.toml"}, "cannot read"},
        {{"simulate", backup_file, "--profile", backup_file}, "unknown key"},
        {{"simulate", backup_file, "--duration", "0"}, "too short"},
        {{"simulate", backup_file, "--round", "1h"}, "round_us"},
        {{"simulate", backup_file, "--policy", "edf,"}, "is not known"},
        {{"simulate", backup_file, "--max-request", "0"}, "out of range"},
    };
    for (const auto& [arguments, message] : cases) {
        const Outcome outcome = rondoctl(arguments);
        EXPECT_EQ(outcome.status, 2) << message;
        EXPECT_THAT(outcome.err, HasSubstr(message));
    }
}

}  // namespace
}  // namespace rondo::test
