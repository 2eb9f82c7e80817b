// SPDX-License-Identifier: GPL-2.0
// The page of `rondoctl compare`.
#include "observe/report/page.hpp"
#include "observe/report/pages.hpp"
#include "observe/results/comparison.hpp"

namespace rondo::report {
namespace {

Showing read_showing(const Object& run) {
    const auto time = [&run](const char* key) { return seconds(number_at(run, key)); };
    return {time("frozen_s"),
            time("first_picture_s"),
            static_cast<unsigned>(count_at(run, "small_reads")),
            time("small_read_mean_s"),
            time("small_read_p95_s"),
            time("small_read_max_s"),
            bytes_per_second(number_at(run, "neighbour_bytes_per_s"))};
}

Comparison read_comparison(const Object& object) {
    Comparison comparison{text_at(object, "model"),
                          text_at(object, "kernel"),
                          text_at(object, "rival"),
                          bytes(number_at(object, "capacity_bytes")),
                          static_cast<unsigned>(count_at(object, "viewers")),
                          bytes_per_second(number_at(object, "rate_bytes_per_s")),
                          seconds(number_at(object, "run_s")),
                          number_at(object, "busy_share"),
                          {}};
    for (const Object& bout : list_at(object, "comparison")) {
        comparison.bouts.push_back({text_at(bout, "beside"), read_showing(object_at(bout, "rival")),
                                    read_showing(object_at(bout, "rondo"))});
    }
    if (comparison.bouts.empty()) {
        throw Malformed("the comparison has no runs");
    }
    return comparison;
}

}  // namespace

Report comparison_report(const Comparison& comparison) {
    const Outcome outcome = comparison.outcome();
    Page page(comparison.verdict(),
              outcome == Outcome::better  ? Tone::good
              : outcome == Outcome::worse ? Tone::bad
                                          : Tone::neutral,
              comparison.method());
    if (!comparison.warning().empty()) {
        page.warning(comparison.warning());
    }
    for (const Bout& bout : comparison.bouts) {
        std::vector<Row> rows;
        for (const auto& [name, run] : {std::pair(comparison.rival, bout.rival), {"rondo", bout.rondo}}) {
            rows.push_back(
                {name, time_cell(run.frozen.seconds(), true), time_cell(run.first_picture.seconds(), true),
                 time_cell(run.small_mean.seconds(), true), time_cell(run.small_p95.seconds(), true),
                 rate_cell(run.neighbour.bytes_per_second(), true)});
        }
        const Table::Row header = comparison.header();
        page.table("Viewers beside a " + bout.neighbour, {header.begin() + 1, header.end()}, rows);
    }
    page.paragraph(
        "Frozen is the time for which the viewers' pictures stood still, added up. The first picture is the "
        "longest wait after a start or a seek. Small reads stand for someone who browses the library.");
    return {"comparison", comparison.verdict(), page.html()};
}

Report comparison_report(ObjectReader& reader) {
    return comparison_report(read_comparison(reader.object()));
}

}  // namespace rondo::report
