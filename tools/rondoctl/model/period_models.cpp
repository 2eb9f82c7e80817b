// SPDX-License-Identifier: GPL-2.0
// The models of discrete requests that get one period of each round.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "common/error.hpp"
#include "predict/models/periods.hpp"
#include "predict/models/vacation.hpp"
#include "rondoctl/model/model.hpp"

namespace rondo::model_verb {
namespace {

models::DiscreteLoad discrete_load_of(const Inputs& in) {
    return {in.frequency("arrivals"), in.random_time("service"), in.choice<models::PeriodEdge>("edge")};
}

Json vacation_answer(const Inputs& in) {
    const models::VacationQueue queue{in.frequency("arrivals"), in.random_time("service"),
                                      in.time("vacation")};
    Json answer{{"bound", models::vacation_bound(queue, in.time("threshold"))},
                {"exact", models::vacation_tail(queue, in.time("threshold"))},
                {"mean_s", models::vacation_mean_response(queue).seconds()}};
    if (in.has("late")) {
        answer["bound_threshold_s"] = models::vacation_bound_threshold(queue, in.number("late")).seconds();
        answer["exact_threshold_s"] = models::vacation_threshold(queue, in.number("late")).seconds();
    }
    return answer;
}

Json periods_answer(const Inputs& in) {
    const models::DiscreteLoad load = discrete_load_of(in);
    const models::ResponseTimes times =
        models::periodic_response(in.time("continuous"), in.time("discrete"), load);
    Json answer{{"mean_s", times.mean().seconds()},
                {"p95_s", times.percentile(0.95).seconds()},
                {"p99_s", times.percentile(0.99).seconds()},
                {"saturation_per_s",
                 models::periodic_saturation(in.time("continuous"), in.time("discrete"), load).per_second()}};
    if (in.has("percentile")) {
        answer["percentile_s"] = times.percentile(in.number("percentile")).seconds();
    }
    return answer;
}

Json discrete_period_answer(const Inputs& in) {
    const models::DiscreteLoad load = discrete_load_of(in);
    const Duration round = in.time("round");
    const double share = in.number("percentile");
    const std::optional<Duration> period =
        models::shortest_discrete_period(round, load, share, in.time("threshold"));
    if (!period) {
        throw BadInput(
            fmt::format("even with the whole round, that percentile is {}: raise the threshold, or lower the "
                        "arrival rate",
                        to_text(models::periodic_response({}, round, load).percentile(share))));
    }
    return {{"discrete_s", period->seconds()}, {"continuous_s", (round - *period).seconds()}};
}

}  // namespace

std::vector<Model> period_models() {
    const FlagSpec arrivals{"arrivals", Kind::frequency, "Discrete requests"};
    const FlagSpec service{"service", Kind::random_time, "Service time of one"};
    const FlagSpec edge{"edge",  Kind::choice, "What a request does at the period's end",
                        "pause", Arity::one,   {"pause", "overrun", "fit"}};
    return {
        {"vacation",
         "A bound on slow requests, by the M/G/1 queue with vacations",
         "--service 10ms --vacation 300ms --arrivals 30/s --threshold 338ms",
         {service,
          {"vacation", Kind::time, "Time that the disk is away for the streams"},
          arrivals,
          {"threshold", Kind::time, "Response time that counts as slow"},
          {"late", Kind::share, "Also give the thresholds for this share of slow requests", optional_flag}},
         vacation_answer},
        {"periods",
         "Response times when discrete requests get one period a round",
         "--continuous 300ms --discrete 700ms --arrivals 30/s --service 10ms",
         {{"continuous", Kind::time, "The streams' period"},
          {"discrete", Kind::time, "The discrete requests' period"},
          arrivals,
          service,
          edge,
          {"percentile", Kind::share, "Also give this percentile", optional_flag}},
         periods_answer},
        {"discrete-period",
         "The shortest such period that meets a response time",
         "--round 1s --arrivals 30/s --service 10ms --threshold 300ms --percentile 95%",
         {{"round", Kind::time, "Length of a round"},
          arrivals,
          service,
          edge,
          {"threshold", Kind::time, "Response time to meet"},
          {"percentile", Kind::share, "Share of requests that must meet it", "95%"}},
         discrete_period_answer},
    };
}

}  // namespace rondo::model_verb
