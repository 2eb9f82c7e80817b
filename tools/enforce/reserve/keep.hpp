// SPDX-License-Identifier: GPL-2.0
// The lists in which `reserve` leaves a reservation for the daemon to renew, and `release` ends that.
#pragma once

#include "system/standing_terms.hpp"

namespace rondo {

/// Puts the path in a form that means the same to the daemon. Throws Failure if it could not be kept.
StandingTerms prepare_to_keep(System& system, StandingTerms standing, bool permanent);

/// Until the next boot, or for good.
void keep_reservation(System& system, const StandingTerms& standing, bool permanent);

/// Which of a service's reservations are meant.
struct ReleaseScope {
    Service service;
    bool read = true;
    bool write = true;
    std::optional<std::vector<Disk>> disks{};  ///< Any, if none are given.

    bool covers(System& system, const StandingTerms& standing) const;
};

/// Returns those that it removed from the lists.
std::vector<StandingTerms> stop_keeping(System& system, const ReleaseScope& scope);

}  // namespace rondo
