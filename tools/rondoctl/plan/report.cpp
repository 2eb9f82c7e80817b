// SPDX-License-Identifier: GPL-2.0
// Writes a plan for programs and for people.
#include "rondoctl/plan/report.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "common/table.hpp"
#include "predict/plan/advice.hpp"
#include "predict/plan/apply.hpp"
#include "rondoctl/plan/answer.hpp"

namespace rondo {
namespace {

using planning::Demand;
using planning::Plan;
using planning::Remark;

Json plan_json(const planning::PlanTable& plans) {
    const Plan& plan = plans.base();
    const Demand& demand = plans.demand();
    const auto optional_seconds = [](const std::optional<Duration>& time) {
        return time ? Json(time->seconds()) : Json();
    };
    Json streams = Json::array();
    for (const planning::StreamNeeds& kind : plan.streams) {
        streams.push_back({{"name", kind.name},
                           {"count", kind.count},
                           {"rate_bytes_per_s", kind.rate.bytes_per_second()},
                           {"block_bytes", kind.block.whole_bytes()},
                           {"buffer_bytes", kind.buffer.whole_bytes()},
                           {"burst_s", kind.burst.seconds()},
                           {"write", demand.streams.at(streams.size()).recorded}});
    }
    Json settings = Json::object();
    for (const auto& [name, value] : planning::plan_settings(plans.profile(), demand, plan)) {
        settings[name] = value;
    }
    Json partition;
    if (plan.partition) {
        partition = {{"slots", plan.partition->slots},
                     {"capacity", plan.partition->capacity},
                     {"loss", plan.partition->loss},
                     {"reward_per_s", plan.partition->reward}};
    }
    return {{"source", "model"},
            {"met", plan.met},
            {"max_streams", plan.fit.streams},
            {"chernoff_streams", plan.chernoff_streams},
            {"wanted_streams", demand.wanted},
            {"late", demand.late},
            {"response_s", optional_seconds(demand.response)},
            {"percentile", demand.percentile},
            {"policy", settings["policy"]},
            {"round_s", plan.shape.round.seconds()},
            {"mini_cycles", plan.shape.mini_cycles},
            {"continuous_period_s", plan.continuous.seconds()},
            {"discrete_period_s", plan.discrete.seconds()},
            {"flush_s", plan.flushes.seconds()},
            {"bulk_s", plan.bulk.seconds()},
            {"depth", plan.fit.depth},
            {"read_ahead_bytes", plan.read_ahead.whole_bytes()},
            {"nr_requests", planning::queue_needs(plan).requests},
            {"streams", streams},
            {"partition", partition},
            {"controller_response_s", optional_seconds(plan.controller_response)},
            {"settings", settings}};
}

std::string plan_tables(const Plan& plan) {
    Table round;
    round.add({"policy", planning::policy_names()[static_cast<std::size_t>(plan.policy)]});
    round.add({"round", to_text(plan.shape.round)});
    round.add({"mini-cycles", fmt::format("{} a round", plan.shape.mini_cycles)});
    round.add({"C-period", to_text(plan.continuous) + " for streams"});
    round.add({"D-period", to_text(plan.discrete) + " for small requests"});
    round.add({"the rest",
               fmt::format("{} for bulk work, {} for flushes", to_text(plan.bulk), to_text(plan.flushes))});
    round.add({"read-ahead", to_text(plan.read_ahead)});
    round.add({"Chernoff", fmt::format("the papers' bound would admit {}", plan.chernoff_streams)});
    if (plan.partition) {
        const auto& [streams, large, small] = plan.partition->slots;
        round.add({"partition",
                   fmt::format("{} streams, {} large and {} small objects, for a reward of {:.4g} a second",
                               streams, large, small, plan.partition->reward)});
    }
    if (plan.controller_response) {
        round.add({"controller",
                   to_text(*plan.controller_response) + " on average for a small request, without streams"});
    }
    Table streams({"stream", "count", "block", "buffer", "reserve each with"});
    for (const planning::StreamNeeds& kind : plan.streams) {
        streams.add({kind.name, std::to_string(kind.count), to_text(kind.block), to_text(kind.buffer),
                     fmt::format("--rate {:.0f}B/s --burst {:.0f}s", kind.rate.bytes_per_second(),
                                 kind.burst.seconds())});
    }
    return round.text() + "\n" + streams.text();
}

}  // namespace

std::pair<Json, std::string> plan_report(const planning::PlanTable& plans, const std::string& disk,
                                         bool details) {
    const Plan& plan = plans.base();
    const Remark binds = planning::what_binds(plans.demand(), plan);
    const std::vector<Remark> remedies = planning::remedies(plans.profile(), plans.demand(), plan);
    const std::string answer = plan_answer(plans, disk);
    Json report = plan_json(plans);
    report["answer"] = trimmed(answer);
    report["binds"] = {{"code", binds.code}, {"text", binds.text}};
    report["remedies"] = Json::array();
    for (const Remark& remedy : remedies) {
        report["remedies"].push_back({{"code", remedy.code}, {"text", remedy.text}});
    }
    return {report,
            answer + "\n" + (details ? plan_tables(plan) + "\n" : "") + plan_reasons(plans, remedies)};
}

}  // namespace rondo
