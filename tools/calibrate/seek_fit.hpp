// SPDX-License-Identifier: GPL-2.0
// Fits a profile's seek curve to measured seeks.
#pragma once

#include "formats/profile/profile.hpp"

namespace rondo {

/// The least-squares curve, by relative error, made to rise. It needs samples at two distances at least.
std::vector<SeekPoint> fit_seek_curve(const std::vector<SeekPoint>& samples);

}  // namespace rondo
