// SPDX-License-Identifier: GPL-2.0
// Profiles, workloads, traces and the table of mounts.
#include "formats/profile/profile_file.cpp"
#include "formats/profile/rotation.cpp"
#include "formats/workload/workload.cpp"
#include "parsers.hpp"
#include "predict/sim/blktrace.cpp"
#include "predict/sim/trace.cpp"
#include "system/mounts.cpp"

namespace {

using namespace rondo;

const fuzz::Parser profile("profile", [](const std::string& text) {
    const Profile read = read_profile(parse_toml(text, "profile"));
    for (const double share : {0.0, 0.3, 1.0}) {
        REQUIRE(read.seek(share).seconds() >= 0 && read.rate(share).bytes_per_second() > 0);
    }
    try {
        REQUIRE(read_profile(parse_toml(profile_text(read), "copy")).name == read.name);
    } catch (const BadInput& error) {
        fuzz_broken(__FILE__, __LINE__, error.what());
    }
});

const fuzz::Parser workload("workload", [](const std::string& text) {
    for (const StreamGroup& group : load_workload(fuzz::as_file(text)).streams) {
        REQUIRE(group.period.seconds() > 0 && std::isfinite(group.size_in_period(7).bytes()));
    }
});

const fuzz::Parser trace("trace", [](const std::string& text) {
    sim::TraceReader reader(fuzz::as_file(text), text.size() % 4 == 3 ? 'D' : 'Q');
    while (const auto entry = reader.next()) {
        REQUIRE(entry->sector + entry->sectors >= entry->sector);
    }
});

const fuzz::Parser mounts("mounts", [](const std::string& text) {
    const auto root = fuzz::as_file(text, "proc/self/mountinfo").parent_path().parent_path().parent_path();
    const auto mount = mount_holding(System(root), "/srv/my films/a.mkv");
    REQUIRE(!mount || mount->point.string().find("..") == std::string::npos);
});

}  // namespace
