// SPDX-License-Identifier: GPL-2.0
#include "score/targets.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/toml.hpp"

namespace rondo::score {
namespace {

const Figure& figure_named(const TomlValue& name) {
    std::vector<std::string> keys;
    std::ranges::transform(figures(), std::back_inserter(keys), &Figure::key);
    return figures()[name.choice(keys)];
}

const Entrant& entrant_named(const Contest& contest, const TomlValue& name, const std::string& figure) {
    const auto found = std::ranges::find(contest.entrants, name.text(), &Entrant::name);
    name.require(found != contest.entrants.end() && found->runs.contains(figure),
                 fmt::format("it has no {} for {} on {}", figure, contest.scenario, contest.disk));
    return *found;
}

/// The best of the peers that kept streams on time; of all of them, if none did.
const Entrant& rival(const Contest& contest, const TomlValue& target, const std::string& figure) {
    if (target.has("peer")) {
        return entrant_named(contest, target["peer"], figure);
    }
    const double sign = target.has("times_lower") ? 1 : -1;
    const Entrant& best = *std::ranges::min_element(contest.entrants, {}, [&](const Entrant& entrant) {
        return std::tuple(!entrant.is_peer(), !entrant.on_time(), sign * entrant.figure(figure));
    });
    target.require(best.is_peer(), fmt::format("no peer ran {} on {}", contest.scenario, contest.disk));
    return best;
}

const Contest& contest_named(const std::vector<Contest>& contests, const std::string& disk,
                             const TomlValue& scenario) {
    const auto contest = std::ranges::find_if(
        contests, [&](const Contest& one) { return one.disk == disk && one.scenario == scenario.text(); });
    scenario.require(contest != contests.end(), "it was not run on " + disk);
    return *contest;
}

Verdict judge_one(const std::vector<Contest>& contests, const Contest& contest, const TomlValue& target,
                  const TomlValue& contender, double least_reads) {
    const Figure& figure = figure_named(target["figure"]);
    const Entrant& rondo = entrant_named(contest, contender, figure.key);
    const double ours = rondo.figure(figure.key);
    const std::string variant = contender.text().ends_with("+reserved") ? ", reserved" : "";
    Verdict verdict{{contest.disk, contest.scenario + variant, figure.label, figure.text(rondo)}, false};
    const auto conclude = [&](bool met, const Table::Row& cells) {
        const bool trusted =
            figure.key != "discrete.p99_s" || rondo.total("discrete.requests") >= least_reads;
        verdict.met = met && trusted;
        std::ranges::copy(cells, std::back_inserter(verdict.row));
        verdict.row.emplace_back(!trusted ? "TOO FEW READS" : met ? "met" : "MISSED");
        return verdict;
    };
    if (target.has("at_most")) {
        const double limit = target["at_most"].number();
        return conclude(ours <= limit, {"", "", "", "at most " + figure.text(limit)});
    }
    if (target.has("at_least")) {
        const double limit = target["at_least"].number();
        return conclude(ours >= limit, {"", "", "", "at least " + figure.text(limit)});
    }
    const Entrant& peer =
        target.has("against")
            ? entrant_named(contest_named(contests, contest.disk, target["against"]), contender, figure.key)
            : rival(contest, target, figure.key);
    const double theirs = peer.figure(figure.key);
    const std::string name = peer.name + (peer.on_time() ? "" : " (late)");
    if (target.has("times_lower")) {
        const double wanted = target["times_lower"].number();
        return conclude(
            ours * wanted <= theirs || (target.has("or_at_most") && ours <= target["or_at_most"].number()),
            {figure.text(peer), name, fmt::format("{:.2f}", theirs / ours),
             fmt::format("{:g} times lower", wanted)});
    }
    const double wanted = target["times_as_much"].number();
    return conclude(ours >= wanted * theirs, {figure.text(peer), name, fmt::format("{:.2f}", ours / theirs),
                                              fmt::format("{:g} times as much", wanted)});
}

}  // namespace

Table::Row verdict_header() {
    return {"disk", "scenario", "figure", "Rondo", "peer", "which", "ratio", "target", ""};
}

std::vector<Verdict> judge(const std::vector<Contest>& contests, const std::filesystem::path& targets) {
    const TomlValue file = read_toml(targets);
    file.allow({"contender", "least_reads", "target"});
    const double least_reads = file.has("least_reads") ? file["least_reads"].number() : 0;
    file.require(!file.list("contender").empty(), "it needs a contender");
    std::vector<Verdict> verdicts;
    for (const TomlValue& target : file.list("target")) {
        target.allow({"contender", "disk", "scenario", "figure", "peer", "at_most", "at_least", "times_lower",
                      "times_as_much", "or_at_most", "against"});
        target.require(target.has("disk") && target.has("scenario"), "it needs a disk and a scenario");
        for (const TomlValue& disk : target.list("disk")) {
            for (const TomlValue& scenario : target.list("scenario")) {
                for (const TomlValue& contender :
                     (target.has("contender") ? target : file).list("contender")) {
                    verdicts.push_back(judge_one(contests, contest_named(contests, disk.text(), scenario),
                                                 target, contender, least_reads));
                }
            }
        }
    }
    return verdicts;
}

}  // namespace rondo::score
