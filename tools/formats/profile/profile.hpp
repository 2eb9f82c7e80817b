// SPDX-License-Identifier: GPL-2.0
// What is known of a disk's mechanics, and the file that holds it.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "common/units.hpp"

namespace rondo {

class TomlValue;

struct SeekPoint {
    double distance = 0;  ///< A share of the full stroke.
    Duration time;
};

struct SweepPoint {
    unsigned batch = 1;
    Duration time;  ///< Of one whole lap.
};

/// Circular sweeps over small reads at random places, with `depth` of them in the drive at once.
struct SweepCurve {
    unsigned depth = 1;
    std::vector<SweepPoint> points;  ///< By rising batch.
};

struct Profile {
    std::string name;
    Bytes capacity;
    Duration rotation;                  ///< One full turn.
    std::vector<SeekPoint> seek_curve;  ///< From distance 0 to distance 1, rising.
    std::vector<ByteRate> zone_rates;   ///< At evenly spaced positions, from the first sector to the last.

    /// Each serves an equal range of the sectors. Distances and positions are then shares of one range.
    unsigned actuators = 1;

    unsigned queue_depth = 1;
    Duration age_limit;  ///< The drive serves a command next once it has waited this long. Zero: no limit.

    Bytes write_cache;
    Duration flush;    ///< What a flush costs beyond writing the cache out.
    Bytes read_ahead;  ///< How far the drive reads on after a read while it has nothing else to do.

    Bytes largest_request = kibibytes(1280);  ///< The kernel splits what is larger.
    unsigned segments = 0;                    ///< Of memory in a request. Zero: as many as it has pages.
    std::vector<SweepCurve> sweeps{};         ///< By rising depth, from 1. Empty if they were not measured.

    /// The time to move by `distance`, which is |LBA difference| / capacity. It is linear in the square
    /// root of the distance between two points. seek(0) is the shortest seek: whether the head has to
    /// move at all is for the caller to decide.
    Duration seek(double distance) const;

    /// The media rate at `position`, which is LBA / capacity.
    ByteRate rate(double position) const;

    /// The largest request that is never split, wherever in memory its pages lie.
    Bytes whole_request() const;

    /// The time for each request of a sweep, without its transfer. It needs `sweeps`.
    Duration sweep_access(double batch, double depth) const;
};

/// These throw BadInput with the file, the line and the cause.
Profile load_profile(const std::filesystem::path& file);
Profile read_profile(const TomlValue& file);

/// tables/disks/hdd-8tb.toml, as it was at build time.
Profile default_profile();

std::string profile_text(const Profile& profile);

/// Writes atomically, and only a profile that would load again.
void save_profile(const Profile& profile, const std::filesystem::path& file);

}  // namespace rondo
