// SPDX-License-Identifier: GPL-2.0
// The page of a benchmark: a table for each scenario and disk.
#include <fmt/format.h>

#include "common/quantity.hpp"
#include "observe/report/page.hpp"
#include "observe/report/pages.hpp"
#include "observe/results/results.hpp"

namespace rondo::report {
namespace {

void check_run(const Object& run) {
    for (const char* key : {"disk", "scenario", "contender"}) {
        text_at(run, key);
    }
    bool measured = false;
    for (const Object& tally : run) {
        if (tally.is_object()) {
            for (const auto& item : tally.items()) {
                if (item.key() == "slowest_s") {
                    numbers_in(item.value(), item.value().size(), "slowest_s");
                } else {
                    number_at(tally, item.key().c_str());
                }
                measured = true;
            }
        }
    }
    if (!measured) {
        throw Malformed("the run has no figures");
    }
}

/// The first Rondo entrant speaks for Rondo, whatever its figures.
struct Standing {
    std::size_t with_streams = 0;
    std::size_t on_time = 0;
    std::vector<double> p99_ratios;  ///< Of the best peer that was on time too, over Rondo.

    void add(const score::Contest& contest) {
        const auto rondo = std::ranges::find(contest.entrants, false, &score::Entrant::is_peer);
        if (rondo == contest.entrants.end() || rondo->figure("streams.requests") == 0) {
            return;
        }
        ++with_streams;
        on_time += rondo->on_time() ? 1 : 0;
        double best_s = INFINITY;
        for (const score::Entrant& entrant : contest.entrants) {
            if (entrant.is_peer() && entrant.on_time()) {
                best_s = std::min(best_s, entrant.figure("discrete.p99_s"));
            }
        }
        if (rondo->on_time() && std::isfinite(best_s) && best_s > 0 && rondo->figure("discrete.p99_s") > 0) {
            p99_ratios.push_back(best_s / rondo->figure("discrete.p99_s"));
        }
    }

    std::string verdict() const {
        if (with_streams == 0) {
            return "This benchmark has no run of Rondo with streams, so it gives figures and no verdict.";
        }
        std::string text = fmt::format("On emulated disks, Rondo kept streams on time in {} of {} scenarios",
                                       on_time, with_streams);
        if (!p99_ratios.empty()) {
            const auto [least, most] = std::ranges::minmax(p99_ratios);
            text += fmt::format("; where a peer did too, the best one's small-read p99 was {} times Rondo's",
                                p99_ratios.size() == 1 ? fmt::format("{:.2f}", least)
                                                       : fmt::format("{:.2f} to {:.2f}", least, most));
        }
        return text + ".";
    }
};

void add_contest(Page& page, const score::Contest& contest) {
    std::vector<std::string> header{"contender"};
    std::vector<Row> rows;
    for (const score::Entrant& entrant : contest.entrants) {
        rows.push_back({entrant.name + (entrant.on_time() ? "" : " (late)")});
    }
    for (const score::Figure& figure : score::figures_of(contest)) {
        header.push_back(figure.label);
        for (std::size_t i = 0; i < rows.size(); ++i) {
            const double value = contest.entrants[i].figure(figure.key);
            rows[i].emplace_back(figure.text(contest.entrants[i]), value, true);
        }
    }
    page.table(contest.scenario + " on " + contest.disk, header, rows);
}

}  // namespace

Report benchmark_report(ObjectReader& reader) {
    std::vector<score::Contest> contests;
    do {
        check_run(reader.object());
        score::add_run(contests, reader.object());
    } while (reader.next());

    Standing standing;
    for (const score::Contest& contest : contests) {
        standing.add(contest);
    }
    Page page(
        standing.verdict(),
        standing.with_streams > 0 && standing.on_time == standing.with_streams ? Tone::good : Tone::neutral,
        fmt::format(
            "All figures are from emulated disks in a VM, and are means over the seeds. On time means "
            "that at most {} of the streams' reads were late, and no recorded segment.",
            share_text(score::most_late)));
    if (reader.broke_off()) {
        page.warning("The last run is cut short in the file, and is left out.");
    }
    for (const score::Contest& contest : contests) {
        add_contest(page, contest);
    }
    return {"benchmark", standing.verdict(), page.html()};
}

}  // namespace rondo::report
