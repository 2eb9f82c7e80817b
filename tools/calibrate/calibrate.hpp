// SPDX-License-Identifier: GPL-2.0
// Measures a disk by reading it.
#pragma once

#include <functional>
#include <string_view>

#include "formats/profile/profile.hpp"
#include "system/probe.hpp"

namespace rondo {

constexpr Duration longest_calibration = seconds(120);

/// Told what is being measured, and the share of the work that is done.
using Progress = std::function<void(std::string_view what, double done)>;

/// Throws Failure for a disk that is busy, that does not seek, or whose figures make no sense.
Profile calibrate(Probe& probe, std::uint64_t seed, const Progress& progress);

/// `profile`, with the sweeps that an ideal drive of its mechanics would make if it has none.
Profile with_sweeps(Profile profile);

}  // namespace rondo
