// SPDX-License-Identifier: GPL-2.0
// What an operator asks of a disk, from flags, a workload file or the daemon's configuration.
#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <span>

#include "common/toml.hpp"
#include "predict/plan/stream_kind.hpp"

namespace rondo::planning {

enum class Policy { adaptive, cycle, cost, partition };
enum class Bulk { none, reads, writes };
enum class Zone { any, slowest };

const std::vector<std::string>& policy_names();

/// A cache in front of one disk or of a striped array, which the kernel sees as one device.
struct Controller {
    int disks = 1;
    double hits = 0;
    Duration cache_time = microseconds(200);
    double staging = 0;  ///< The share of misses after which the disk reads the rest of the track.

    bool present() const { return disks > 1 || hits > 0 || staging > 0; }
};

/// One of the `partition` policy's classes.
struct RewardClass {
    Frequency arrivals;
    double reward = 1;
    double penalty = 0;
    Bytes size;                   ///< Of an object.
    std::optional<int> capacity;  ///< In place of the model's.
};

struct Rewards {
    enum { streams, large, small };

    std::array<RewardClass, 3> classes;
    Duration holding;  ///< How long a stream lasts.
    int queue_rounds = 2;
};

struct Demand {
    std::vector<StreamKind> streams;
    int wanted = 0;  ///< How many in all. Zero asks for as many as fit.
    double variation = 0;
    double late = 0.01;
    std::optional<Duration> round;
    std::optional<Policy> policy;

    Frequency arrivals;
    models::RandomSize size = models::RandomSize::constant(kibibytes(16));
    std::optional<Duration> response;
    double percentile = 0.95;

    Frequency flushes;
    Bulk bulk = Bulk::reads;
    Zone zone = Zone::any;
    Controller controller;
    std::optional<Rewards> rewards;

    std::vector<std::filesystem::path> files;  ///< The traces that were read for it.
    std::vector<std::string> left_out;         ///< The workload's keys that no plan allows for.

    unsigned max_depth = 1024;
    unsigned discrete_floor_pct = 5;
    unsigned bulk_floor_pct = 5;

    Policy chosen_policy() const { return policy.value_or(rewards ? Policy::partition : Policy::adaptive); }
    /// The same with another rate of small requests, to which the classes of objects are scaled.
    Demand with_arrivals(Frequency rate) const;
};

/// A part of a demand that one word sets: a flag, or a key of the same name.
struct Term {
    const char* name;
    const char* kind;
    const char* help;
    void (*set)(Demand& demand, const std::string& text);  ///< Throws BadInput.
    /// A workload file says it under [goal]; the rest have other places there.
    bool in_goal = true;
};

std::span<const Term> terms();

/// parse_stream(), with a rate that can be reserved.
StreamKind checked_stream(const std::string& text);

/// Sets those that `table` has.
void read_terms(const TomlValue& table, Demand& demand);

/// Takes those of the scheduler's settings that a plan does not choose, and refuses the others.
void read_settings(const TomlValue& table, Demand& demand);

/// Takes the [goal] and [rewards] of a workload file. Throws BadInput.
void read_goal(const TomlValue& top, Demand& demand);

/// Reads a workload file, or one of tables/workloads by its name. Throws BadInput.
Demand load_demand(const std::filesystem::path& file);

/// Throws BadInput for a demand that has no streams, or that contradicts itself.
void check_demand(const Demand& demand);

}  // namespace rondo::planning
