// SPDX-License-Identifier: GPL-2.0
// All that `rondoctl report` reads: recordings, simulations and benchmarks.
#include "observe/report/benchmark_page.cpp"
#include "observe/report/objects.cpp"
#include "observe/report/recording.cpp"
#include "observe/report/recording_charts.cpp"
#include "observe/report/recording_page.cpp"
#include "observe/report/report.cpp"
#include "observe/report/simulation_page.cpp"
#include "parsers.hpp"

namespace {

// The seeds have this tag in their names and labels.
const fuzz::Parser report("report", [](const std::string& text) {
    REQUIRE(rondo::report::make_report(fuzz::as_file(text)).html.find("<blink") == std::string::npos);
});

}  // namespace
