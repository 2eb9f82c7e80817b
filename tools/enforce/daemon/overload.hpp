// SPDX-License-Identifier: GPL-2.0
// What happens to reservations that a shorter C-period has no room for: Nerjes, Muth and Weikum's three ways.
#pragma once

#include "enforce/daemon/event.hpp"
#include "system/reservations.hpp"

namespace rondo {

enum class Overload {
    wait,     ///< They stay, and no more are admitted until enough have ended.
    degrade,  ///< All rates are lowered by one factor, until the load passes.
    evict,    ///< The cheapest are revoked. Their processes go on, unreserved.
};

/// Applies `choice` if more is reserved than the budget, and gives lowered rates back as room returns.
/// What was lowered is kept in /run/rondo, so that it outlasts the daemon.
void relieve_overload(const Disk& disk, Overload choice, const EventLog& log);

}  // namespace rondo
