// SPDX-License-Identifier: GPL-2.0
#include "observe/results/results.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <numeric>

#include "common/error.hpp"
#include "common/text_file.hpp"

namespace rondo::score {
namespace {

template <class T, class Same>
T& find_or_add(std::vector<T>& list, const T& fresh, Same same) {
    const auto found = std::ranges::find_if(list, same);
    return found == list.end() ? list.emplace_back(fresh) : *found;
}

}  // namespace

void add_run(std::vector<Contest>& contests, const nlohmann::json& run) {
    const std::string disk = run.at("disk"), scenario = run.at("scenario"), name = run.at("contender");
    Contest& contest = find_or_add(contests, {disk, scenario, {}}, [&](const Contest& other) {
        return other.disk == disk && other.scenario == scenario;
    });
    Entrant& entrant =
        find_or_add(contest.entrants, {name, {}}, [&](const Entrant& other) { return other.name == name; });
    for (const auto& [kind, tally] : run.items()) {
        if (tally.is_object()) {
            for (const auto& [key, value] : tally.items()) {
                // A number is a list of one.
                auto& values = entrant.runs[fmt::format("{}.{}", kind, key)];
                values.insert(values.end(), value.begin(), value.end());
            }
        }
    }
}

double Entrant::total(const std::string& key) const {
    const auto found = runs.find(key);
    return found == runs.end() ? 0 : std::reduce(found->second.begin(), found->second.end());
}

double Entrant::figure(const std::string& key) const {
    if (const auto tail = runs.find("discrete.slowest_s");
        key == "discrete.p99_s" && tail != runs.end() && !tail->second.empty()) {
        std::vector<double> slowest = tail->second;
        std::ranges::sort(slowest, std::greater());
        const auto above = static_cast<std::size_t>(total("discrete.requests") / 100);
        return slowest[std::min(above, slowest.size() - 1)];
    }
    const auto found = runs.find(key);
    return found == runs.end() || found->second.empty()
               ? 0
               : total(key) / static_cast<double>(found->second.size());
}

std::string Figure::text(double value) const {
    return fmt::format("{:.{}f}", value * factor, decimals);
}

std::string Figure::text(const Entrant& entrant) const {
    const auto found = entrant.runs.find(key);
    if (key != "discrete.p99_s" || found == entrant.runs.end() || found->second.size() < 2) {
        return text(entrant.figure(key));
    }
    const auto [least, most] = std::ranges::minmax(found->second);
    return fmt::format("{} ({} to {})", text(entrant.figure(key)), text(least), text(most));
}

const std::vector<Figure>& figures() {
    static const std::vector<Figure> all{
        {"viewers.frozen_s", "frozen, s", 1, 3, "viewers.count"},
        {"viewers.first_picture_s", "first picture, s", 1, 2, "viewers.count"},
        {"streams.late_share", "late stream reads, %", 100, 2, "streams.requests"},
        {"streams.costly_late", "costly reads late", 1, 1, "streams.costly_late"},
        {"streams.cost", "cost", 1, 0, "streams.costly_late"},
        {"segments.late", "segments late", 1, 1, "segments.requests"},
        {"streams.p99_s", "player p99, ms", 1e3, 2, "commits.requests"},
        {"commits.requests", "commits", 1, 0, "commits.requests"},
        {"discrete.mean_s", "small-read mean, ms", 1e3, 0, "discrete.mean_s"},
        {"discrete.p99_s", "small-read p99, ms", 1e3, 0, "discrete.requests"},
        {"discrete.bytes_per_s", "small reads a second", 1.0 / 16384, 1, "discrete.bytes_per_s"},
        {"bulk.bytes_per_s", "bulk, MiB/s", 1.0 / (1 << 20), 1, "bulk.requests"},
        {"neighbours.bytes_per_s", "neighbours, MB/s", 1e-6, 2, "neighbours.bytes_per_s"},
        {"backup.bytes_per_s", "reading, MB/s", 1e-6, 1, "backup.bytes_per_s"},
        {"unpack.bytes_per_s", "unpacking, MB/s", 1e-6, 1, "unpack.bytes_per_s"},
        {"scan.calls_per_s", "scan, reads/s", 1, 0, "scan.calls_per_s"},
        {"database.calls_per_s", "commits/s", 1, 1, "database.calls_per_s"},
        {"capacity.streams", "streams that fit", 1, 1, "capacity.streams"},
        {"cpu.request_s", "CPU a request, us", 1e6, 1, "cpu.request_s"},
    };
    return all;
}

std::vector<Contest> load_results(const std::filesystem::path& file) {
    std::vector<Contest> contests;
    LineReader reader(file);
    while (const auto line = reader.next()) {
        try {
            add_run(contests, nlohmann::json::parse(*line));
        } catch (const nlohmann::json::exception& error) {
            throw BadInput(
                fmt::format("{}: not a line of tests/compare/measure: {}", reader.where(), error.what()));
        }
    }
    return contests;
}

std::vector<Figure> figures_of(const Contest& contest) {
    std::vector<Figure> shown;
    for (const Figure& figure : figures()) {
        if (std::ranges::any_of(contest.entrants,
                                [&](const Entrant& e) { return e.figure(figure.shown_if) != 0; })) {
            shown.push_back(figure);
        }
    }
    return shown;
}

Table table_of(const Contest& contest) {
    const std::vector<Figure> shown = figures_of(contest);
    Table::Row header{contest.scenario + " on " + contest.disk};
    for (const Figure& figure : shown) {
        header.push_back(figure.label);
    }
    Table table(header);
    for (const Entrant& entrant : contest.entrants) {
        Table::Row row{entrant.name};
        for (const Figure& figure : shown) {
            row.push_back(figure.text(entrant));
        }
        table.add(row);
    }
    return table;
}

}  // namespace rondo::score
