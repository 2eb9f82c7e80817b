// SPDX-License-Identifier: GPL-2.0
// Files of measured sizes and times, given to a model.
#include "run_model.hpp"

namespace rondo::test {
namespace {

TEST(MeasuredFile, SizesBecomeTransferTimes) {
    const Scratch scratch;
    const std::string file = scratch.write("a..b:c.csv", "1MB,2MB\n3MB,6MB\n");
    const std::string fit =
        "erlang-fit --streams 1 --seek 0 --rotation 0 --disk-rate 100MB/s --transfer measured:";
    const Json rows = answer(fit + file + ":1..2")["rows"];
    expect_value(rows[0], "mean_s", 0.02);
    expect_value(rows[1], "deviation_s", 0.02);
    expect_refusal(fit + file + ".gone", "gone");
    expect_refusal(fit + file, "as in measured:FILE:2");
    expect_value(answer(fit + scratch.write("rates.csv", "second,kbps\n0,4000\n1,12000\n").string()),
                 "mean_s", 0.01);
}

TEST(MeasuredFile, ARealFilmAdmitsFewerStreamsThanItsMeanRate) {
    const std::string film = RONDO_ROOT "/../shared/data/bbb4k.json";
    if (!std::filesystem::exists(film)) {
        GTEST_SKIP() << "the segment sizes in ../shared/data/bbb4k.json are not here";
    }
    const double mean =
        answer("erlang-fit --streams 1 --seek 0 --rotation 0 --disk-rate 1B/s --transfer measured:" +
               replace_all(film, " ", "~") + ":6")["mean_s"];
    EXPECT_NEAR(mean * 8 / 3, 35e6, 1e6);
    const std::string admission =
        "admission --profile tables/disks/hdd-8tb.toml --period 3s --late 1e-4 --size ";
    EXPECT_LT(answer(admission + "measured:" + replace_all(film, " ", "~") + ":6")["exact_streams"],
              answer(admission + "constant:" + std::to_string(std::llround(mean)))["exact_streams"]);
}

}  // namespace
}  // namespace rondo::test
