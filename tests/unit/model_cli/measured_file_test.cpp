// SPDX-License-Identifier: GPL-2.0
// Files of measured sizes and times, as people save them.
#include "rondoctl/model/measured_file.hpp"

#include "run_model.hpp"

namespace rondo::test {
namespace {

using model_verb::Measure;

double mean_of(const std::string& content, std::optional<int> column = {}, Measure measure = Measure::sizes) {
    const Scratch scratch;
    return model_verb::read_measured_file(scratch.write("sizes.csv", content), measure, column).mean();
}

TEST(MeasuredFile, EveryFormGivesTheSameMean) {
    for (const char* content :
         {"1000\n1000\n2500\n", "\xEF\xBB\xBF# a film\r\n1 kB\r\n\r\n1kB\r\n2.5kB",
          "size,count\n1000,2\n2500,1\n",
          "Segments of a film\n\nSegment;Size (kB);Count\n1;1;2\n;;\n2;2,5;1\n",
          "n\tsize_bits\n1\t8000\n2\t8000\n3\t20000\n",
          "\"Bytes\",\"Weight\",\n\"1000\",\"2\",\n\"2500\",\"1\",\n", "size_kB\n1\n1\n2,5\n",
          "[1000, \"1kB\", 2500.0]",
          R"({"segment_duration_ms": 3000, "segment_sizes_bits": [[8000], [8000], [20000]]})"}) {
        EXPECT_DOUBLE_EQ(mean_of(content), 1500) << content;
    }
    EXPECT_DOUBLE_EQ(mean_of("1,1000\n2,2000\n", 2), 1500);
    EXPECT_DOUBLE_EQ(mean_of("time_ms\n1\n2\n", {}, Measure::times), 0.0015);
}

TEST(MeasuredFile, WhatIsAmbiguousOrBrokenIsRefusedWithItsLine) {
    const auto refused = [](const std::string& content) { return refusal([&] { mean_of(content); }); };
    EXPECT_THAT(refused("1,1000\n2,2000\n"), HasSubstr("sizes.csv:1: there are 2 columns"));
    EXPECT_THAT(refused("size\n10\n-4\n"), HasSubstr("sizes.csv:3:"));
    EXPECT_THAT(refused("size,count\n10,1\n1,000,1\n"), HasSubstr("sizes.csv:3:"));
    EXPECT_THAT(refused("10\nmany\n"), HasSubstr("sizes.csv:2:"));
    EXPECT_THAT(refused("size_kB\nNaN\n1\n"), HasSubstr("sizes.csv:2:"));
    EXPECT_THAT(refused("size\n#N/A\n1\n"), HasSubstr("sizes.csv:2:"));
    EXPECT_THAT(refused("size\n1.000,5\n2.500\n"), HasSubstr("thousands"));
    EXPECT_THAT(refused("size\n"), HasSubstr("empty"));
    EXPECT_THAT(refused("[1, 2"), HasSubstr("not valid JSON"));
    EXPECT_THAT(refused("[[1, 2]]"), HasSubstr("2 columns"));
    EXPECT_THAT(refused("[null]"), HasSubstr("give numbers"));
    EXPECT_THAT(refusal([] { mean_of("1000\n", {}, Measure::times); }), HasSubstr("--disk-rate"));
}

TEST(MeasuredFile, SizesBecomeTransferTimes) {
    const Scratch scratch;
    const std::string file = scratch.write("a..b:c.csv", "1MB,2MB\n3MB,6MB\n");
    const std::string fit =
        "erlang-fit --streams 1 --seek 0 --rotation 0 --disk-rate 100MB/s --transfer measured:";
    const Json rows = answer(fit + file + ":1..2")["rows"];
    expect_value(rows[0], "mean_s", 0.02);
    expect_value(rows[1], "deviation_s", 0.02);
    expect_refusal(fit + file + ".gone", "gone");
}

TEST(MeasuredFile, ARealFilmAdmitsFewerStreamsThanItsMeanRate) {
    const std::string film = RONDO_ROOT "/../shared/data/bbb4k.json";
    if (!std::filesystem::exists(film)) {
        GTEST_SKIP() << "the segment sizes in ../shared/data/bbb4k.json are not here";
    }
    const double mean = model_verb::read_measured_file(film, Measure::sizes, 6).mean();
    EXPECT_NEAR(mean * 8 / 3, 35e6, 1e6);
    const std::string admission =
        "admission --profile tables/disks/hdd-8tb.toml --period 3s --late 1e-4 --size ";
    EXPECT_LT(answer(admission + "measured:" + replace_all(film, " ", "~") + ":6")["exact_streams"],
              answer(admission + "constant:" + std::to_string(std::llround(mean)))["exact_streams"]);
}

}  // namespace
}  // namespace rondo::test
