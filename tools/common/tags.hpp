// SPDX-License-Identifier: GPL-2.0
// How many scheduler tags a disk is given, by `rondoctl enable` and in the simulator.
#pragma once

#include "common/units.hpp"

namespace rondo {

/// Read-ahead that has to wait for tags loses its runs, and it takes more of them if requests are small.
constexpr unsigned tags_for(Bytes largest_request) {
    if (largest_request >= mebibytes(1)) {
        return 256;
    }
    return largest_request >= kibibytes(512) ? 512 : 2048;
}

}  // namespace rondo
