// SPDX-License-Identifier: GPL-2.0
// The module's one parser. Settings are read by the kernel's own.
#include "parsers.hpp"

extern "C" {
#include "reservation_terms.h"
}

namespace {

const fuzz::Parser terms("terms", [](const std::string& text) {
    rondo_terms read{};
    if (rondo_parse_terms(text.c_str(), &read) == 0) {
        REQUIRE((read.pid == 0) != (read.cgroup_id == 0));
        REQUIRE(read.rate >= RONDO_RATE_MIN && read.rate <= RONDO_RATE_MAX);
        REQUIRE(read.cost >= 1 && read.cost <= RONDO_COST_MAX && read.burst_ms <= RONDO_BURST_MAX_MS);
        REQUIRE(read.streams >= 1 && read.streams <= RONDO_SHARERS_MAX);
        REQUIRE(read.write + read.fail_hopeless <= 1);
    }
});

}  // namespace
