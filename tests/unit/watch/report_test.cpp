// SPDX-License-Identifier: GPL-2.0
// What `report` makes of good and damaged files, and what `watch` refuses before it loads anything.
#include "support/fake_kernel.hpp"
#include "support/run_rondoctl.hpp"

namespace rondo::test {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

struct Reporting : testing::Test {
    Outcome simulate(const std::string& policies, const std::string& scenario = "backup") const {
        return rondoctl({"simulate", RONDO_ROOT "/tests/scenarios/" + scenario + ".toml", "--duration", "4s",
                         "--policy", policies, "--json", "--record", folder.path() / "run.jsonl"});
    }

    std::string recording(const std::string& policies = "adaptive") const {
        EXPECT_EQ(simulate(policies).status, 0);
        return folder.read("run.jsonl");
    }

    /// The verdict, or the complaint.
    std::string report(const std::string& content) const {
        std::filesystem::remove(folder.path() / "in.html");
        const Outcome outcome = rondoctl({"report", folder.write("in.jsonl", content)});
        EXPECT_EQ(outcome.status, std::filesystem::exists(folder.path() / "in.html") ? 0 : 2);
        return outcome.out + outcome.err;
    }

    Scratch folder;
};

TEST_F(Reporting, ComparesSchedulersInOneRecording) {
    EXPECT_THAT(report(recording("fcfs,adaptive")),
                testing::ContainsRegex("^In the simulator, .* stream requests came late under fcfs, none of "
                                       "1[4-6][0-9] under adaptive"));
}

TEST_F(Reporting, ARecordingAgreesWithItsSimulation) {
    const Json figures = simulate("adaptive").json()["results"][0];
    const std::string lines = folder.read("run.jsonl");
    const Json summary = Json::parse(lines.substr(lines.rfind("{\"type\"")));
    EXPECT_NEAR(summary["bulk"]["bytes_per_s"].get<double>(),
                figures["bulk"]["rate_bytes_per_s"].get<double>(), 1);
    double busy_s = 0;
    for (const char* io_class : {"continuous", "discrete", "bulk"}) {
        busy_s += summary[io_class]["disk_time_s"].get<double>();
    }
    EXPECT_NEAR(busy_s / 4, figures["busy"].get<double>(), 0.02);
}

TEST_F(Reporting, TakesARecordingThatWasCutShortAndSaysSo) {
    const std::string whole = recording();
    EXPECT_THAT(report(whole.substr(0, whole.size() - 100)), StartsWith("In the simulator, none of"));
    EXPECT_THAT(folder.read("in.html"), HasSubstr("cut short"));
    report(whole);
    EXPECT_THAT(folder.read("in.html"), testing::Not(HasSubstr("cut short")));
}

TEST_F(Reporting, RefusesDamageAndNamesItsLine) {
    const std::string whole = recording();
    const std::size_t second = whole.find('\n') + 1;
    const std::size_t fourth = whole.find('\n', whole.find('\n', second) + 1) + 1;
    for (const auto& [content, complaint] : std::vector<std::pair<std::string, std::string>>{
             {"", "is empty"},
             {"version = 1\n", ":1: \"version = 1\" is not a JSON object"},
             {"{\"disks\":[]}", "another kind"},
             {"{\"error\":\"no disk\"}", "failed with \"no disk\""},
             {whole.substr(0, second), "before its first interval"},
             {whole.substr(second), "lacks its first line"},
             {whole.substr(0, second + 50) + "\n" + whole.substr(fourth), ":2: "},
             {whole.substr(0, second) + whole.substr(fourth), "do not add up"},
             {whole + whole, "second recording"},
             {replace_all(whole, "\"version\":1", "\"version\":2"), "another version"},
             {replace_all(whole, "\"late\":0", "\"late\":\"0\""),
              ":2: \"late\" is missing or is not a number"},
             {replace_all(whole, "\"late\":0", "\"late\":999"), "more requests are late"},
             {replace_all(whole, "\"length_s\":1.0", "\"length_s\":1e300"), "in range"}}) {
        EXPECT_THAT(report(content), HasSubstr(complaint));
    }
}

TEST_F(Reporting, TakesASimulationOnOneLineOrOnMany) {
    const Outcome simulated = simulate("fcfs,adaptive");
    EXPECT_THAT(report(simulated.out), StartsWith("In the simulator, adaptive does best of 2 policies"));
    EXPECT_EQ(report(replace_all(simulated.json().dump(2), "\n", "\r\n")), report(simulated.out));
}

TEST_F(Reporting, ABenchmarkCountsOnlyPeersThatWereOnTime) {
    const auto run = [](const char* scenario, const char* contender, double late_share, double p99_s) {
        return Json{{"disk", "d"},
                    {"scenario", scenario},
                    {"contender", contender},
                    {"seed", 1},
                    {"streams", {{"requests", 100}, {"late_share", late_share}}},
                    {"discrete", {{"requests", 10}, {"p99_s", p99_s}}}}
                   .dump() +
               "\n";
    };
    EXPECT_THAT(report(run("a", "rondo", 0, 0.1) + run("a", "rondo", 0, 0.3) + run("a", "bfq", 0, 0.1) +
                       run("a", "none", 0.5, 0.01) + run("b", "rondo", 0.02, 0.01) + run("b", "bfq", 0, 1)),
                HasSubstr("on time in 1 of 2 scenarios; where a peer did too, the best one's small-read p99 "
                          "was 0.50 times"));
}

TEST_F(Reporting, NeitherAPageNorARecordingReplacesOtherWork) {
    const auto file = folder.write("run.html", recording());
    EXPECT_THAT(rondoctl({"report", file}).err, HasSubstr("its own input"));
    folder.write("run.jsonl", "my notes");
    EXPECT_THAT(simulate("adaptive").err, HasSubstr("not a recording"));
    EXPECT_EQ(folder.read("run.jsonl"), "my notes");
}

TEST(Watching, RefusesBadFlags) {
    FakeKernel kernel;
    kernel.add_disk("sda");
    for (const auto& [flag, value, complaint] :
         std::vector<std::array<const char*, 3>>{{"--interval", "1ms", "100ms to 1h"},
                                                 {"--deadline", "0", "too short"},
                                                 {"--duration", "0", "too short"},
                                                 {"--pid", "12", "no process 12"},
                                                 {"--pid", " ", "empty"},
                                                 {"--by", "user", "process or cgroup"},
                                                 {"--buffer", "1", "4KiB"},
                                                 {"--max-streams", "0", "1 to 65536"}}) {
        // The process that does not exist stops it, should a check fail to.
        const Outcome outcome = rondoctl({"watch", "sda", flag, value, "--pid", "99"}, kernel.path());
        EXPECT_EQ(outcome.status, 2) << flag;
        EXPECT_THAT(outcome.err, HasSubstr(complaint));
    }
}

}  // namespace
}  // namespace rondo::test
