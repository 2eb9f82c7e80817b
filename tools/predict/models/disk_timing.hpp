// SPDX-License-Identifier: GPL-2.0
// A disk as the models see it, and the seek times that follow from its curve.
//
// Equation 65 of de Souza e Silva et al. is the travel of a whole gated batch. It is divided by the batch
// size before the seek curve is applied; taken as one seek, it makes gating slower than FCFS. The seek of the
// mean distance is a little more than the mean seek.
#pragma once

#include <functional>
#include <vector>

#include "predict/models/random.hpp"

namespace rondo {
struct Profile;
}

namespace rondo::models {

/// Seek time against distance, which is a share of the full stroke.
using SeekCurve = std::function<Duration(double distance)>;

struct DiskTiming {
    SeekCurve seek;
    Duration rotation;            ///< A full turn. Each request waits for a uniform share of it.
    std::vector<ByteRate> rates;  ///< Each request meets one of these media rates, all as likely.
    Duration overhead{};          ///< Added to every request.
};

/// For requests anywhere on the disk.
DiskTiming timing_of(const Profile& profile);
/// With the media rate of one position: 0 is the first sector, 1 the last and slowest.
DiskTiming timing_of(const Profile& profile, double position);

/// The most that one SCAN sweep over `requests` can spend seeking: requests + 1 equal hops across the disk
/// (Oyang's bound, which holds for a concave curve). No requests cost nothing.
Duration sweep_seek(const SeekCurve& seek, double requests);

/// The mean seek between two random positions.
Duration mean_seek(const SeekCurve& seek);

/// The seek per request in a sorted batch of `batch`, starting from a random place. The arm travels
///   g/(g+2) * (2 + 1.5 (g-1)) / (g+1)
/// of the stroke for a batch of g, in g equal hops.
Duration batch_seek(const SeekCurve& seek, int batch);

/// The time on the medium, without the overhead.
RandomTime transfer_time(const DiskTiming& disk, const RandomSize& size);

/// Requests a second, in sorted batches of 1 to `largest_batch` with a mean size of `size`.
std::vector<Frequency> gated_service_rates(const DiskTiming& disk, Bytes size, int largest_batch);

}  // namespace rondo::models
