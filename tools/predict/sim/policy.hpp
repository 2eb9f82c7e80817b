// SPDX-License-Identifier: GPL-2.0
// Names a scheduler to simulate: one of the core's policies or a baseline, with its settings.
#pragma once

#include <string>
#include <vector>

#include "formats/workload/workload.hpp"
#include "predict/sim/request.hpp"

namespace rondo::sim {

enum class Baseline { fcfs, scan, c_scan, edf, scan_edf, video_first };

/// What becomes of a request that is picked too late. Rondo itself never drops; the papers do.
enum class Drop {
    never_drop,
    expired,   ///< Its deadline has passed.
    hopeless,  ///< It could not finish by its deadline.
};

struct Policy {
    std::optional<Baseline> baseline;  ///< Without one, the core schedules.
    rondo_settings core{};
    Drop drop = Drop::never_drop;
    unsigned baseline_depth = 1;
    Nanos window = 0;  ///< SCAN-EDF sweeps deadlines that fall in one window of this length.
};

/// The core's policies, then the baselines.
std::vector<std::string> policy_names();

std::string name_of(const Policy& policy);

/// Applies `settings` in order to the defaults. They are the core's, and `drop` and `window_us`;
/// `policy` takes a baseline's name too. Throws BadInput.
Policy make_policy(const std::vector<Setting>& settings);

/// The settings that "cycle" or "scan-edf:drop=hopeless:window_us=64000" stands for.
std::vector<Setting> parse_policy(std::string_view text);

}  // namespace rondo::sim
