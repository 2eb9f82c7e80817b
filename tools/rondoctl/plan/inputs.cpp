// SPDX-License-Identifier: GPL-2.0
// Declares a flag for each term of a demand.
#include "rondoctl/plan/inputs.hpp"

#include "common/error.hpp"
#include "predict/plan/apply.hpp"
#include "predict/plan/media.hpp"
#include "system/find_disk.hpp"

namespace rondo {

void PlanInputs::declare(Command& verb) {
    const Flag file = verb.option("--profile", profile, "What `rondoctl calibrate` wrote");
    verb.option("--disk", disk, "Use the profile that is stored for this disk").excludes(file);
    verb.option("--workload", workload, "A TOML file of streams, small requests and a goal");
    verb.custom(
            "--media", "PATH", [this](const std::string& text) { media.emplace_back(text); },
            "A film or a recording to take a stream's sizes from; may be repeated")
        .repeatable();
    for (const planning::Term& term : planning::terms()) {
        const auto read = [this, &term](const std::string& text) {
            planning::Demand trial;
            term.set(trial, text);
            terms.emplace_back(&term, text);
        };
        verb.custom("--" + replace_all(term.name, "_", "-"), term.kind, read, term.help);
    }
}

planning::PlanTable PlanInputs::load(System& system) const {
    if (!profile && !disk) {
        throw BadInput("say which disk it is for: give --profile, or --disk after `rondoctl calibrate`");
    }
    const Profile mechanics =
        profile ? load_profile(*profile) : planning::load_stored_profile(find_only_disk(system, *disk));
    planning::Demand demand = workload ? planning::load_demand(*workload) : planning::Demand();
    if (!media.empty()) {
        demand.streams.clear();
    }
    for (const auto& [term, text] : terms) {
        term->set(demand, text);
    }
    for (const std::filesystem::path& file : media) {
        demand.streams.push_back(planning::probe_media(file));
    }
    return {mechanics, std::move(demand)};
}

}  // namespace rondo
