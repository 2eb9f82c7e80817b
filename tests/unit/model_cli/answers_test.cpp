// SPDX-License-Identifier: GPL-2.0
// Each model's flags and keys, its example, and its refusals.
#include "run_model.hpp"

namespace rondo::test {
namespace {

const std::string hp_sweep = "lateness --streams 15 --seek 122.82ms --rotation 15ms --transfer 10ms ";
const std::string small_chain =
    "mini-cycles --stages 4 --stage-rate 24/s --buffer 6 --mini-cycles 3 --round 1s --arrivals 5/s ";
const std::string cached =
    "overlap --disk-time 7.78ms --cache-time 1.09ms --staging-time 10.33ms --staging 1 ";
const std::string classes =
    "--arrivals 10/min,800/min,800/min --reward 20,5,2 --penalty 10,2,2 --holding 1min,0,0 --queue-rounds 2 ";

TEST(ModelVerb, StreamModelsGiveTheReferenceValues) {
    const Json lateness = answer(hp_sweep + "--period 0.542s");
    expect_value(lateness, "chernoff", 0.0101415);
    expect_value(lateness, "exact", 0.00095639);
    const Json cycle =
        answer("cycle-time --streams 24 --seek 0.124078s --rotation 8.33ms --transfer 30ms --late 1%");
    expect_value(cycle, "chernoff_s", 1.487544, 3e-6);
    expect_value(cycle, "exact_s", 1.330146, 1e-5);
    const Json glitches = answer("glitches --rounds 1200 --count 24 --late 0.01");
    expect_value(glitches, "bound", 0.0091286);
    expect_value(glitches, "exact", 0.0013877);
    expect_value(answer("glitch-limit --rounds 1200 --count 24 --risk 0.0091286"), "bound_late", 0.01);
    const Json block =
        answer("block-size --arrivals 80/s --access 7.3ms --disk-rate 35.68MB/s --stream-rate 4~Mbps");
    expect_value(block, "bytes", 83654, 1e-3);
    expect_value(block, "loss", 0.0025628, 1e-3);
    expect_value(answer("queue-loss --load 0.5 --places 2"), "loss", 1.0 / 7);
    EXPECT_EQ(
        answer(
            "capacity --access 16.5ms --size uniform:10kB:500kB --disk-rate 33.3MB/s --round 1s --late 1e-4")
            ["exact_objects"],
        37);
    EXPECT_EQ(answer("erlang-fit --streams 24 --seek 124.078ms --rotation 8.33ms --transfer 30ms")["stages"],
              41);
}

TEST(ModelVerb, QueueModelsGiveTheReferenceValues) {
    const Json vacation =
        answer("vacation --service 10ms --vacation 0.3s --arrivals 30/s --threshold 338ms --late 5%");
    expect_value(vacation, "bound", 0.0345431);
    expect_value(vacation, "bound_threshold_s", 0.330807);
    const Json periods =
        answer("periods --continuous 0.6s --discrete 0.4s --arrivals 1800/min --service uniform:5ms:15ms");
    expect_value(periods, "mean_s", 0.28296, 0.01);
    expect_value(periods, "p95_s", 0.59307, 0.01);
    expect_value(periods, "p99_s", 0.62184, 0.01);
    expect_value(
        answer("discrete-period --round 1s --arrivals 60/s --service 10ms --threshold 450ms --edge fit"),
        "discrete_s", 0.7, 0.01);

    const Json gated =
        answer(small_chain + "--greed partial --order gated --service-rates 20,24,27/s,29,30,31");
    expect_value(gated, "overflow", 0.009811169);
    expect_value(gated, "blocking", 0.006541089);
    expect_value(gated, "response_s", 0.1655644);
    EXPECT_EQ(gated["queue"][6]["share"], gated["blocking"]);
    const std::string fcfs = small_chain + "--greed None --order FCFS --service-rates 20 ";
    expect_value(answer(fcfs), "response_s", 0.2547922);
    EXPECT_GT(answer(fcfs + "--carry-rounds 1")["overflow"], answer(fcfs)["overflow"]);
    EXPECT_GT(answer(fcfs + "--overruns carry")["overflow"], answer(fcfs + "--carry-rounds 1")["overflow"]);
}

TEST(ModelVerb, DeviceAndRewardModelsGiveTheReferenceValues) {
    expect_value(answer(cached + "--arrivals 100/s --miss 0.3"), "response_s", 0.016163635);
    expect_value(answer(cached + "--arrivals 200/s --miss 30% --disks 6"), "response_s", 0.026129091);
    expect_value(answer(cached + "--arrivals 200/s --miss 30% --disks 6 --chain as-printed --solver simple"),
                 "response_s", 0.029717639);
    expect_value(answer(cached + "--arrivals 80/s --miss 30% --disk-variation 2 --variability allen-cunneen"),
                 "response_s", 0.014954881);
    expect_value(
        answer("kiosk --kiosks 10 --arrivals 0.1/min --disk-time 1s --cache-time 0.5s --staging-time 12s "
               "--miss 0.4 --chain as-printed"),
        "response_s", 0.7581173);
    const Json jukebox =
        answer("jukebox --platters 100 --arrivals 6/min --service 666.667ms --switch uniform:10s:15s");
    expect_value(jukebox, "mean_cycle_wait_s", 311.560);
    EXPECT_TRUE(jukebox.at("fcfs_wait_s").is_null());

    const std::string partition = "partition " + classes + "--capacity 53,37,57 ";
    EXPECT_EQ(answer(partition)["slots"], Json({0, 22, 23}));
    EXPECT_EQ(answer(partition + "--search exhaustive")["slots"], Json({0, 22, 23}));
    EXPECT_EQ(answer(partition + "--search neighbour --order 2,1,3")["slots"], Json({1, 21, 23}));
    EXPECT_EQ(answer(partition + "--search greedy")["slots"], Json({2, 26, 14}));
    expect_value(answer(partition + "--search video-first"), "reward_per_s", -50);
    expect_value(answer("reward " + classes + "--slots 0,22,23"), "reward_per_s", 83.2796);
}

TEST(ModelVerb, TakesAMixAndQuantitiesAsTyped) {
    const double whole = answer(hp_sweep + "--period 542ms")["exact"];
    expect_value(answer("lateness --streams 5 --transfer gamma:10ms:1 --streams 10 --transfer 0,01~s "
                        "--seek 122820us --rotation 4000~RPM --period 542~ms"),
                 "exact", whole, 1e-7);
    const std::string admission =
        "admission --profile tables/disks/hdd-8tb.toml --size constant:1MiB --period 1s --late 1% ";
    const int alone = answer(admission)["exact_streams"];
    EXPECT_EQ(answer(admission + "--beside 10 --beside-size constant:1MiB")["exact_streams"], alone - 10);
    EXPECT_LT(answer(admission + "--position 100%")["exact_streams"], alone);
}

TEST(ModelVerb, EveryModelHasAnExampleThatRuns) {
    const std::string listing = model("--help").out;
    int examples = 0;
    for (const std::string_view line :
         split(std::string_view(listing).substr(listing.find("Subcommands:")), '\n')) {
        if (!line.starts_with("  ") || line[2] == ' ' || line.starts_with("  rondoctl")) {
            continue;
        }
        const std::string name(split_words(line).front());
        const std::string help = model(name + " --help").out;
        const std::size_t start = help.find(name, help.find("Example:\n  rondoctl model") + 25);
        const std::string example =
            replace_all(help.substr(start, help.find("Any number") - start), "\\", "");
        EXPECT_FALSE(answer(example).empty());
        EXPECT_NE(model(example).out, "");
        EXPECT_EQ(std::ranges::count(model(example + "--csv").out, '\n'), 2);
        ++examples;
    }
    EXPECT_EQ(examples, 21);
}

TEST(ModelVerb, RefusalsNameTheCause) {
    expect_refusal("latenes", "did you mean \"lateness\"");
    expect_refusal(hp_sweep, "--period");
    expect_refusal(hp_sweep + "--period 542", "--period");
    expect_refusal(hp_sweep + "--period 0s", "above zero");
    expect_refusal(hp_sweep + "--period nan", "--period");
    expect_refusal(hp_sweep + "--period 1s --transfer 5ms", "one for each");
    expect_refusal(hp_sweep + "--period 1s --transfer uniform:5ms", "uniform:LOW:HIGH");
    expect_refusal(hp_sweep + "--period 1s --transfer gama:5ms:1", "did you mean \"gamma\"");
    expect_refusal("glitches --rounds 10 --count 11 --late 1%", "from 0 to 10");
    expect_refusal("glitches --rounds 10 --count 1 --late 150%", "--late");
    expect_refusal("vacation --service 10ms --vacation 1s --arrivals 100/s --threshold 1s",
                   "saturation rate is 100/s");
    expect_refusal("periods --continuous 0.3s --discrete 0.7s --arrivals 75/s --service 10ms",
                   "saturation rate is 70/s");
    expect_refusal("discrete-period --round 1s --arrivals 50/s --service 10ms --threshold 20ms",
                   "raise the threshold");
    expect_refusal(cached + "--arrivals 200/s --miss 0.3", "saturation rate is 177.571/s");
    expect_refusal(small_chain + "--greed none --order fcfs --service-rates 20,0", "above zero");
    expect_refusal(
        small_chain + "--greed none --order fcfs --service-rates 20 --overruns cut --carry-rounds 2",
        "keep one");
    expect_refusal("partition " + classes + "--capacity 53,37", "one for each");
}

}  // namespace
}  // namespace rondo::test
