// SPDX-License-Identifier: GPL-2.0
// Simulation results as a table, CSV and JSON.
#pragma once

#include "common/table.hpp"
#include "predict/sim/engine.hpp"
#include "rondoctl/command.hpp"

namespace rondo {

struct PolicyResult {
    std::string policy;
    sim::Result result;
};

/// A row for each policy. Columns that would be empty are left out.
Table comparison_table(const std::vector<PolicyResult>& runs);

/// A row for each policy and each of the workload's entries, in seconds and bytes.
Table group_table(const std::vector<PolicyResult>& runs);

Json result_json(const PolicyResult& run);

}  // namespace rondo
