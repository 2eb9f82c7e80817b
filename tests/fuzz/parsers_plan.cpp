// SPDX-License-Identifier: GPL-2.0
// What a plan is asked for, ffprobe's list of packets, and the daemon's configuration.
#include "enforce/daemon/config.cpp"
#include "parsers.hpp"
#include "predict/plan/demand.cpp"
#include "predict/plan/demand_file.cpp"
#include "predict/plan/media.cpp"

namespace {

using namespace rondo;

const fuzz::Parser demand("demand", [](const std::string& text) {
    const planning::Demand read = planning::load_demand(fuzz::as_file(text));
    planning::check_demand(read);
    REQUIRE(!read.streams.empty() && read.late >= 0 && read.late <= 1);
});

const fuzz::Parser packets("packets", [](const std::string& text) {
    planning::PacketTrace trace;
    for (const std::string_view line : split(text, '\n')) {
        trace.add(line);
    }
    const double rate = trace.finish("film", mebibytes(1)).rate.bytes_per_second();
    REQUIRE(std::isfinite(rate) && rate > 0);
});

const fuzz::Parser config("config", [](const std::string& text) {
    for (const DiskConfig& disk : load_config(fuzz::as_file(text)).disks) {
        REQUIRE(!disk.id.empty() && disk.keep >= 0 && disk.keep <= 1);
    }
});

}  // namespace
