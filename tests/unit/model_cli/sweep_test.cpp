// SPDX-License-Identifier: GPL-2.0
// Ranges, and the three forms of output.
#include "run_model.hpp"

namespace rondo::test {
namespace {

std::vector<double> column(const std::string& line, const std::string& key) {
    std::vector<double> values;
    const Json sweep = answer(line);
    for (const Json& row : sweep.at("rows")) {
        values.push_back(row.at(key));
    }
    return values;
}

TEST(ModelSweep, RangesStepAddAndMultiply) {
    using testing::ElementsAre;
    EXPECT_THAT(column("glitches --rounds 100 --count 2..4 --late 1%", "count"), ElementsAre(2, 3, 4));
    EXPECT_THAT(column("glitches --rounds 100 --count 2 --late 10%..30%..10%", "late"),
                ElementsAre(0.1, 0.2, 0.3));
    EXPECT_THAT(column("glitches --rounds 100 --count 2 --late 1e-12..1e-4..x1e4", "late"),
                ElementsAre(1e-12, 1e-8, 1e-4));
    EXPECT_EQ(column("queue-loss --load 0.5..1.5 --places 3", "loss").size(), 11U);
    EXPECT_THAT(
        column("erlang-fit --streams 1 --seek 0 --rotation 0 --transfer gamma:1s:0.5..1..0.5", "stages"),
        ElementsAre(4, 1));
    EXPECT_THAT(column("reward --arrivals 1/s,1/s..2/s..1/s --reward 1 --slots 5", "arrivals_2_per_s"),
                ElementsAre(1, 2));
}

TEST(ModelSweep, TwoRangesGiveEveryPairAsCsv) {
    EXPECT_EQ(model("queue-loss --load 1..3..2 --places 0..1..1 --csv").out,
              "load,places,loss\n1,0,1\n1,1,0.5\n3,0,1\n3,1,0.75\n");
}

TEST(ModelSweep, ARefusedPointKeepsItsRow) {
    const std::string periods = "periods --continuous 0.3s --discrete 0.7s --service 10ms --arrivals ";
    const Json rows = answer(periods + "30/s..90/s..30/s")["rows"];
    expect_value(rows[1], "p95_s", 0.41144, 0.01);
    EXPECT_THAT(rows[2]["refused"].get<std::string>(), HasSubstr("70/s"));
    EXPECT_THAT(model(periods + "30/s..90/s..30/s").out,
                testing::ContainsRegex("arrivals_per_s +mean_s.*refused\n"));
    expect_refusal(periods + "80/s..90/s", "saturation rate is 70/s");
}

TEST(ModelSweep, BadRangesAreRefused) {
    const std::string loss = "queue-loss --places 3 --load ";
    expect_refusal(loss + "2..1", "smaller end first");
    expect_refusal(loss + "1..", "FROM..TO");
    expect_refusal(loss + "0...5", "FROM..TO");
    expect_refusal(loss + "1..2..0", "above zero");
    expect_refusal(loss + "0..2..x2", "above zero");
    expect_refusal(loss + "1..2..1e-9", "larger steps");
    expect_refusal("glitches --rounds 1000..2000 --count 1..100 --late 1%", "larger steps");
    EXPECT_EQ(model(loss + "1 --csv --json").status, 2);
}

TEST(ModelText, CarriesUnits) {
    const std::string text = model("erlang-fit --streams 4 --seek 0 --rotation 0 --transfer 250ms").out;
    EXPECT_THAT(text, testing::ContainsRegex("stage rate +4/s\nmean +1 s\ndeviation +500 ms\n"));
}

}  // namespace
}  // namespace rondo::test
