// SPDX-License-Identifier: GPL-2.0
// Gets a stream admitted on all of its disks, or on none.
#pragma once

#include <functional>

#include "system/layout.hpp"
#include "system/reservations.hpp"

namespace rondo {

struct Patience {
    bool wait = false;
    std::optional<Duration> timeout;
    /// Told once why there is a wait.
    std::function<void(const std::string&)> waiting;
};

/// The terms on one member of a stack.
Reservation share_of(Reservation terms, const Member& member);

/// Throws for all that would be refused however much room there is, such as terms that could do harm.
void require_admissible(const Layout& layout, const Reservation& terms);

/// Makes the reservation, or changes the owner's. Nobody passes those who wait. Throws NotAdmitted, saying
/// what is left, and every disk is then as it was.
void admit(const Layout& layout, const Reservation& terms, const Patience& patience = {});

}  // namespace rondo
