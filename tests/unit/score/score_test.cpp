// SPDX-License-Identifier: GPL-2.0
#include <fmt/format.h>

#include "score/targets.hpp"
#include "support/scratch.hpp"

namespace rondo::score {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::string run_line(const char* contender, double late, double p99) {
    return fmt::format(
        R"({{"disk":"d","scenario":"s","contender":"{}","streams":{{"late_share":{}}},"discrete":{{"p99_s":{}}}}})"
        "\n",
        contender, late, p99);
}

std::vector<Verdict> judged(const std::string& target) {
    const test::Scratch scratch;
    const std::string runs = run_line("rondo", 0, 0.04) + run_line("rondo", 0, 0.06) +
                             run_line("slow", 0, 0.9) + run_line("quick", 0.001, 0.3) +
                             run_line("late", 0.002, 0.01);
    return judge(load_results(scratch.write("runs", runs)),
                 scratch.write("targets",
                               "version = 1\ncontender = 'rondo'\n[[target]]\ndisk = 'd'\n"
                               "figure = 'discrete.p99_s'\n" +
                                   target));
}

TEST(Score, TheMeanOfTheSeedsMeetsTheBestPeerThatIsOnTime) {
    EXPECT_THAT(judged("scenario = 's'\ntimes_lower = 5").at(0).row,
                ElementsAre("d", "s", "small-read p99, ms", "50 (40 to 60)", "300", "quick", "6.00",
                            "5 times lower", "met"));
}

TEST(Score, EachKindOfTargetCanBeMissed) {
    EXPECT_FALSE(judged("scenario = 's'\ntimes_lower = 7").at(0).met);
    EXPECT_FALSE(judged("scenario = 's'\ntimes_lower = 1\npeer = 'late'").at(0).met);
    EXPECT_FALSE(judged("scenario = 's'\ntimes_as_much = 0.1").at(0).met);
    EXPECT_TRUE(judged("scenario = 's'\ntimes_as_much = 0.05").at(0).met);
    EXPECT_FALSE(judged("scenario = 's'\nat_most = 0.04").at(0).met);
    EXPECT_TRUE(judged("scenario = 's'\nat_most = 0.06").at(0).met);
    EXPECT_FALSE(judged("scenario = 's'\nat_least = 0.06").at(0).met);
    EXPECT_TRUE(judged("scenario = 's'\nat_least = 0.04").at(0).met);
    EXPECT_FALSE(judged("scenario = 's'\ntimes_lower = 7\nor_at_most = 0.04").at(0).met);
    EXPECT_TRUE(judged("scenario = 's'\ntimes_lower = 7\nor_at_most = 0.06").at(0).met);
    EXPECT_FALSE(judged("scenario = 's'\nagainst = 's'\ntimes_as_much = 1.1").at(0).met);
    EXPECT_TRUE(judged("scenario = 's'\nagainst = 's'\ntimes_as_much = 1").at(0).met);
}

TEST(Score, AP99IsOfAllSeedsReadsTogetherAndNeedsEnoughOfThem) {
    const test::Scratch scratch;
    const auto line = [](const char* figures) {
        return fmt::format(R"({{"disk":"d","scenario":"s","contender":"rondo","discrete":{{{}}}}})"
                           "\n",
                           figures);
    };
    const auto contests = load_results(
        scratch.write("runs", line(R"("requests":100,"p99_s":0.8,"slowest_s":[0.6,0.7,0.8,0.9])") +
                                  line(R"("requests":100,"p99_s":0.02,"slowest_s":[0.01,0.02,0.03])")));
    const auto row_for = [&](int least_reads) {
        const std::string targets = fmt::format(
            "version = 1\ncontender = 'rondo'\nleast_reads = {}\n"
            "target = [{{ disk = 'd', scenario = 's', figure = 'discrete.p99_s', at_most = 1 }}]",
            least_reads);
        return judge(contests, scratch.write("targets", targets)).at(0).row;
    };
    EXPECT_EQ(row_for(200).at(3), "700 (20 to 800)");
    EXPECT_EQ(row_for(200).back(), "met");
    EXPECT_EQ(row_for(201).back(), "TOO FEW READS");
}

TEST(Score, AFreezeThatMissesItsTargetDoesNotShowAsNone) {
    const test::Scratch scratch;
    const auto runs = scratch.write(
        "runs", R"({"disk":"d","scenario":"s","contender":"rondo","viewers":{"count":1,"frozen_s":0.004}})");
    const auto targets = scratch.write(
        "targets",
        "version = 1\ncontender = 'rondo'\n"
        "target = [{ disk = 'd', scenario = 's', figure = 'viewers.frozen_s', at_most = 0.001 }]");
    EXPECT_THAT(judge(load_results(runs), targets).at(0).row,
                testing::IsSupersetOf({"0.004", "at most 0.001", "MISSED"}));
}

TEST(Score, AScenarioThatDidNotRunIsNoPass) {
    EXPECT_THAT(test::refusal([] { judged("scenario = 'other'\nat_most = 1"); }), HasSubstr("was not run"));
}

}  // namespace
}  // namespace rondo::score
