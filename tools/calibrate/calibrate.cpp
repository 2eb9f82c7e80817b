// SPDX-License-Identifier: GPL-2.0
// The order of the experiments, the time that each gets, and the checks on what they find.
#include "calibrate/calibrate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "calibrate/experiments.hpp"
#include "calibrate/seek_fit.hpp"
#include "calibrate/simulated_probe.hpp"
#include "common/error.hpp"
#include "common/quantity.hpp"

namespace rondo {
namespace {

constexpr Duration usual_length = seconds(92);
constexpr Duration seek_time = seconds(2.4);
constexpr Duration zone_time = seconds(0.6);
constexpr Duration sweep_time = seconds(1.8);
constexpr Duration starvation_patience = seconds(2.5);
/// No experiment that has begun takes longer.
constexpr Duration longest_step = seconds(10);

/// Many trials of the shortest seek, whose relative error is the largest.
constexpr std::array seek_distances{0.0,  0.0,  0.0, 0.0, 0.0,  0.0005, 0.002, 0.005, 0.01,
                                    0.02, 0.04, 0.1, 0.2, 0.35, 0.6,    0.8,   0.97};
constexpr int zones = 9;

/// The fastest spindles need 2 ms for half a turn alone.
constexpr Duration shortest_access = milliseconds(1.5);
/// Reading cannot show these. They are a usual drive's.
constexpr Bytes assumed_write_cache = mebibytes(64);
constexpr Duration assumed_flush = milliseconds(1);

Duration to_the_microsecond(Duration time) {
    return microseconds(static_cast<double>(time.whole_microseconds()));
}

template <class Measure>
std::vector<SweepCurve> sweep_table(unsigned queue_depth, Measure measure) {
    std::vector<SweepCurve> table;
    for (const unsigned wanted : {1U, 4U, 10U, Probe::deepest}) {
        const unsigned depth = std::min(wanted, queue_depth);
        if (!table.empty() && table.back().depth == depth) {
            break;
        }
        table.push_back({depth, {}});
        for (const unsigned batch : {1U, 4U, 16U, 32U, 64U, 128U, 256U}) {
            if (batch >= depth) {
                table.back().points.push_back({batch, to_the_microsecond(measure(batch, depth))});
            }
        }
    }
    return table;
}

class Calibration {
public:
    Calibration(Probe& probe, std::uint64_t seed, const Progress& progress)
        : probe_(probe),
          facts_(probe.facts()),
          experiments_(probe, seed),
          progress_(progress),
          start_(probe.now()) {}

    Profile run() {
        profile_.name = facts_.name;
        profile_.capacity = bytes(static_cast<double>(facts_.capacity * facts_.actuators));
        profile_.actuators = facts_.actuators;
        profile_.queue_depth = facts_.depth;
        profile_.largest_request = bytes(static_cast<double>(facts_.largest_request));
        if (facts_.never_split <
            std::min(facts_.largest_request, Probe::largest_read) / Probe::block * Probe::block) {
            profile_.segments = static_cast<unsigned>(facts_.never_split / Probe::block);
        }
        profile_.write_cache = facts_.caches_writes ? assumed_write_cache : Bytes();
        profile_.flush = facts_.caches_writes ? assumed_flush : Duration();
        check_that_it_seeks();
        measure_seeks();
        measure_zones();
        measure_age_limit();
        profile_.sweeps = sweep_table(facts_.depth, [this](unsigned batch, unsigned depth) {
            return step("sweeps", [&] { return experiments_.sweeps(batch, depth, sweep_time); });
        });
        const Duration predicted = with_sweeps(without_sweeps()).sweep_access(4, 1);
        const Duration measured = profile_.sweep_access(4, 1);
        require_plausible(std::abs(measured / predicted - 1) < 0.25,
                          fmt::format("an access takes {} where the seek curve says {}", to_text(measured),
                                      to_text(predicted)));
        return profile_;
    }

private:
    /// Runs an experiment, and again if others disturbed it: a mounted disk writes its journal now and then.
    template <class Experiment>
    std::invoke_result_t<Experiment> step(std::string_view what, Experiment experiment) {
        constexpr int attempts = 3;
        for (int attempt = 1;; ++attempt) {
            const Duration began = probe_.now();
            if (began - start_ + longest_step > longest_calibration) {
                throw Failure(
                    "the disk is too slow or too often in use to be measured in two minutes: stop what "
                    "uses it, and try again");
            }
            progress_(what, std::min((began - start_) / usual_length, 0.99));
            const std::int64_t foreign_before = probe_.foreign_requests();
            const std::uint64_t own_before = experiments_.reads();
            auto result = experiment();
            const auto foreign = static_cast<double>(probe_.foreign_requests() - foreign_before);
            if (foreign <= 1 + 0.01 * static_cast<double>(experiments_.reads() - own_before)) {
                return result;
            }
            if (attempt == attempts) {
                throw Failure(
                    fmt::format("the disk is busy with {} other requests, which would spoil the figures: "
                                "stop what uses it, and try again",
                                to_text(foreign / (probe_.now() - began))));
            }
        }
    }

    static void require_plausible(bool holds, const std::string& finding) {
        if (!holds) {
            throw Failure(
                fmt::format("the result is implausible for one hard disk, as {}: if this is an array or a "
                            "virtual disk, calibrate a member or write its profile by hand",
                            finding));
        }
    }

    Profile without_sweeps() const {
        Profile bare = profile_;
        bare.sweeps.clear();
        bare.queue_depth = 1;
        return bare;
    }

    /// By measurement, since bridges and hypervisors report `rotational` wrongly in both directions.
    void check_that_it_seeks() {
        if (profile_.capacity < mebibytes(256)) {
            throw Failure(fmt::format("a device of {} is too small to be measured: name a hard disk",
                                      to_text(profile_.capacity)));
        }
        // The first read may have to spin the disk up.
        experiments_.sweeps(1, 1, Duration());
        const Duration access =
            step("random reads", [this] { return experiments_.sweeps(1, 1, seconds(1)); });
        if (access < shortest_access) {
            throw Failure(
                fmt::format("a random read takes {}, so this is an SSD or a cache, which has no seeks to "
                            "plan for: name a hard disk",
                            to_text(access)));
        }
    }

    void measure_seeks() {
        std::vector<SeekPoint> seeks;
        std::vector<Duration> turns;
        for (const double distance : seek_distances) {
            const AccessSpread spread =
                step("seeks and rotation", [&] { return experiments_.seeks(distance, seek_time); });
            seeks.push_back(spread.seek);
            turns.push_back(spread.turn);
        }
        std::ranges::sort(turns);
        profile_.rotation = to_the_microsecond(turns[turns.size() / 2]);
        require_plausible(profile_.rotation >= milliseconds(2) && profile_.rotation <= milliseconds(25),
                          "a turn seems to take " + to_text(profile_.rotation));
        require_plausible(turns[turns.size() * 3 / 4] < turns[turns.size() / 4] * 1.25,
                          "the time of a turn varies from one seek distance to another");
        profile_.seek_curve = fit_seek_curve(seeks);
        require_plausible(
            profile_.seek(1) > profile_.seek(0) + milliseconds(0.5) && profile_.seek(1) < milliseconds(100),
            fmt::format("the shortest seek takes {} and the longest {}", to_text(profile_.seek(0)),
                        to_text(profile_.seek(1))));
    }

    void measure_zones() {
        int losing_turns = 0;
        for (int zone = 0; zone < zones; ++zone) {
            const TransferTrial trial = step("transfer rates", [&] {
                return experiments_.transfer(zone / (zones - 1.0), profile_.rotation, zone_time);
            });
            require_plausible(trial.rate >= bytes_per_second(1e6) && trial.rate <= bytes_per_second(2e9),
                              "it transfers " + to_text(trial.rate));
            profile_.zone_rates.push_back(
                bytes_per_second(std::round(trial.rate.bytes_per_second() / 1e5) * 1e5));
            losing_turns += trial.loses_turns ? 1 : 0;
        }
        if (losing_turns <= zones / 2) {
            const Duration hit = std::max(profile_.seek(0) * 0.75, microseconds(400));
            profile_.read_ahead = step("read-ahead", [&] { return experiments_.read_ahead(hit); });
        }
    }

    void measure_age_limit() {
        if (facts_.depth == 1) {
            return;
        }
        const Duration access = profile_.seek(0.9) + profile_.rotation;
        if (const auto waited =
                step("the drive's queue", [this] { return experiments_.starvation(starvation_patience); })) {
            profile_.age_limit =
                milliseconds(std::max(std::round((*waited - access) / milliseconds(1)), 1.0));
        }
    }

    Probe& probe_;
    Probe::Facts facts_;
    Experiments experiments_;
    const Progress& progress_;
    Duration start_;
    Profile profile_;
};

}  // namespace

Profile calibrate(Probe& probe, std::uint64_t seed, const Progress& progress) {
    return Calibration(probe, seed, progress).run();
}

Profile with_sweeps(Profile profile) {
    if (profile.sweeps.empty()) {
        SimulatedProbe probe(profile);
        Experiments experiments(probe, 1);
        const Duration each = std::max(profile.rotation + profile.seek(0.1), microseconds(100)) * 1000;
        profile.sweeps = sweep_table(profile.queue_depth, [&](unsigned batch, unsigned depth) {
            return experiments.sweeps(batch, depth, each);
        });
    }
    return profile;
}

}  // namespace rondo
