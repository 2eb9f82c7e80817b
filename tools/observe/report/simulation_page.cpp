// SPDX-License-Identifier: GPL-2.0
// The page of what `rondoctl simulate --json` printed.
#include <fmt/format.h>

#include "common/quantity.hpp"
#include "common/text.hpp"
#include "observe/report/page.hpp"
#include "observe/report/pages.hpp"
#include "observe/results/results.hpp"

namespace rondo::report {
namespace {

double figure_of(const Object& result, const char* io_class, const char* key) {
    return number_at(object_at(result, io_class), key);
}

std::string simulation_verdict(const Object& results, bool& on_time) {
    const auto late_share = [](const Object& result) {
        return figure_of(result, "continuous", "late_share");
    };
    const auto rank = [&](const Object& result) {
        return std::tuple(late_share(result) > score::most_late ? late_share(result) : 0,
                          figure_of(result, "discrete", "p99_s"),
                          -figure_of(result, "bulk", "rate_bytes_per_s"));
    };
    const Object& best = *std::min_element(
        results.begin(), results.end(), [&](const Object& a, const Object& b) { return rank(a) < rank(b); });
    on_time = late_share(best) <= score::most_late;
    std::vector<std::string> facts;
    if (figure_of(best, "continuous", "requests") > 0) {
        facts.push_back(fmt::format("{} of {} stream requests late", count_at(best["continuous"], "late"),
                                    count_at(best["continuous"], "requests")));
    }
    if (figure_of(best, "discrete", "requests") > 0) {
        facts.push_back("a discrete p99 of " + to_text(seconds(figure_of(best, "discrete", "p99_s"))));
    }
    if (figure_of(best, "bulk", "requests") > 0) {
        facts.push_back(to_text(bytes_per_second(figure_of(best, "bulk", "rate_bytes_per_s"))) +
                        " of bulk work");
    }
    return fmt::format("In the simulator, {} {}: {}.", printable(text_at(best, "policy")),
                       results.size() > 1 ? fmt::format("does best of {} policies", results.size()) : "gives",
                       facts.empty() ? "no requests" : fmt::to_string(fmt::join(facts, ", ")));
}

Cell with_margin(Cell cell, const std::string& margin) {
    cell.text += " \u00b1 " + margin;
    return cell;
}

void add_class_table(Page& page, const Object& results, const char* io_class) {
    std::vector<Row> rows;
    for (const Object& result : results) {
        const auto figure = [&](const char* key) { return figure_of(result, io_class, key); };
        if (figure("requests") > 0) {
            rows.push_back(
                {text_at(result, "policy"), count_cell(count_at(result[io_class], "requests")),
                 with_margin({share_text(figure("late_share")), figure("late_share"), true},
                             share_text(figure("late_share_margin"))),
                 time_cell(figure("p50_s")),
                 with_margin(time_cell(figure("p99_s"), true), to_text(seconds(figure("p99_margin_s")))),
                 time_cell(figure("max_s")), rate_cell(figure("rate_bytes_per_s"), true)});
        }
    }
    std::vector<std::string> header{"policy", "requests", "late", "median", "p99", "longest", "rate"};
    if (std::string_view(io_class) != "continuous") {
        header.erase(header.begin() + 2);
        for (Row& row : rows) {
            row.erase(row.begin() + 2);
        }
    }
    page.table(fmt::format("Requests of class {}", io_class), header, rows);
}

}  // namespace

Report simulation_report(ObjectReader& reader) {
    const Object& simulation = reader.object();
    const Object& results = list_at(simulation, "results");
    if (results.empty()) {
        throw Malformed("\"results\" is empty");
    }
    bool on_time = false;
    const std::string verdict = simulation_verdict(results, on_time);
    Page page(verdict, on_time ? Tone::good : Tone::bad,
              fmt::format(
                  "All figures are from the simulator: {} on {}, {}, seed {}, with 95% confidence intervals. "
                  "Best means streams on time, then the lowest discrete p99, then the most bulk work.",
                  text_at(simulation, "workload"), text_at(simulation, "disk"),
                  to_text(seconds(number_at(results.front(), "measured_s"))),
                  simulation.value("seed", Object()).dump()));
    for (std::size_t i = 0; i < io_classes; ++i) {
        add_class_table(page, results, watch::class_names[i]);
    }
    page.paragraph(
        "For slack, latency and the head's position over time, report what `rondoctl simulate --record` "
        "writes.");
    if (reader.next() || reader.broke_off()) {
        throw Malformed("more follows the simulation, and a page shows one");
    }
    return {"simulation", verdict, page.html()};
}

}  // namespace rondo::report
