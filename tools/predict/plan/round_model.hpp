// SPDX-License-Identifier: GPL-2.0
// What each kind of work takes of one round on one disk.
//
// It keeps the two steps of Nerjes, Muth and Weikum: the arrivals give the D-period, and what is left, the
// C-period, gives the stream limit. It departs from them in the sweep, whose access time is measured at the
// drive's queue depth and not bounded, and in taking the exact tail for Chernoff's bound.
#pragma once

#include "formats/profile/profile.hpp"
#include "predict/models/admission.hpp"
#include "predict/plan/demand.hpp"

namespace rondo::planning {

/// The most streams that fit in a C-period, and what each takes.
struct StreamFit {
    int streams = 0;
    unsigned depth = 1;
    Duration access;
    Duration transfer;
    ByteRate rate;  ///< The streams' mean.
};

class RoundModel {
public:
    /// `profile` must have its sweeps. Both it and `demand` must outlive the model.
    RoundModel(const Profile& profile, const Demand& demand, Duration round, int mini_cycles = 1);

    Duration flush_time() const;
    Duration bulk_time() const;
    /// What streams and small requests have between them.
    Duration usable() const;

    /// Nothing if the whole round would not do.
    std::optional<Duration> discrete_period(Frequency arrivals) const;

    StreamFit fit(Duration period) const;
    /// By the papers' sweep: the worst seeks, half a turn each, and no queue in the drive.
    int papers_limit(Duration period, models::TailMethod method) const;
    /// How many objects of `size` fit in the usable time.
    int object_capacity(Bytes size) const;

    /// The mean response of small requests on a controller that has nothing else to do.
    std::optional<Duration> controller_response() const;

    const models::DiskTiming& timing() const { return timing_; }
    models::StreamMix mix(int streams) const;

private:
    bool hurried() const;
    Duration one_flush() const;
    Duration access(double batch, unsigned depth) const;
    StreamFit fit_at(Duration period, unsigned depth) const;
    Duration longest_blocking() const;
    std::optional<Duration> adaptive_period(Frequency arrivals) const;
    std::optional<Duration> cycle_period(Frequency arrivals) const;

    const Profile* profile_;
    const Demand* demand_;
    Duration round_;
    int mini_cycles_;
    models::DiskTiming timing_;
    Duration mean_seek_;
    std::vector<models::RandomSize> blocks_;
    std::vector<models::RandomTime> transfers_;
    models::RandomTime service_;  ///< Of a small request at a random place.
    Duration way_back_;           ///< To the sweep, after one.
};

}  // namespace rondo::planning
