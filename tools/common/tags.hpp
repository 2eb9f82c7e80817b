// SPDX-License-Identifier: GPL-2.0
// How many scheduler tags a disk is given, by `rondoctl enable` and in the simulator.
#pragma once

#include <algorithm>
#include <bit>

#include "common/units.hpp"

namespace rondo {

/// Read-ahead that has to wait for tags loses its runs. Each viewer may have two windows under way,
/// and sixty-four of them have to fit into the two thirds of the tags that they may use.
inline std::uint64_t tags_for(Bytes read_ahead, Bytes largest_request) {
    const double each = 2 * std::ceil(read_ahead / std::max(largest_request, kibibytes(4)));
    return std::bit_ceil(static_cast<std::uint64_t>(std::clamp(96 * each, 256.0, 2048.0)));
}

}  // namespace rondo
