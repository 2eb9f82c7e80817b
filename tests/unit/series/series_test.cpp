// SPDX-License-Identifier: GPL-2.0
// Tables of sizes and times, as people and their programs save them.
#include "formats/series/series.hpp"

#include <fmt/format.h>

#include "support/scratch.hpp"

namespace rondo::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using Cases = std::vector<std::pair<std::string, std::string>>;

Series series_of(const std::string& content, std::optional<int> column = {},
                 Measure measure = Measure::sizes) {
    return read_series(Scratch().write("sizes.csv", content), {measure, column, "choose one, such as {}"});
}

double mean_of(const std::string& content, std::optional<int> column = {}, Measure measure = Measure::sizes) {
    double sum = 0;
    double count = 0;
    for (const Series::Row& row : without_rates(series_of(content, column, measure)).rows) {
        sum += row.value * row.weight;
        count += row.weight;
    }
    return sum / count;
}

std::vector<double> periods_of(const std::string& content, double period) {
    std::vector<double> sizes;
    for (const Bytes size : sizes_per_period(series_of(content), seconds(period))) {
        sizes.push_back(std::round(size.bytes()));
    }
    return sizes;
}

void expect_mean(double mean, const std::vector<std::string>& files, std::optional<int> column = {}) {
    for (const std::string& content : files) {
        EXPECT_EQ(refusal([&] { EXPECT_DOUBLE_EQ(mean_of(content, column), mean) << content; }), "accepted")
            << content;
    }
}

void expect_refusals(const Cases& cases) {
    for (const auto& bad : cases) {
        EXPECT_THAT(refusal([&] { mean_of(bad.first); }), HasSubstr(bad.second)) << bad.first;
    }
}

TEST(Series, EveryLayoutGivesTheSameMean) {
    expect_mean(1500, {"1000\n1000\n2500\n",
                       "\xEF\xBB\xBF# a film of 8 Mbit/s\r\n1 kB\r\n\r\n1kB # a cut\r\n2.5kB",
                       "1 000\n1 000\n2 500\n",
                       "size\n1 200\n1 800\n",
                       "| clip | size |\n|---|---|\n| a | 1000 |\n| b | 2000 |\n",
                       "size,\n1000,\n2000,\n",
                       "size_kB\n1.250\n1.750\n",
                       "\"packet\";0,000000;1000\n\"packet\";0,040000;2000\n",
                       "1,2 kB\n1,8 kB\n",
                       "size_kB\n1\n1\n2,5\n",
                       "size,count\n1000,2\n2500,1\n",
                       "Segments of a film\n\nSegment;Size (kB);Count\n1;1;2\n;;\n2;2,5;1\n",
                       "Export 2024\nclip size\na 1000\nb 2000\n",
                       "sep=;\nclip;size\n\"a;\nb\";1000\nclip #2;2000\n",
                       "n\tsize_bits\n1\t8000\n2\t8000\n3\t20000\n",
                       "\"Bytes\",\"Weight\",\n\"1000\",\"2\",\n\"2500\",\"1\",\n",
                       "% made by a script\n% second  bytes\n 1   1000\n 2   2000 % busy\n",
                       "# n size_kB\n1 1.2\n2 1.8\n",
                       "# Sizes in kB\n1\n2\n",
                       "frame no.   Size (kB)\n1   1\n2   2\n",
                       "n|size\n1|1000\nn|size\n2|2000\n",
                       "size name\n1000 a.ts\n2000 my film.ts\n3000 c.ts\n0 d.ts\n"});
    expect_mean(500, {"1 400\n2 600\n", "1,400\n2,600\n", "Seeks measured: 2\n1,\t400\n2,\t600\n"}, 2);
    EXPECT_DOUBLE_EQ(mean_of("time_ms\n1\n2\n", {}, Measure::times), 0.0015);
    EXPECT_DOUBLE_EQ(mean_of("second,latencyUs\n1,10\n2,20\n", {}, Measure::times), 15e-6);
}

TEST(Series, JsonAndFfprobesListsAreReadAsTheyCome) {
    expect_mean(
        1500,
        {"[1000, \"1kB\", 2500.0]", R"({"sizes_kB": [1.125, 1.875]})",
         R"({"segment_duration_ms": 3000, "segment_sizes_bits": [[8000], [8000], [20000]]})",
         R"([{"name": "a", "sizeKB": 1}, {"name": "b", "sizeKB": 2}])",
         R"({"packets": [{"size": "1000", "side_data_list": [{"size": 9}]}, {"pts_time": "0.04", "size": "2000"}], "format": {"size": "7"}})",
         R"({"frames": [{"pkt_size": "1000", "width": 64}, {"pkt_size": "2000", "width": 64}]})",
         "packet,0.000000,1000\npacket,N/A,2000,side_data,\n\n",
         "packet,video,0,0,0.000000,0,0.000000,1,0.040000,1500,48,K_\n",
         "packet|size=1000|\nside_data|\npacket|size=2000\nformat|size=9\n",
         "[PACKET]\nsize=1000\n[/PACKET]\n[PACKET]\nsize=2000\n[/PACKET]\n[FORMAT]\nsize=9\n[/FORMAT]\n"});
}

TEST(Series, TheHeadingsUnitIsTakenHoweverItIsJoined) {
    for (const auto& [heading, factor] :
         std::vector<std::pair<std::string, double>>{{"sizeKB", 1e3},
                                                     {"sizekb", 1e3},
                                                     {"frameSizeInKiB", 1024},
                                                     {"SIZE_MB", 1e6},
                                                     {"Size [Mbit]", 125e3},
                                                     {"size, kilo bytes", 1e3},
                                                     {"nbits", 0.125},
                                                     {"rkB", 1e3},
                                                     {"bytes per frame", 1},
                                                     {"thumb_size", 1},
                                                     {"P frame size", 1},
                                                     {"size_1080p", 1}}) {
        expect_mean(4 * factor, {'"' + heading + "\"\n3\n5\n"});
    }
    // Each row lasts two seconds.
    for (const auto& [heading, factor] : std::vector<std::pair<std::string, double>>{{"bitrate_kbps", 125},
                                                                                     {"Mbps", 125e3},
                                                                                     {"bit rate (kb/s)", 125},
                                                                                     {"kB_read/s", 1e3},
                                                                                     {"bytes_per_sec", 1},
                                                                                     {"MB_s", 1e6}}) {
        expect_mean(8 * factor, {"second," + heading + "\n0,3\n2,5\n"});
    }
}

TEST(Series, AUnitThatIsNotSureIsRefused) {
    expect_refusals({{"Size (Mb)\n8\n", "\"Mb\" could be bits or bytes"},
                     {"8 Kb\n", "could be bits or bytes"},
                     {"second,kb_per_s\n0,8\n1,8\n", "could be bits or bytes"},
                     {"Size (K)\n8\n", "no fixed size"},
                     {"size (sectors)\n8\n", "no fixed size"},
                     {"# sizes in blocks\n8\n", "no fixed size"},
                     {"size (1000 bytes)\n8\n", "one plain unit"},
                     {"size (furlongs)\n8\n", "no known unit"},
                     {"bit_rate\n8\n", "does not say in what unit"},
                     {"Mbps\n8\n9\n", "\"Mbps\" is a rate"},
                     {"time_ms\n8\n", "is of times"},
                     {"1 MB\n1 MB/s\n", "mixes sizes and rates"}});
    EXPECT_THAT(refusal([] { mean_of("min latency\n1\n", {}, Measure::times); }), HasSubstr("has no unit"));
    EXPECT_THAT(refusal([] { mean_of("1000\n", {}, Measure::times); }), HasSubstr("--disk-rate"));
}

TEST(Series, ASummaryIsNeverAValue) {
    expect_mean(1500, {"clip,size\na,1000\nb,2000\nTotal:,3000\n", "size name\n1000 a\n2000 b\n3000 total\n",
                       "n,size\n1,1000\nSubtotal,1000\n2,2000\nSubtotal,2000\nGrand total,3000\n"});
    expect_refusals({{"clip,size\na,1000\nb,2000\nAverage,1500\n", "sizes.csv:4: the row \"Average\""},
                     {"n,size\n1,1000\n2,2000\nRazem,3000\n", "sizes.csv:4: the row"},
                     {"10\n20\n30\n45\n105\n", "sizes.csv:5: the last row is the sum"}});
}

TEST(Series, WhatIsAmbiguousOrBrokenIsRefusedWithItsLine) {
    expect_refusals({{"1,2980172\n2,3165182\n",
                      R"(sizes.csv:1: there are 2 columns ("1", "2980172"): choose one, such as 2)"},
                     {"1 300\n2 700\n", "there are 2 columns"},
                     {"Sizes in kB\n1,2980\n2,3165\n3,3001\n", "there are 2 columns"},
                     {"size\n1,2980172\n2,3165182\n", "two columns, or a part of a byte"},
                     {"size\n10\n-4\n", "sizes.csv:3:"},
                     {"size,count\n10,1\n1,000,1\n", "sizes.csv:3:"},
                     {"n size\n1 10\n20\n3 30\n", "sizes.csv:3:"},
                     {"10\nmany\n", "sizes.csv:2:"},
                     {"about 10\n20\n", "sizes.csv:1:"},
                     {"0x400\n20\n", "sizes.csv:1:"},
                     {"cumulative_bytes\n10\n20\n", "running totals"},
                     {"NaN\n10\n", "sizes.csv:1:"},
                     {"size_kB\nunknown\n1\n", "sizes.csv:2:"},
                     {"size\n#N/A\n1\n", "sizes.csv:2:"},
                     {"n;size\n1;1.000,5\n2;2.500\n", "thousands"},
                     {"size\n2.500\n", "thousands"},
                     {"n;size_kB\n1;8.125\n", "thousands"},
                     {"size_kB\n980\n1.200\n", "thousands"},
                     {"second,size\n0,5\n,6\n2,7\n", "lacks a number in 1 of its rows"},
                     {"// saved\n{\"sizes\": [1]}", "JSON starts on line 2"},
                     {"packet,0.000000,0,1000\n", "there are 4 columns"},
                     {"size\n", "empty"},
                     {"[1, 2", "not valid JSON"},
                     {"[[1, 2]]", "2 columns"},
                     {R"({"sizes": [1], "more_sizes": [2]})", "more than one list"},
                     {"[null]", "give numbers"}});
}

TEST(Series, ItsClockSortsTheRowsIntoPeriods) {
    const std::string by_second = "second,bytes\n1,100\n2,300\n3,500\n4,700\n";
    EXPECT_THAT(periods_of(by_second, 1), ElementsAre(100, 300, 500, 700));
    EXPECT_THAT(periods_of(by_second, 2), ElementsAre(400, 1200));
    EXPECT_THAT(periods_of("time_ms,kB/s\n2000,3\n0,1\n", 1), ElementsAre(1000, 1000, 3000, 3000));
    EXPECT_THAT(periods_of("Mbps\n8\n16\n", 2), ElementsAre(2e6, 4e6));
    EXPECT_THAT(periods_of("time,size\n0,5\n1,7\n", 1), ElementsAre(5, 7));
    // Out of order, and then spliced.
    EXPECT_THAT(
        periods_of("packet,0.000000,1\npacket,1.000000,4\npacket,0.500000,2\npacket,900.000000,8\n", 0.5),
        ElementsAre(1, 2, 4, 8));
    for (const auto& bad : Cases{{"time,size\n0,5\n0.04,7\n", "have no unit"},
                                 {"time_s,size\n3,5\n1,7\n2,7\n", "do not rise"},
                                 {"size,count\n5,2\n", "in no order"}}) {
        EXPECT_THAT(refusal([&] { periods_of(bad.first, 1); }), HasSubstr(bad.second));
    }
}

TEST(Series, RowsPastThoseThatDecideTheLayoutAreCheckedToo) {
    std::string rows = "second,bytes\n";
    for (int second = 0; second < 7200; ++second) {
        rows += fmt::format("{},{}\n", second, 3'000'000 + second % 2 * 200'000);
    }
    EXPECT_DOUBLE_EQ(mean_of(rows), 3.1e6);
    EXPECT_THAT(refusal([&] { mean_of(rows + "7200,3,100\n"); }), HasSubstr("sizes.csv:7202:"));
}

}  // namespace
}  // namespace rondo::test
