// SPDX-License-Identifier: GPL-2.0
// The loads that write, which only the tests may run.
#pragma once

#include "compare/load/home_run.hpp"

namespace rondo::load {

/// Writes zeros, past the page cache, up to the next whole MiB.
void create_file(const std::filesystem::path& file, Bytes size);

/// Its files are named `stem` and a number.
void record(const HomeRun& run, const RecorderGroup& group, Duration duration,
            const std::filesystem::path& stem, Tally& tally, HomeRun::Random& random);

/// An unpack or a database. Returns how many calls it made.
double write_flat_out(const HomeRun& run, const NeighbourGroup& group, const Region& area,
                      HomeRun::Random& random);

}  // namespace rondo::load
