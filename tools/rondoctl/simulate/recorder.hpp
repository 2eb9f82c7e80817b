// SPDX-License-Identifier: GPL-2.0
// Records simulations as `rondoctl watch` records a disk. Several runs follow each other in time.
#pragma once

#include "observe/watch/recording_file.hpp"
#include "predict/sim/simulate.hpp"

namespace rondo {

class SimulationRecorder {
public:
    SimulationRecorder(const std::filesystem::path& file, const sim::Scenario& scenario,
                       const std::string& first_policy);

    /// Runs the engine, and records what it finishes within the measured time.
    sim::Result run(sim::Engine& engine, const std::string& policy);
    void finish() { journal_.summarise(); }

private:
    void add(const sim::Request& request, const sim::Finish& finish);
    void end_interval(sim::Nanos now);

    const sim::Scenario& scenario_;
    watch::RecordingFile file_;
    watch::Journal journal_;
    watch::DiskState disk_;
    std::map<std::uint64_t, std::string> groups_;
    watch::ByStream<watch_tally> classes_;
    watch::ByStream<watch_tally> streams_;
    sim::Nanos shift_ = 0;  ///< From the run's clock to the recording's.
    sim::Nanos interval_start_ = 0;
    sim::Nanos last_done_ = 0;
};

}  // namespace rondo
