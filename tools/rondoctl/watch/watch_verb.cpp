// SPDX-License-Identifier: GPL-2.0
// rondoctl watch.
#include <fmt/chrono.h>
#include <fmt/format.h>
#include <unistd.h>

#include <iostream>
#include <nlohmann/json.hpp>

#include "common/error.hpp"
#include "observe/watch/live_disks.hpp"
#include "observe/watch/probes.hpp"
#include "observe/watch/recording_file.hpp"
#include "rondoctl/disk_arguments.hpp"
#include "rondoctl/verbs.hpp"
#include "rondoctl/watch/screen.hpp"
#include "system/cgroups.hpp"
#include "system/interruptions.hpp"
#include "system/module.hpp"
#include "system/standing_terms.hpp"

namespace rondo {
namespace {

/// How often the ring buffer is emptied, and a module that has been loaded meanwhile is noticed.
constexpr std::int64_t drain_period_ns = 100'000'000;

struct WatchFlags {
    DiskNames disks;
    watch::ProbeOptions probes;
    std::vector<std::uint64_t> processes;
    std::vector<std::string> names;
    std::vector<std::string> cgroups;
    std::vector<std::string> containers;
    std::optional<Duration> duration;
    Duration interval = seconds(1);
    std::optional<std::filesystem::path> record;
    std::string label;
    unsigned top = 5;
};

std::int64_t monotonic_ns() {
    return std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count();
}

void check_watch_flags(const WatchFlags& flags) {
    const auto require = [](bool holds, const char* message) {
        if (!holds) {
            throw BadInput(message);
        }
    };
    require(flags.interval >= milliseconds(100) && flags.interval <= seconds(3600),
            "--interval is out of range: give 100ms to 1h");
    require(flags.duration.value_or(seconds(1)) >= milliseconds(1),
            "--duration is too short: give 1ms or more, or leave it out to watch until interrupted");
    require(flags.probes.deadline.value_or(seconds(1)) >= microseconds(1),
            "--deadline is too short: give the time that a stream's request may take, such as 500ms");
    require(flags.probes.most_streams >= 1 && flags.probes.most_streams <= 65536,
            "--max-streams is out of range: give 1 to 65536");
    require(flags.probes.buffer >= kibibytes(4) && flags.probes.buffer <= mebibytes(1024),
            "--buffer is out of range: give 4KiB to 1GiB");
    require(std::ranges::count(flags.names, "") == 0, "--name is empty: give a name as `ps -e` shows it");
}

std::vector<watch_owner> chosen_owners(const System& system, const WatchFlags& flags) {
    std::vector<watch_owner> owners;
    for (const std::uint64_t process : flags.processes) {
        if (!process_exists(system, process)) {
            throw BadInput(
                fmt::format("there is no process {}: give the id of a running one, or use --name for one "
                            "that starts later",
                            process));
        }
        owners.push_back({process_of_thread(system, process), {}, WATCH_PROCESS, 0});
    }
    for (const std::string& name : flags.names) {
        // The kernel keeps no more of a program's name than this.
        name.copy(owners.emplace_back(watch_owner{0, {}, WATCH_PROCESS, 0}).name, WATCH_NAME_BYTES - 1);
    }
    for (const std::string& name : flags.cgroups) {
        owners.push_back({cgroup_owner(system, find_cgroup(system, name)).number, {}, WATCH_CGROUP, 0});
    }
    Containers containers(system);
    for (const std::string& name : flags.containers) {
        owners.push_back({cgroup_owner(system, Service{name, true}.cgroup(system, containers)).number,
                          {},
                          WATCH_CGROUP,
                          0});
    }
    return owners;
}

Json about_watch(const System& system, const WatchFlags& flags) {
    Json about{{"source", "probes"},
               {"label", flags.label},
               {"started", fmt::format("{:%FT%TZ}", fmt::gmtime(std::time(nullptr)))},
               {"kernel", system.read("/proc/sys/kernel/osrelease").value_or("")}};
    if (flags.probes.deadline) {
        about["deadline_s"] = flags.probes.deadline->seconds();
    }
    return about;
}

void run_watch(const WatchFlags& flags, const Context& context) {
    check_watch_flags(flags);
    System system(context.root);
    const std::vector<Disk> found = disks_beneath(system, flags.disks);
    if (found.empty()) {
        throw Failure("no disk here takes an I/O scheduler: run it on the machine that has the disk");
    }
    watch::LiveDisks disks(found);
    watch::ProbeOptions options = flags.probes;
    options.disks = disks.numbers();
    options.chosen = chosen_owners(system, flags);

    WatchScreen screen(flags.top, &context.out == &std::cout && ::isatty(STDOUT_FILENO) == 1);
    std::optional<watch::RecordingFile> recording;
    const auto write = [&](const Json& line) {
        if (recording) {
            recording->write(line);
        }
        if (line["type"] != "detail") {
            context.print(line, context.json ? "" : screen.show(line));
        }
    };
    watch::Journal journal(
        write, [&](const watch_stream& stream) { return disks.name(stream); }, flags.record.has_value());
    if (options.chosen.empty()) {
        journal.find_streams([&](const watch_source& source) { return disks.sources().of(source); });
    }
    watch::Probes probes(options, [&](const watch_completion& done) { journal.completed(done); });
    if (module_is_loaded(system) && !probes.follow_module()) {
        context.err
            << "rondoctl: the loaded module is of another version, so Rondo is watched like any other "
               "scheduler: reload the module to see its own deadlines\n";
    }
    if (flags.record) {
        recording.emplace(*flags.record);
    }

    const Interruptions interruptions;
    const std::int64_t start_ns = monotonic_ns();
    const std::int64_t end_ns = flags.duration ? start_ns + flags.duration->whole_nanoseconds() : INT64_MAX;
    const std::int64_t interval_ns = flags.interval.whole_nanoseconds();
    probes.start();
    journal.start(start_ns, disks.states(), about_watch(system, flags));
    bool going = true;
    while (going) {
        const std::int64_t due_ns =
            std::min(start_ns + ((monotonic_ns() - start_ns) / interval_ns + 1) * interval_ns, end_ns);
        do {
            going = interruptions.sleep(std::min(due_ns - monotonic_ns(), drain_period_ns));
            if (module_is_loaded(system)) {
                probes.follow_module();
            }
            probes.drain();
        } while (going && monotonic_ns() < due_ns);
        // With nobody left to read the output, only a recording is a reason to go on.
        going = going && due_ns < end_ns && (context.out || recording);
        if (!going) {
            probes.stop();
            probes.drain();
        }
        disks.sources().follow_writers();
        const std::int64_t now_ns = monotonic_ns();
        const watch::Reading reading = probes.read();
        journal.end_interval(now_ns, reading, disks.states());
    }
    journal.summarise();
}

}  // namespace

void add_watch(Command& program) {
    auto flags = std::make_shared<WatchFlags>();
    watch::ProbeOptions& probes = flags->probes;
    Command verb = program.verb(
        "watch", "Say whether the disk made a stream stutter, and who had it, under any scheduler",
        "sudo rondoctl watch /srv/media --duration 1min");
    add_disk_arguments(verb, flags->disks);
    const auto append_to = [](std::vector<std::string>& list) {
        return [&list](const std::string& text) { list.push_back(text); };
    };
    const auto read_processes = [&list = flags->processes](const std::string& text) {
        const std::string spaced = replace_all(text, ",", " ");
        if (trimmed(spaced).empty()) {
            throw BadInput("it is empty: give the id of a running process");
        }
        for (const std::string_view word : split_words(spaced)) {
            list.push_back(parse_count(word, 1));
        }
    };
    verb.custom("--name", "NAME", append_to(flags->names), "Processes of this name are streams").repeatable();
    verb.custom("--pid", "N,...", read_processes, "These processes are streams").repeatable();
    verb.custom("--cgroup", "NAME", append_to(flags->cgroups), "This cgroup or service is a stream")
        .repeatable();
    verb.custom("--container", "NAME", append_to(flags->containers), "This container is a stream")
        .repeatable();
    verb.option("--deadline", probes.deadline,
                "For a stream's request; Rondo's own if not given, or else 1s");
    verb.choice("--by", probes.by_cgroup, {"process", "cgroup"},
                "What a row stands for, short of a reservation")
        .shows_default("process");
    verb.option("--duration", flags->duration, "Until interrupted, if not given");
    verb.option("--interval", flags->interval, "Between tables").shows_default("1s");
    verb.option("--top", flags->top, "Rows for each class").shows_default("5");
    verb.option("--record", flags->record, "Also write a recording, for `rondoctl report`");
    verb.option("--label", flags->label, "A remark for the recording and its report");
    verb.option("--max-streams", probes.most_streams, "Streams that the kernel counts apart")
        .shows_default("1024");
    verb.option("--buffer", probes.buffer, "For the kernel's events").shows_default("4MiB");
    verb.action([flags](Context& context) { run_watch(*flags, context); });
}

}  // namespace rondo
