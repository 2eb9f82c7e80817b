// SPDX-License-Identifier: GPL-2.0
// Declares a flag for each term of a demand.
#include "rondoctl/plan/inputs.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/error.hpp"
#include "predict/plan/apply.hpp"
#include "predict/plan/media.hpp"
#include "predict/plan/stream_names.hpp"
#include "system/find_disk.hpp"

namespace rondo {
namespace {

/// KIND or KIND=COUNT.
planning::StreamKind stream_argument(const std::string& text) {
    if (std::error_code ignored; text.starts_with('/') || (text.find('.') != std::string::npos &&
                                                           std::filesystem::exists(text, ignored))) {
        throw BadInput(fmt::format(
            "{} is a path: put --disk before a disk, --media before a film, or --workload before a workload",
            in_quotes(text)));
    }
    const std::size_t sign = text.find('=');
    planning::StreamKind kind = planning::checked_stream(text.substr(0, sign));
    kind.weight = sign == std::string::npos
                      ? 0
                      : static_cast<double>(parse_count(text.substr(sign + 1), 1, most_reservations));
    return kind;
}

void add_named_streams(const std::vector<planning::StreamKind>& named, planning::Demand& demand) {
    const auto counted =
        std::ranges::count_if(named, [](const planning::StreamKind& kind) { return kind.weight > 0; });
    if (counted > 0 && (counted != std::ssize(named) || !demand.streams.empty())) {
        throw BadInput("some streams have a count and others do not: give each one, as in 4k=2 camera=8");
    }
    int total = 0;
    for (planning::StreamKind kind : named) {
        total += static_cast<int>(kind.weight);
        kind.weight = std::max(kind.weight, 1.0);
        demand.streams.push_back(kind);
    }
    if (total > static_cast<int>(most_reservations)) {
        throw BadInput("a disk takes up to 4096 streams: lower the counts");
    }
    demand.wanted = total > 0 ? total : demand.wanted;
}

}  // namespace

void PlanInputs::declare(Command& verb) {
    verb.custom(
            "stream", "KIND[=N]",
            [this](const std::string& text) { streams.push_back(stream_argument(text)); },
            "hd, 4k, 4k-remux, camera or a rate, and how many of it")
        .repeatable();
    const Flag file = verb.option("--profile", profile,
                                  "A disk's profile: a file, or a shipped name; a typical disk if not given");
    verb.option("--disk", disk, "Use what `rondoctl calibrate` measured on this disk").excludes(file);
    verb.option("--workload", workload, "Streams, small requests and a goal: a file, or a shipped name");
    verb.custom(
            "--media", "PATH", [this](const std::string& text) { media.emplace_back(text); },
            "A film or a recording to take a stream's sizes from; may be repeated")
        .repeatable();
    verb.toggle("--write", write, "The streams are recorded, not played");
    for (const planning::Term& term : planning::terms()) {
        const auto read = [this, &term](const std::string& text) {
            planning::Demand trial;
            term.set(trial, text);
            terms.emplace_back(&term, text);
        };
        verb.custom("--" + replace_all(term.name, "_", "-"), term.kind, read, term.help);
    }
}

bool PlanInputs::names_streams() const {
    return workload || !media.empty() || !streams.empty() ||
           std::ranges::any_of(
               terms, [](const auto& given) { return given.first->name == std::string_view("rate"); });
}

Profile PlanInputs::load_disk(System& system) const {
    if (typical()) {
        return default_profile();
    }
    return profile ? load_profile(*profile)
                   : planning::load_stored_profile(find_only_disk(system, disk.value_or("")));
}

planning::Demand PlanInputs::load_demand() const {
    planning::Demand demand = workload ? planning::load_demand(*workload) : planning::Demand();
    if (!media.empty() || !streams.empty()) {
        demand.streams.clear();
    }
    for (const auto& [term, text] : terms) {
        term->set(demand, text);
        if (term->name == std::string_view("streams") && !streams.empty() && streams.front().weight > 0) {
            throw BadInput("the streams are counted twice: give either --streams or counts such as 4k=2");
        }
    }
    for (const std::filesystem::path& file : media) {
        demand.streams.push_back(planning::probe_media(file));
    }
    add_named_streams(streams, demand);
    for (planning::StreamKind& kind : demand.streams) {
        kind.recorded = kind.recorded || write;
    }
    return demand;
}

std::string PlanInputs::disk_text(const Profile& loaded) const {
    if (typical()) {
        return fmt::format("a typical {} disk", loaded.name);
    }
    const std::string name = printable(loaded.name.empty() && profile ? profile->string() : loaded.name);
    return profile ? fmt::format("this disk ({})", name) : printable(disk.value_or(""));
}

}  // namespace rondo
