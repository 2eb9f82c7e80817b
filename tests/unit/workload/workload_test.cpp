// SPDX-License-Identifier: GPL-2.0
// Workload files.
#include "formats/workload/workload.hpp"

#include "support/scratch.hpp"

namespace rondo::test {
namespace {

struct WorkloadFile : testing::Test {
    Workload load(const std::string& body) const {
        return load_workload(scratch.write("evening.toml", "version = 1\nduration = '1min'\n" + body));
    }

    Scratch scratch;
};

TEST_F(WorkloadFile, ReadsEveryKindOfLoad) {
    const Workload workload = load(R"(round = "500ms"
streams = [{count = 40, rate = "8Mbit/s", period = "2s", direction = "write", level = 1, phase = "aligned"}]
discrete = [{arrivals = "10/s", size = "16KiB"}, {outstanding = 2, size = 4096, deadline = "128ms", level = 3}]
bulk = [{count = 2, size = "1MiB", outstanding = 4}]
settings = {policy = "cycle", max_depth = 4})");
    EXPECT_EQ(workload.name, "evening");
    EXPECT_EQ(workload.round, milliseconds(500));
    EXPECT_EQ(workload.streams.at(0).size_in_period(9), bytes(2e6));
    EXPECT_EQ(workload.streams.at(0).direction, Direction::write);
    EXPECT_EQ(workload.streams.at(0).placement, Placement::sequential);
    EXPECT_EQ(workload.streams.at(0).phase, Phase::aligned);
    EXPECT_FALSE(workload.discrete.at(0).deadline);
    EXPECT_EQ(workload.discrete.at(1).level, 3);
    EXPECT_EQ(workload.bulk.at(0).outstanding, 4);
    EXPECT_EQ(workload.settings.at(0).value, "4");
}

TEST_F(WorkloadFile, ATraceBesideItRepeatsAndGivesTheMeanRate) {
    scratch.write("film.txt", "# bytes\r\n1000\r\n\r\n0\r\n5 kB # a cut\r\n");
    const StreamGroup group = load("streams = [{trace = 'film.txt', period = '2s'}]").streams.at(0);
    EXPECT_EQ(group.rate, bytes_per_second(1000));
    EXPECT_EQ(group.size_in_period(5), bytes(5000));
}

TEST_F(WorkloadFile, ATraceOfTwoColumnsNeedsAHeadingOrAChoice) {
    const std::string rows = "1,2900000\n2,3300000\n";
    scratch.write("bare.csv", rows);
    scratch.write("headed.csv", "second,bytes\n" + rows);
    for (const std::string trace : {"'bare.csv', column = 2", "'headed.csv'"}) {
        EXPECT_EQ(load("streams = [{period = '1s', trace = " + trace + "}]").streams.at(0).rate,
                  bytes_per_second(3.1e6));
    }
    EXPECT_THAT(refusal([&] { load("streams = [{period = '1s', trace = 'bare.csv'}]"); }),
                testing::HasSubstr("column = 2"));
}

TEST_F(WorkloadFile, RefusesContradictionsAndSlips) {
    scratch.write("bad.txt", "1000\nlots\n");
    const std::vector<std::pair<std::string, std::string>> cases{
        {"", "there is no load"},
        {"streams = [{period = '1s'}]", "either a rate or a trace"},
        {"streams = [{trace = 'bad.txt', period = '1s'}]", "bad.txt:2"},
        {"streams = [{rate = '1MB/s', period = '0'}]", "evening.toml:3: period"},
        {"streams = [{rate = '1MB/s', period = '1s', level = 8}]", "give 0 to 7"},
        {"discrete = [{arrivals = '1/s', outstanding = 1, size = '4k'}]", "either arrivals or outstanding"},
        {"discrete = [{arrivals = '1/s', size = '4k', level = 1}]", "needs a deadline"},
        {"bulk = [{size = 16}]", "from 512 B"},
        {"[[stream]]", "did you mean \"streams\""},
    };
    for (const auto& bad : cases) {
        EXPECT_THAT(refusal([&] { load(bad.first); }), testing::HasSubstr(bad.second));
    }
}

}  // namespace
}  // namespace rondo::test
