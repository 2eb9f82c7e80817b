// SPDX-License-Identifier: GPL-2.0
// Runs a household's programs through the page cache, the core and a drive.
#pragma once

#include "formats/household/household.hpp"
#include "predict/sim/engine.hpp"

namespace rondo::sim {

struct Home {
    Household household;
    Profile disk;
    Bytes read_ahead = mebibytes(2);
    Bytes extent;           ///< Of the films and the backups' files; zero if they are in one piece.
    bool reserved = false;  ///< The service has reservations for its viewers and its recorders.
    std::uint64_t seed = 1;
};

struct HomeResult {
    struct Viewer {
        ByteRate rate;
        Duration frozen, first_picture;
    };
    struct Neighbour {
        ByteRate rate;
        double time = 0;  ///< Its share of the drive's time, as far as it is not hidden by the page cache.
    };
    std::vector<Viewer> viewers;
    unsigned recorders_behind = 0;  ///< Writes that ended too late.
    Duration small_p99;
    std::vector<std::vector<Neighbour>> neighbours;  ///< By group and client.
    double busy = 0;                                 ///< The share of the time in which the head worked.
};

/// `observer` is the engine's.
HomeResult simulate(const Home& home, std::function<void(const Request&, const Finish&)> observer = {});

}  // namespace rondo::sim
