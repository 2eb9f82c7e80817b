// SPDX-License-Identifier: GPL-2.0
// Puts a plan into plain sentences.
#include "rondoctl/plan/answer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/quantity.hpp"
#include "predict/plan/stream_names.hpp"

namespace rondo {
namespace {

std::string mix_text(const planning::Demand& demand, int total) {
    constexpr std::size_t most_named = 4;
    const std::vector<int> counts = planning::apportion(demand.streams, total);
    std::vector<std::string> parts;
    for (std::size_t i = 0; i < counts.size(); ++i) {
        if (counts[i] > 0) {
            parts.push_back(planning::streams_text(demand.streams[i], counts[i]));
        }
    }
    if (parts.size() > most_named) {
        return fmt::format("{} streams of this mix", total);
    }
    return parts.size() == 1
               ? parts.front()
               : fmt::format("{} and {}", fmt::join(parts.begin(), parts.end() - 1, ", "), parts.back());
}

std::string assumptions(const planning::Demand& demand) {
    std::string text = fmt::format("This is a model's estimate, for at most {} of the streams' requests late",
                                   share_text(demand.late));
    if (demand.response) {
        text += fmt::format(",\nand {} of small requests done within {}", share_text(demand.percentile),
                            to_text(*demand.response));
    }
    text += ".\n";
    const auto is_steady_film = [](const planning::StreamKind& kind) {
        return kind.trace.empty() && !kind.recorded;
    };
    if (demand.variation == 0 && std::ranges::any_of(demand.streams, is_steady_film)) {
        text +=
            "It takes the rate as steady. To allow for a film's busy scenes, give --media FILE or "
            "--variation 30%.\n";
    }
    return text;
}

/// The planner lengthens the round only when it must, so say that it has, or that it could.
std::string other_round(const planning::PlanTable& plans) {
    const planning::Plan& plan = plans.base();
    if (plans.demand().round || plan.partition) {
        return "";
    }
    const bool is_usual = plan.shape.round == planning::usual_round;
    planning::Demand other = plans.demand();
    other.round = is_usual ? planning::longest_chosen_round : planning::usual_round;
    const int streams = planning::make_plan(plans.profile(), other).fit.streams;
    if (!is_usual) {
        return fmt::format(
            "That needs each stream to be served every {}, which --apply sets up. At the usual {}, the limit "
            "is {}.\n",
            to_text(plan.shape.round), to_text(*other.round), streams);
    }
    return streams > plan.fit.streams && (plans.demand().wanted == 0 || !plan.met)
               ? fmt::format(
                     "The limit rises to {} if each stream is served in longer pieces: add --round {}.\n",
                     streams, to_exact_text(*other.round))
               : "";
}

}  // namespace

std::string plan_answer(const planning::PlanTable& plans, const std::string& one_disk) {
    const planning::Demand& demand = plans.demand();
    const int disks = demand.controller.disks;
    const std::string disk =
        disks == 1 ? one_disk : fmt::format("an array of {}, each like {}", disks, one_disk);
    const planning::Plan& plan = plans.base();
    const int limit = plan.fit.streams;
    if (demand.wanted > 0) {
        const bool one = demand.wanted == 1;
        return fmt::format("{}: {} {} on {}, which has room for {}{}.\n", plan.met ? "Yes" : "No",
                           mix_text(demand, demand.wanted),
                           plan.met ? (one ? "fits" : "fit") : (one ? "does not fit" : "do not fit"), disk,
                           limit == 0 ? "none" : std::to_string(limit),
                           limit > 0 && demand.streams.size() > 1 ? " in that mix" : "");
    }
    if (limit > 0) {
        return fmt::format("Up to {} {} on {}.\n", mix_text(demand, limit), limit == 1 ? "fits" : "fit",
                           disk);
    }
    return plan.met ? fmt::format("With these rewards, {} earns most by serving no streams.\n", disk)
                    : fmt::format("Not even {} fits on {}.\n", mix_text(demand, 1), disk);
}

std::string plan_reasons(const planning::PlanTable& plans, const std::vector<planning::Remark>& remedies) {
    const planning::Plan& plan = plans.base();
    std::string text = planning::what_binds(plans.demand(), plan).text + "\n" + other_round(plans);
    if (plan.met) {
        return text + assumptions(plans.demand());
    }
    if (remedies.empty()) {
        text += "No single change would make room: ask for less of several things, or use a quicker disk.\n";
    } else {
        text += "Any one of these would make room:\n";
        for (const planning::Remark& remedy : remedies) {
            text += fmt::format("  {}\n", remedy.text);
        }
    }
    return text + assumptions(plans.demand());
}

}  // namespace rondo
