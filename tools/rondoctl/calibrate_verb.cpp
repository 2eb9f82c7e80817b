// SPDX-License-Identifier: GPL-2.0
// rondoctl calibrate.
#include <fmt/format.h>

#include <memory>
#include <nlohmann/json.hpp>
#include <ostream>
#include <random>

#include "calibrate/calibrate.hpp"
#include "common/error.hpp"
#include "common/output_file.hpp"
#include "common/table.hpp"
#include "rondoctl/progress.hpp"
#include "rondoctl/verbs.hpp"
#include "system/disk_id.hpp"
#include "system/find_disk.hpp"

namespace rondo {
namespace {

struct CalibrateFlags {
    std::string disk;
    std::optional<std::filesystem::path> output;
    std::uint64_t seed = std::random_device()();
};

void print_profile(const Profile& profile, const std::filesystem::path& file, Duration took,
                   const Context& context) {
    Json seeks = Json::array();
    for (const SeekPoint& point : profile.seek_curve) {
        seeks.push_back({{"distance", point.distance}, {"time_s", point.time.seconds()}});
    }
    std::vector<double> rates(profile.zone_rates.size());
    std::ranges::transform(profile.zone_rates, rates.begin(), &ByteRate::bytes_per_second);
    Json sweeps = Json::array();
    for (const SweepCurve& curve : profile.sweeps) {
        for (const SweepPoint& point : curve.points) {
            sweeps.push_back(
                {{"depth", curve.depth}, {"batch", point.batch}, {"time_s", point.time.seconds()}});
        }
    }
    Table table;
    table.add({"rotation",
               fmt::format("{} ({:.0f} rpm)", to_text(profile.rotation), seconds(60) / profile.rotation)});
    table.add({"seek", fmt::format("{} to {}", to_text(profile.seek(0)), to_text(profile.seek(1)))});
    table.add({"transfer",
               fmt::format("{} outside, {} inside", to_text(profile.rate(0)), to_text(profile.rate(1)))});
    table.add(
        {"access",
         fmt::format("{} at random, {} in a sweep of 64 at depth {}", to_text(profile.sweep_access(1, 1)),
                     to_text(profile.sweep_access(64, profile.queue_depth)), profile.sweeps.back().depth)});
    table.add({"read-ahead", to_text(profile.read_ahead)});
    table.add({"profile", file.string()});
    context.print({{"profile", file.string()},
                   {"name", profile.name},
                   {"duration_s", took.seconds()},
                   {"capacity_bytes", profile.capacity.whole_bytes()},
                   {"rotation_s", profile.rotation.seconds()},
                   {"seek", seeks},
                   {"transfer_bytes_per_s", rates},
                   {"queue_depth", profile.queue_depth},
                   {"age_limit_s", profile.age_limit.seconds()},
                   {"read_ahead_bytes", profile.read_ahead.whole_bytes()},
                   {"sweeps", sweeps}},
                  table.text());
}

void run_calibrate(const CalibrateFlags& flags, const Context& context) {
    if (flags.output) {
        require_place_for("--output", *flags.output);
        require_replaceable("--output", *flags.output,
                            {"a disk's profile", {"version", "capacity", "rotation", "seek"}});
    }
    System system(context.root);
    const Disk disk = find_only_disk(system, flags.disk);
    const auto file = flags.output.value_or(stored_profile(disk));
    const auto probe = open_probe(disk);
    if (std::error_code ignored; !flags.output) {
        std::filesystem::create_directories(file.parent_path(), ignored);
        require_place_for("--output", file);
    }
    Profile profile;
    try {
        profile = calibrate(*probe, flags.seed, progress_printer(context.err, disk.name(), 10));
    } catch (const Failure& failure) {
        throw Failure(
            fmt::format("{}: {}{}", disk.name(), failure.what(),
                        std::filesystem::is_regular_file(file) ? "; the last profile is kept" : ""));
    }
    save_profile(profile, file);
    print_profile(profile, file, probe->now(), context);
}

}  // namespace

void add_calibrate(Command& program) {
    auto flags = std::make_shared<CalibrateFlags>();
    Command verb = program.verb("calibrate", "Measure a disk, only by reading it, in under two minutes",
                                "sudo rondoctl calibrate /srv/media");
    verb.option("disk", flags->disk, "A device, or any path on it").required();
    verb.option("-o,--output", flags->output, "Where the profile goes; /var/lib/rondo/ if not given");
    verb.option("--seed", flags->seed,
                "Decides the places that are read; by default new ones, which no cache holds");
    verb.action([flags](Context& context) { run_calibrate(*flags, context); });
}

}  // namespace rondo
