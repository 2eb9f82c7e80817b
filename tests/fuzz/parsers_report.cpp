// SPDX-License-Identifier: GPL-2.0
// All that `rondoctl report` reads: recordings, simulations and benchmarks.
#include "parsers.hpp"
#include "report/benchmark_page.cpp"
#include "report/objects.cpp"
#include "report/recording.cpp"
#include "report/recording_charts.cpp"
#include "report/recording_page.cpp"
#include "report/report.cpp"
#include "report/simulation_page.cpp"

namespace {

// The seeds have this tag in their names and labels.
const fuzz::Parser report("report", [](const std::string& text) {
    REQUIRE(rondo::report::make_report(fuzz::as_file(text)).html.find("<blink") == std::string::npos);
});

}  // namespace
