// SPDX-License-Identifier: GPL-2.0
// Whether the reservations that were asked for are in force, and reach the I/O that they are meant for.
#pragma once

#include "observe/health/health.hpp"
#include "system/owners.hpp"

namespace rondo {

/// All standing reservations: those that a running daemon keeps, and those that are only in the files.
std::vector<StandingState> standing_states(const System& system);

/// Adds a reason for each that the disk should have, and lacks.
void check_standing(Health& health, const std::vector<StandingState>& states);

/// Lists the disk's reservations, and adds a reason for each that misses its owner's I/O or could do harm.
void check_reservations(Health& health, OwnerNames& names, Containers& containers);

}  // namespace rondo
