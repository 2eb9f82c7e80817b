// SPDX-License-Identifier: GPL-2.0
// Runs a household's programs on a file system, and measures what their users would see.
#include <fmt/format.h>

#include "common/toml.hpp"
#include "verbs.hpp"
#include "writing.hpp"

namespace rondo::load {
namespace {

struct HomeOptions {
    enum class Part { all, service, others };
    std::filesystem::path directory;
    std::vector<std::filesystem::path> files;
    bool prepare = false, needs = false, buffers = false;
    unsigned seed = 1;
    Part only = Part::all;
    std::optional<unsigned> viewers;
    std::optional<Duration> duration;
};

/// Each directory is placed apart from the others by the file system.
std::filesystem::path path_of(const HomeOptions& options, const std::string& kind, unsigned index) {
    const auto directory = options.directory / fmt::format("{}{}", kind, index);
    std::filesystem::create_directories(directory);
    return directory / "data";
}

Region area_of(const HomeOptions& options, const NeighbourGroup& group, unsigned index) {
    const bool made = group.kind == NeighbourGroup::Kind::unpack;
    return {
        path_of(options, made ? "made-unpack" : group.name(), 0) += std::to_string(index), {}, group.area()};
}

void prepare_home(const HomeOptions& options, const Household& household) {
    create_file(path_of(options, "library", 0), Household::library);
    each_of(household.viewers, [&](const ViewerGroup& group, unsigned index) {
        create_file(path_of(options, "film", index), film_size(household, group));
    });
    each_of(household.neighbours, [&](const NeighbourGroup& group, unsigned index) {
        if (group.kind != NeighbourGroup::Kind::unpack) {
            create_file(area_of(options, group, index).file, group.area());
        }
    });
}

void add_service(HomeRun& run, const HomeOptions& options, const Household& household, Tally& recorded) {
    each_of(household.viewers, [&](const ViewerGroup& group, unsigned index) {
        run.add_viewer(group, index, {path_of(options, "film", index), {}, film_size(household, group)});
    });
    each_of(household.recorders, [&](const RecorderGroup& group, unsigned index) {
        run.add(1000 + index, [&, index](HomeRun::Random& random) {
            record(run, group, household.duration, path_of(options, "made-camera", index), recorded, random);
        });
    });
    run.add_small_reads({path_of(options, "library", 0), {}, Household::library});
}

Json run_home(const HomeOptions& options, const Household& household) {
    using enum HomeOptions::Part;
    // Finding the files is not what is measured.
    for (const auto& entry : std::filesystem::recursive_directory_iterator(options.directory)) {
        require(std::filesystem::exists(entry.path()), "find " + entry.path().string());
    }
    Tally recorded;
    HomeRun run(household, options.seed, options.buffers);
    if (options.only != others) {
        add_service(run, options, household, recorded);
    }
    each_of(household.neighbours, [&](const NeighbourGroup& group, unsigned index) {
        if (options.only == (group.in_service ? others : service)) {
            return;
        }
        if (group.kind == NeighbourGroup::Kind::scan || group.kind == NeighbourGroup::Kind::backup) {
            return run.add_reader(group, index, area_of(options, group, index));
        }
        run.add(3000 + index, [&, index](HomeRun::Random& random) {
            run.count_calls(group, write_flat_out(run, group, area_of(options, group, index), random));
        });
    });
    Json result = run.finish();
    if (options.only != others) {
        result["segments"] = recorded.summary(household.duration);
    }
    return result;
}

/// What a reservation for these groups has to hold.
template <class Groups>
Json needs_of(const Groups& groups) {
    unsigned streams = 0;
    ByteRate rate;
    for (const auto& group : groups) {
        streams += group.count;
        rate += group.rate * group.count;
    }
    return {{"streams", streams}, {"bytes_per_s", std::llround(rate.bytes_per_second())}};
}

}  // namespace

void add_home(Command& program) {
    auto options = std::make_shared<HomeOptions>();
    Command verb =
        program.verb("home", "Run untagged viewers, recorders and their neighbours in a directory",
                     "rondo-load home /mnt tests/scenarios/home/films.toml,tests/scenarios/home/scan.toml");
    verb.option("directory", options->directory, "Where the files are; those it writes are in made-*")
        .required();
    verb.option("households", options->files, "Files that together describe the load").required();
    verb.toggle("--prepare", options->prepare, "Only create the files that the load reads");
    verb.toggle("--needs", options->needs, "Only print what to reserve for the service");
    verb.toggle("--buffers", options->buffers, "Also print the seconds that each viewer holds, over time");
    verb.option("--seed", options->seed, "Decides starts, places and arrivals");
    verb.option("--viewers", options->viewers, "The number of viewers in each group");
    verb.option("--duration", options->duration, "In place of the files'");
    verb.choice("--only", options->only, {"all", "service", "others"}, "Run one part, to give it a cgroup");
    verb.action([options](Context& context) {
        Household household;
        for (const auto& file : options->files) {
            // A mix of the search for losses also says what to run it on.
            read_household(household, read_toml(file), {"seed", "read_ahead", "extent", "reserved", "disk"});
        }
        household.duration = options->duration.value_or(household.duration);
        for (ViewerGroup& group : household.viewers) {
            group.count = options->viewers.value_or(group.count);
        }
        if (options->prepare) {
            prepare_home(*options, household);
            return;
        }
        const Json result = options->needs ? Json{{"read", needs_of(household.viewers)},
                                                  {"write", needs_of(household.recorders)}}
                                           : run_home(*options, household);
        context.print(result, result.dump() + "\n");
    });
}

}  // namespace rondo::load
