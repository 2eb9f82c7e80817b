// SPDX-License-Identifier: GPL-2.0
// The models of a round cut into mini-cycles.
#include <nlohmann/json.hpp>

#include "predict/models/mini_cycle_choice.hpp"
#include "predict/models/refusal.hpp"
#include "rondoctl/model/model.hpp"

namespace rondo::model_verb {
namespace {

std::vector<FlagSpec> policy_flags(std::vector<FlagSpec> own) {
    own.insert(
        own.begin(),
        {{"greed",
          Kind::choice,
          "Whether streams start early on an idle disk",
          {},
          Arity::one,
          {"none", "partial", "full"}},
         {"order", Kind::choice, "How discrete requests are served", {}, Arity::one, {"fcfs", "gated"}},
         {"round", Kind::time, "Length of a round"},
         {"arrivals", Kind::frequency, "Discrete requests"},
         {"buffer", Kind::count, "The most discrete requests present, with the one in service"},
         {"overruns",
          Kind::choice,
          "What becomes of unfinished stream work; cut if not given",
          optional_flag,
          Arity::one,
          {"cut", "carry"}},
         {"carry-rounds", Kind::count, "Carry it, but at most this many rounds in a row", optional_flag}});
    return own;
}

models::MiniCyclePolicy policy_of(const Inputs& in) {
    enum class Overruns { cut, carry };
    const bool carry =
        in.has("overruns") ? in.choice<Overruns>("overruns") == Overruns::carry : in.has("carry-rounds");
    models::require(carry || !in.has("carry-rounds"),
                    "--overruns cut leaves nothing for --carry-rounds: keep one of them");
    const int unless_limited = carry ? models::MiniCyclePolicy::carry_always : 0;
    return {.greed = in.choice<models::Greed>("greed"),
            .order = in.choice<models::DiscreteOrder>("order"),
            .round = in.time("round"),
            .arrivals = in.frequency("arrivals"),
            .buffer = in.count("buffer"),
            .service_rates = {},
            .carry_rounds = in.has("carry-rounds") ? in.count("carry-rounds") : unless_limited};
}

Json chain_json(const models::MiniCycleResult& result) {
    return {{"overflow", result.overflow},
            {"blocking", result.blocking},
            {"response_s", result.response.seconds()},
            {"mean_queue", result.mean_queue}};
}

Json mini_cycles_answer(const Inputs& in) {
    models::MiniCyclePolicy policy = policy_of(in);
    for (std::size_t i = 0; i < in.items("service-rates"); ++i) {
        policy.service_rates.push_back(in.frequency("service-rates", i));
    }
    const models::MiniCycleResult result = models::solve_mini_cycles(
        policy, in.count("mini-cycles"), {in.count("stages"), in.frequency("stage-rate")});
    Json answer = chain_json(result);
    // A sweep has one line a point, and no room for a distribution.
    for (std::size_t length = 0; length < result.queue_length.size() && in.axes().empty(); ++length) {
        answer["queue"].push_back({{"length", length}, {"share", result.queue_length[length]}});
    }
    return answer;
}

Json gated_rates_answer(const Inputs& in) {
    Json rates = Json::array();
    for (const Frequency rate : models::gated_service_rates(in.disk(), in.size("size"), in.count("buffer"))) {
        rates.push_back(rate.per_second());
    }
    return {{"service_rates_per_s", rates}};
}

Json best_mini_cycles_answer(const Inputs& in) {
    in.require_in_step("streams", {"size"});
    models::StreamMix mix;
    double streams = 0;
    for (std::size_t i = 0; i < in.items("streams"); ++i) {
        mix.push_back({in.count("streams", i), in.random_size("size", i)});
        streams += mix.back().count;
    }
    models::require_between("the number of streams", streams, 1, models::most_streams);
    std::vector<int> candidates;
    for (std::size_t i = 0; i < in.items("candidates"); ++i) {
        if (in.count("candidates", i) <= streams) {
            candidates.push_back(in.count("candidates", i));
        }
    }
    models::MiniCyclePolicy policy = policy_of(in);
    policy.service_rates = models::gated_service_rates(in.disk(), in.size("discrete-size"), policy.buffer);
    const models::MiniCycleChoice choice =
        models::best_mini_cycles(in.disk(), mix, policy, candidates, in.number("late"));
    models::require(!choice.trials.empty(),
                    "the streams alone take the whole round: lengthen it, or serve fewer");

    Json answer{{"mini_cycles", nullptr}};
    if (choice.best) {
        answer["mini_cycles"] = choice.best->mini_cycles;
        answer.update(chain_json(choice.best->result));
    }
    for (const models::MiniCycleTrial& trial : choice.trials) {
        Json row{{"mini_cycles", trial.mini_cycles}, {"stages", trial.work.stages}};
        row.update(chain_json(trial.result));
        answer["trials"].push_back(std::move(row));
    }
    return answer;
}

}  // namespace

std::vector<Model> cycle_models() {
    return {
        {"mini-cycles", "Overflow and response time of a round cut into mini-cycles",
         "--greed partial --order gated --stages 4 --stage-rate 24/s --buffer 6 \\\n"
         "  --mini-cycles 3 --round 1s --arrivals 5/s --service-rates 20,24,27,29,30,31",
         policy_flags({{"mini-cycles", Kind::count, "Mini-cycles in a round"},
                       {"stages", Kind::count, "Erlang stages of the streams' work in one; see erlang-fit"},
                       {"stage-rate", Kind::rate, "Rate of one stage"},
                       {"service-rates",
                        Kind::rate,
                        "Discrete service in batches of 1, 2, ...; the last holds for the rest",
                        {},
                        Arity::list}}),
         mini_cycles_answer},
        {"gated-rates",
         "Discrete service rates by batch size, from a disk's seek curve",
         "--profile hdd-8tb --size 16KiB --buffer 10",
         {profile_flag(),
          position_flag(),
          {"size", Kind::size, "Mean size of a discrete request"},
          {"buffer", Kind::count, "The largest batch"}},
         gated_rates_answer},
        {"best-mini-cycles", "The number of mini-cycles with the least response time",
         "--profile hdd-8tb --streams 40 --size 1MiB \\\n"
         "  --greed partial --order gated --round 1s --arrivals 10/s --buffer 10 --late 1%",
         policy_flags(
             {profile_flag(),
              position_flag(),
              {"streams", Kind::count, "Streams; repeat it with --size for a mix", {}, Arity::repeated},
              {"size", Kind::random_size, "What one stream reads in a round", {}, Arity::repeated},
              {"discrete-size", Kind::size, "Mean size of a discrete request", "16KiB"},
              {"late", Kind::share, "Share of rounds that may overflow"},
              {"candidates", Kind::count, "Numbers of mini-cycles to try", "1,2,3,4,6,8,12", Arity::list}}),
         best_mini_cycles_answer},
    };
}

}  // namespace rondo::model_verb
