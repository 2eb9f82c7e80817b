// SPDX-License-Identifier: GPL-2.0
// What tests/compare/measure printed, averaged over the seeds.
#pragma once

#include <filesystem>
#include <map>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "common/table.hpp"

namespace rondo::score {

/// Streams are on time if at most this share of their reads is late.
constexpr double most_late = 0.001;

struct Entrant {
    std::string name;
    std::map<std::string, std::vector<double>> runs;  ///< By figure, such as "discrete.p99_s".

    /// The mean over the seeds; 0 if it was not measured. A p99 is that of all their reads together, if
    /// the runs list their slowest.
    double figure(const std::string& key) const;
    double total(const std::string& key) const;
    bool is_peer() const { return !name.starts_with("rondo"); }
    bool on_time() const {
        return figure("streams.late_share") <= most_late && figure("segments.late") == 0 &&
               figure("viewers.frozen_s") < 0.001;
    }
};

/// One scenario on one disk.
struct Contest {
    std::string disk;
    std::string scenario;
    std::vector<Entrant> entrants;
};

/// How a figure is shown.
struct Figure {
    std::string key;
    std::string label;
    double factor;
    int decimals;
    std::string shown_if;  ///< The figure that is not zero when this one means something.

    std::string text(double value) const;
    /// A p99 comes with its spread over the seeds.
    std::string text(const Entrant& entrant) const;
};

const std::vector<Figure>& figures();

/// Those that mean something in `contest`.
std::vector<Figure> figures_of(const Contest& contest);

void add_run(std::vector<Contest>& contests, const nlohmann::json& run);

/// Contests and entrants come in the order of their first lines. Throws BadInput.
std::vector<Contest> load_results(const std::filesystem::path& file);

Table table_of(const Contest& contest);

}  // namespace rondo::score
