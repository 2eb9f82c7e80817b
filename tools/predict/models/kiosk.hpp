// SPDX-License-Identifier: GPL-2.0
// Levy's kiosk group: restricted overlap in a closed loop. Each kiosk asks for a clip, waits for it to
// start, and watches. A clip whose prefix is cached starts from there; a miss goes to a random kiosk's disk,
// which then stages the prefixes of related clips. Two hits can be served at once.
//
// The thesis's chain, with its misprinted rates corrected, lets only two disks stage at once: for 100 kiosks
// that always miss it gives 4.1 s, where simulation gives 6.4 s. The default lifts that limit. Both are too
// slow where hits are long or frequent. Kiosks times phases cubed is at most 1e9.
#pragma once

#include "predict/models/overlap.hpp"

namespace rondo::models {

struct KioskGroup {
    int kiosks = 1;
    Frequency arrivals;  ///< From each kiosk that is not waiting.
    Duration disk_time;
    Duration cache_time;
    Duration staging_time;
    double miss = 0;
    double staging = 1;  ///< The chance that a miss is followed by staging.
};

struct KioskResult {
    Duration response;  ///< From asking for a clip to its start.
    Frequency throughput;
    double mean_waiting = 0;  ///< Kiosks whose clip has not started.
};

KioskResult solve_kiosk(const KioskGroup& group, ArrayChain chain = ArrayChain::full);

}  // namespace rondo::models
