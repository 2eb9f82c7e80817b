// SPDX-License-Identifier: GPL-2.0
// `plan` for someone who has no profile and has read no paper, and the files that it must not replace.
#include "planning/support.hpp"
#include "support/run_rondoctl.hpp"

namespace rondo::test {
namespace {

using testing::Not;
using testing::StartsWith;

Outcome ask(std::vector<std::string> words) {
    words.insert(words.begin(), "plan");
    return rondoctl(words);
}

int most_that_fit(std::vector<std::string> words) {
    words.emplace_back("--json");
    return ask(words).json().at("max_streams");
}

TEST(PlanAnswer, WithNoProfileItTakesATypicalDiskAndSaysSo) {
    const int limit = most_that_fit({"--rate", "25Mbit/s", "--profile", shipped("disks/hdd-8tb.toml")});
    const std::string text = ask({"--rate", "25000 kb/s"}).out;
    EXPECT_THAT(text, StartsWith(fmt::format("Up to {} streams of 25000 kb/s fit on a typical 8 TB", limit)));
    for (const char* term : {"C-period", "mini-cycle", "Chernoff"}) {
        EXPECT_THAT(text, Not(HasSubstr(term)));
        EXPECT_THAT(ask({"4k", "--details"}).out, HasSubstr(term));
    }
    EXPECT_THAT(ask({"4K"}).out, StartsWith(fmt::format("Up to {} films in 4K at 25 Mbit/s fit", limit)));
    EXPECT_THAT(ask({}).out, HasSubstr(fmt::format(" {} films in 4K at 25 Mbit/s", limit)));
}

TEST(PlanAnswer, ACountGetsAYesOrANo) {
    EXPECT_THAT(ask({"--rate", "3MB/s", "--streams", "4"}).out, StartsWith("Yes: 4 streams of 3 MB/s fit"));
    EXPECT_THAT(ask({"hd=1", "camera=8"}).out,
                StartsWith("Yes: 1 HD film at 8 Mbit/s and 8 cameras recording at 6 Mbit/s fit"));
    const Outcome refused = ask({"4k-remux=40"});
    EXPECT_EQ(refused.status, 3);
    EXPECT_THAT(refused.out, StartsWith("No: 40 remuxed 4K Blu-rays at 80 Mbit/s do not fit"));
}

TEST(PlanAnswer, ARecorderCostsMoreThanAPlayer) {
    EXPECT_LT(most_that_fit({"6Mbit/s", "--write"}), most_that_fit({"6Mbit/s"}));
    EXPECT_EQ(most_that_fit({"6Mbit/s", "--write"}), most_that_fit({"camera"}));
}

TEST(PlanAnswer, EveryListedNameIsTaken) {
    const Json names = ask({"--list", "--json"}).json();
    ASSERT_EQ(names["disks"].size(), emulated_disks.size());
    for (const Json& disk : names["disks"]) {
        const std::string name = disk["name"];
        EXPECT_EQ(most_that_fit({"hd", "--profile", name}),
                  most_that_fit({"hd", "--profile", shipped("disks/" + name + ".toml")}));
    }
    ASSERT_GE(names["workloads"].size(), 5U);
    for (const Json& workload : names["workloads"]) {
        EXPECT_EQ(ask({"--workload", workload["name"]}).status, 0) << workload;
    }
    EXPECT_THAT(ask({"hd", "--profile", "hdd-8t"}).err, HasSubstr("did you mean \"hdd-8tb\""));
    EXPECT_THAT(ask({"8k"}).err, HasSubstr("use hd, 4k, 4k-remux, camera"));
    EXPECT_THAT(ask({"/srv/media"}).err, HasSubstr("put --disk before"));
    EXPECT_THAT(ask({"hd=2", "4k"}).err, HasSubstr("give each one"));
}

TEST(PlanAnswer, WhatAnotherRoundCuresIsNotCalledImpossible) {
    const std::string text = ask({"4k", "--arrivals", "200/s", "--round", "1s"}).out;
    EXPECT_THAT(text,
                HasSubstr("If these streams are served every 1 s, 200/s of small requests leave too little"));
    const int usual = most_that_fit({"hd"});
    EXPECT_THAT(ask({"hd"}).out,
                HasSubstr(fmt::format("rises to {} ", most_that_fit({"hd", "--round", "4s"}))));
    EXPECT_THAT(ask({fmt::format("hd={}", usual + 1)}).out,
                testing::ContainsRegex(fmt::format("^Yes.*At the usual 1 s, the limit is {}", usual)));
}

struct Outputs : testing::Test {
    void expect_kept(const std::vector<std::string>& command, const std::filesystem::path& file,
                     const char* cause) const {
        const std::string before = scratch.read(file);
        const Outcome outcome = rondoctl(command);
        EXPECT_EQ(outcome.status, 2) << command[0];
        EXPECT_THAT(outcome.err, HasSubstr(cause));
        EXPECT_EQ(scratch.read(file), before);
    }

    Scratch scratch;
    std::string film = scratch.write("film.csv", "second,bytes\n0,900000\n1,1100000\n");
    std::string fresh = scratch.path() / "new";
};

TEST_F(Outputs, NoVerbReplacesAFileOfAnotherKind) {
    const std::string notes = scratch.write("streams.csv", "my notes\n");
    ASSERT_EQ(rondoctl({"simulate", "library", "--duration", "1s", "--record", fresh}).status, 0);
    expect_kept({"plan", "--media", film, "--save-trace", notes}, notes, "not a saved trace");
    expect_kept({"tables", "hd", "--output", scratch.path()}, notes, "not such a table");
    EXPECT_FALSE(std::filesystem::exists(scratch.path() / "discrete.csv"));
    expect_kept({"calibrate", "sda", "--output", notes}, notes, "not a disk's profile");
    expect_kept({"report", fresh, "--output", notes}, notes, "not a page");
    expect_kept({"simulate", "library", "--record", notes}, notes, "not a recording");
}

TEST_F(Outputs, NoVerbReplacesItsInputUnderAnyName) {
    std::filesystem::create_symlink(film, scratch.path() / "link");
    expect_kept({"plan", "--media", film, "--save-trace", scratch.path() / "link"}, film, "its own input");
    ASSERT_EQ(ask({"--media", film, "--save-trace", fresh}).status, 0);
    const std::string workload =
        scratch.write("w.toml", "version = 1\nstreams = [{trace = 'new', period = '1s'}]");
    expect_kept({"plan", "--workload", workload, "--media", film, "--save-trace", fresh}, fresh,
                "its own input");
}

TEST_F(Outputs, EachVerbReplacesItsOwnEarlierOutput) {
    for (int time = 0; time < 2; ++time) {
        EXPECT_EQ(ask({"--media", film, "--save-trace", fresh}).status, 0);
        EXPECT_EQ(rondoctl({"tables", "hd", "--output", scratch.path()}).status, 0);
        EXPECT_EQ(rondoctl({"simulate", "library", "--duration", "1s", "--record", fresh + ".jsonl"}).status,
                  0);
        EXPECT_EQ(rondoctl({"report", fresh + ".jsonl"}).status, 0);
    }
    EXPECT_EQ(scratch.read(fresh), "# Bytes in each period of 1s.\n900000\n1100000\n");
}

}  // namespace
}  // namespace rondo::test
