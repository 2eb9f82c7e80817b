// SPDX-License-Identifier: GPL-2.0
// What `rondoctl compare` found, and its verdict. Nothing in it tells whose disk it was.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "common/table.hpp"
#include "common/units.hpp"

namespace rondo {

/// One run, under one scheduler.
struct Showing {
    Duration frozen;         ///< Of all viewers together.
    Duration first_picture;  ///< The longest wait, after a start or a seek.
    unsigned small_reads = 0;
    Duration small_mean, small_p95, small_longest;
    ByteRate neighbour;
};

struct Bout {
    std::string neighbour;  ///< "scan" or "backup".
    Showing rival, rondo;
};

enum class Outcome { better, worse, mixed, level };

struct Comparison {
    std::string model, kernel, rival;
    Bytes capacity;
    unsigned viewers = 0;
    ByteRate rate;    ///< Of each viewer.
    Duration each;    ///< The length of a run.
    double busy = 0;  ///< The share of the time that others used the disk, at most, between the runs.
    std::vector<Bout> bouts;

    Outcome outcome() const;
    /// One sentence.
    std::string verdict() const;
    /// What was run, and on what.
    std::string method() const;
    /// Empty unless the figures are in doubt.
    std::string warning() const;

    Table::Row header() const;
    std::vector<Table::Row> rows() const;
};

/// Above this share, other programs spoil a comparison.
constexpr double busy_share = 0.1;

nlohmann::ordered_json comparison_json(const Comparison& comparison);

}  // namespace rondo
