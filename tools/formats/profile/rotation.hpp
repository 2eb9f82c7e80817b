// SPDX-License-Identifier: GPL-2.0
// The turn of a platter, as a data sheet or a paper gives it.
#pragma once

#include <string_view>

#include "common/units.hpp"

namespace rondo {

/// The time of one turn, from 8.33ms, 7200rpm, 7,200 RPM or 15K rpm. Throws BadInput.
Duration parse_rotation(std::string_view text);

}  // namespace rondo
