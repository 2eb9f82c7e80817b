// SPDX-License-Identifier: GPL-2.0
// Goes through the common streams and the shipped files.
#include "rondoctl/plan/overview.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "calibrate/calibrate.hpp"
#include "common/table.hpp"
#include "formats/shipped/shipped.hpp"
#include "predict/plan/stream_names.hpp"
#include "rondoctl/plan/answer.hpp"

namespace rondo {
namespace {

Json common_stream_json(const planning::StreamKind& kind) {
    return {
        {"name", kind.name}, {"rate_bytes_per_s", kind.rate.bytes_per_second()}, {"write", kind.recorded}};
}

}  // namespace

std::pair<Json, std::string> plan_overview(const PlanInputs& inputs, const Profile& profile) {
    const Profile swept = with_sweeps(profile);
    Json report{{"source", "model"}, {"common", Json::array()}};
    Table table;
    std::string answers;
    bool counted = false;
    for (const planning::CommonStream& common : planning::common_streams()) {
        PlanInputs one = inputs;
        one.streams = {planning::parse_stream(common.name)};
        one.streams.front().weight = 0;
        const planning::PlanTable plans(swept, one.load_demand());
        const planning::StreamKind& kind = plans.demand().streams.front();
        Json& row = report["common"].emplace_back(common_stream_json(kind));
        row["met"] = plans.base().met;
        row["max_streams"] = plans.base().fit.streams;
        table.add({"", planning::streams_text(kind, plans.base().fit.streams),
                   fmt::format("rondoctl plan {}", common.name)});
        answers += plan_answer(plans, inputs.disk_text(profile));
        counted = plans.demand().wanted > 0;
    }
    return {report, (counted ? answers
                             : fmt::format("Any one of these fits on {}:\n{}", inputs.disk_text(profile),
                                           table.text())) +
                        "\nThese are a model's estimates, for steady rates. For a film of your own, give "
                        "--media FILE.\n"};
}

std::pair<Json, std::string> list_of_names() {
    Json report;
    Table streams;
    for (const planning::CommonStream& common : planning::common_streams()) {
        const planning::StreamKind kind = planning::parse_stream(common.name);
        report["streams"].push_back(common_stream_json(kind));
        streams.add({"", common.name, planning::rate_text(kind), common.one});
    }
    std::string text = "Streams, as in `rondoctl plan 4k`:\n" + streams.text();
    for (const Shelf shelf : {Shelf::disks, Shelf::workloads}) {
        Table files;
        for (const ShippedFile& file : shipped_files(shelf)) {
            report[shelf == Shelf::disks ? "disks" : "workloads"].push_back(
                {{"name", file.name}, {"summary", file.summary()}});
            files.add({"", file.name, file.summary()});
        }
        text += (shelf == Shelf::disks ? "\nDisks, for --profile:\n"
                                       : "\nWorkloads, for --workload and `rondoctl simulate`:\n") +
                files.text();
    }
    return {report, text};
}

}  // namespace rondo
