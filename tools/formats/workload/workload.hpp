// SPDX-License-Identifier: GPL-2.0
// The load on a disk, as the simulator and the test bed's load generator read it from one file.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "common/toml.hpp"
#include "common/units.hpp"

namespace rondo {

enum class Direction { read, write };
enum class Placement { sequential, random };
enum class Phase { random, aligned };

/// The RT level of a request that names none.
constexpr unsigned default_level = 4;

/// Streams that each ask for one period's data once a period, due by the period's end.
struct StreamGroup {
    unsigned count = 1;
    ByteRate rate;             ///< With a trace, its mean.
    std::vector<Bytes> trace;  ///< Sizes period by period, repeated. Empty for a constant rate.
    Duration period;
    Direction direction = Direction::read;
    unsigned level = default_level;
    Placement placement = Placement::sequential;
    Phase phase = Phase::random;

    Bytes size_in_period(std::size_t index) const {
        return trace.empty() ? rate * period : trace[index % trace.size()];
    }
};

/// Requests at random positions: a Poisson process, or a closed loop if `outstanding` is not zero.
struct DiscreteGroup {
    Frequency arrivals;
    unsigned outstanding = 0;
    Bytes size;
    Direction direction = Direction::read;
    std::optional<Duration> deadline;  ///< With one, they are RT requests of `level`.
    unsigned level = default_level;
};

/// Sequential readers or writers that go as fast as they can.
struct BulkGroup {
    unsigned count = 1;
    Bytes size;
    unsigned outstanding = 1;  ///< For each of them.
    Direction direction = Direction::read;
};

/// One of the scheduler's settings, by its name in sysfs.
struct Setting {
    std::string name;
    std::string value;
};

struct Workload {
    std::string name;
    Duration duration;
    std::optional<Duration> round;
    std::vector<StreamGroup> streams;
    std::vector<DiscreteGroup> discrete;
    std::vector<BulkGroup> bulk;
    std::vector<Setting> settings;
};

/// These throw BadInput with the file, the line and the cause. A workload without a name takes its file's.
/// A bare word may name one of tables/workloads.
Workload load_workload(const std::filesystem::path& file);

/// Traces are looked for from `directory`. The caller reads `other_keys` of the top table itself.
Workload read_workload(const TomlValue& file, const std::filesystem::path& directory,
                       std::vector<std::string> other_keys = {});

/// The tables of a workload file that only the planner reads.
std::vector<std::string> planning_keys();

}  // namespace rondo
