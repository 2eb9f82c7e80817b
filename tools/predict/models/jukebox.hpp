// SPDX-License-Identifier: GPL-2.0
// Levy's jukebox: one drive, many platters, and a slow change between them. Requests are Poisson and pick a
// platter at random. Each function gives the mean wait before service starts, a change of platter included.
//
// Under exhaustive cyclic service, with s and s2 the moments of a cycle's switching time and N platters,
//   wait = (arrivals E[service^2] + s load (1 - 1/N)) / (2 (1 - load)) + s2 / (2 s).
//
// That is his equation 4.13 with its lost factor, the cycle's switching time. His approximation takes every
// cycle to be of the mean length, which is zero at or below one arrival for each switch and service, and a
// third low just above. So the cyclic wait comes from a Markov chain on the number of platters with requests,
// and at high load from the mean cycle with independent switch times. Polling and FCFS are exact. There may
// be 5,000 platters.
#pragma once

#include <optional>

#include "predict/models/random.hpp"

namespace rondo::models {

struct Jukebox {
    int platters = 1;
    Frequency arrivals;
    RandomTime service;
    RandomTime switching;
};

/// Cyclic service that skips empty platters, at any stable load.
Duration cyclic_wait(const Jukebox& jukebox);

/// Levy's approximation of the same, which takes every cycle to be of the mean length. It has no answer at
/// or below one arrival for each switch and service, and is too low just above that.
std::optional<Duration> mean_cycle_wait(const Jukebox& jukebox);

/// Cyclic service that loads every platter in turn. Exact.
Duration polling_wait(const Jukebox& jukebox);

Frequency fcfs_saturation(const Jukebox& jukebox);
/// First come, first served. Exact.
Duration fcfs_wait(const Jukebox& jukebox);

}  // namespace rondo::models
