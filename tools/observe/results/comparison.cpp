// SPDX-License-Identifier: GPL-2.0
#include "observe/results/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "common/quantity.hpp"

namespace rondo {
namespace {

/// What Rondo did better, and worse, by more than two runs of one scheduler differ.
struct Differences {
    std::vector<std::string> gains, losses;
    bool froze_more = false;
};

struct Margin {
    double factor;
    Duration least;
};

/// Describes the largest gain and the largest loss in a time that should be short.
void weigh_time(const Comparison& comparison, Duration Showing::*figure, Margin margin, const char* words,
                Differences& found) {
    const auto gain = [figure](const Bout& bout) { return bout.rival.*figure - bout.rondo.*figure; };
    const auto [worst, best] = std::ranges::minmax(comparison.bouts, {}, gain);
    const auto exceeds = [&](const Showing& slow, const Showing& quick) {
        return slow.*figure > quick.*figure * margin.factor && slow.*figure - quick.*figure > margin.least;
    };
    const auto describe = [&](const Bout& bout) {
        return fmt::format("{} {} against {} beside the {}", words, to_text(bout.rondo.*figure),
                           to_text(bout.rival.*figure), bout.neighbour);
    };
    if (exceeds(best.rival, best.rondo)) {
        found.gains.push_back(describe(best));
    }
    if (exceeds(worst.rondo, worst.rival)) {
        found.losses.push_back(describe(worst));
    }
}

Differences differences(const Comparison& comparison) {
    constexpr double rate_margin = 0.05;
    Differences found;
    weigh_time(comparison, &Showing::frozen, {1.25, milliseconds(250)}, "viewers froze for", found);
    found.froze_more = !found.losses.empty();
    weigh_time(comparison, &Showing::first_picture, {1.5, milliseconds(300)}, "a picture came in", found);
    weigh_time(comparison, &Showing::small_p95, {1.25, milliseconds(10)}, "slow small reads took", found);
    for (const Bout& bout : comparison.bouts) {
        const double ratio = bout.rondo.neighbour / std::max(bout.rival.neighbour, bytes_per_second(1));
        if (std::abs(ratio - 1) > rate_margin && bout.rondo.neighbour != bout.rival.neighbour) {
            (ratio > 1 ? found.gains : found.losses)
                .push_back(fmt::format("the {} was {:.0f}% {}", bout.neighbour, 100 * std::abs(ratio - 1),
                                       ratio > 1 ? "faster" : "slower"));
        }
    }
    return found;
}

std::string listed(const std::vector<std::string>& clauses) {
    return clauses.size() == 1 ? clauses.front()
                               : fmt::format("{} and {}", fmt::join(clauses.begin(), clauses.end() - 1, ", "),
                                             clauses.back());
}

nlohmann::ordered_json showing_json(const Showing& showing) {
    return {{"frozen_s", showing.frozen.seconds()},
            {"first_picture_s", showing.first_picture.seconds()},
            {"small_reads", showing.small_reads},
            {"small_read_mean_s", showing.small_mean.seconds()},
            {"small_read_p95_s", showing.small_p95.seconds()},
            {"small_read_max_s", showing.small_longest.seconds()},
            {"neighbour_bytes_per_s", showing.neighbour.bytes_per_second()}};
}

}  // namespace

Outcome Comparison::outcome() const {
    const Differences found = differences(*this);
    if (found.losses.empty()) {
        return found.gains.empty() ? Outcome::level : Outcome::better;
    }
    // No gain makes up for a frozen picture.
    return found.gains.empty() || found.froze_more ? Outcome::worse : Outcome::mixed;
}

std::string Comparison::verdict() const {
    const Differences found = differences(*this);
    switch (outcome()) {
        case Outcome::better:
            return fmt::format("Rondo did better than {} on this disk: {}.", rival, listed(found.gains));
        case Outcome::worse:
            return fmt::format("Rondo did worse than {} on this disk: {}.", rival, listed(found.losses));
        case Outcome::mixed:
            return fmt::format("Rondo gains and loses against {} on this disk: {}, but {}.", rival,
                               listed(found.gains), listed(found.losses));
        case Outcome::level:
            break;
    }
    return fmt::format("Rondo and {} did equally well on this disk.", rival);
}

std::string Comparison::method() const {
    return fmt::format(
        "Measured on this disk ({}, {}) under Linux {}, with {} {} of {:.3g} Mbit/s for {} in each run.",
        model, to_text(capacity), kernel, viewers, viewers == 1 ? "viewer" : "viewers",
        rate.bytes_per_second() / 125e3, to_text(each));
}

std::string Comparison::warning() const {
    return busy <= busy_share ? ""
                              : fmt::format(
                                    "Other programs kept the disk busy for {:.0f}% of the time, which makes "
                                    "the figures unreliable: stop them and compare again.",
                                    100 * busy);
}

Table::Row Comparison::header() const {
    return {"beside", "scheduler", "frozen", "first picture", "small reads, mean", "95% within", "its speed"};
}

std::vector<Table::Row> Comparison::rows() const {
    std::vector<Table::Row> all;
    for (const Bout& bout : bouts) {
        for (const auto& [name, run] : {std::pair(rival, bout.rival), {"rondo", bout.rondo}}) {
            all.push_back({"a " + bout.neighbour, name, fmt::format("{:.1f} s", run.frozen.seconds()),
                           fmt::format("{:.2f} s", run.first_picture.seconds()),
                           fmt::format("{:.0f} ms", run.small_mean / milliseconds(1)),
                           fmt::format("{:.0f} ms", run.small_p95 / milliseconds(1)),
                           fmt::format("{:.1f} MB/s", run.neighbour.bytes_per_second() / 1e6)});
        }
    }
    return all;
}

nlohmann::ordered_json comparison_json(const Comparison& comparison) {
    constexpr std::array outcomes{"better", "worse", "mixed", "level"};
    auto runs = nlohmann::ordered_json::array();
    for (const Bout& bout : comparison.bouts) {
        runs.push_back({{"beside", bout.neighbour},
                        {"rival", showing_json(bout.rival)},
                        {"rondo", showing_json(bout.rondo)}});
    }
    return {{"outcome", outcomes.at(static_cast<std::size_t>(comparison.outcome()))},
            {"verdict", comparison.verdict()},
            {"model", comparison.model},
            {"capacity_bytes", comparison.capacity.whole_bytes()},
            {"kernel", comparison.kernel},
            {"rival", comparison.rival},
            {"viewers", comparison.viewers},
            {"rate_bytes_per_s", comparison.rate.bytes_per_second()},
            {"run_s", comparison.each.seconds()},
            {"busy_share", comparison.busy},
            {"comparison", runs}};
}

}  // namespace rondo
