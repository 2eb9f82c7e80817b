// SPDX-License-Identifier: GPL-2.0
// rondoctl run, reserve and release.
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <memory>
#include <nlohmann/json.hpp>
#include <ostream>

#include "common/error.hpp"
#include "enforce/reserve/admit.hpp"
#include "enforce/reserve/keep.hpp"
#include "enforce/reserve/recording.hpp"
#include "rondoctl/verbs.hpp"
#include "system/cgroups.hpp"
#include "system/file_layers.hpp"
#include "system/find_disk.hpp"
#include "system/layers.hpp"
#include "system/owners.hpp"
#include "system/permanent.hpp"
#include "system/program.hpp"
#include "system/user.hpp"

namespace rondo {
namespace {

struct ReserveFlags {
    std::string path;
    Reservation terms;
    Recording recording;
    Patience patience;
    std::optional<int> pid;
    std::optional<Service> service;
    bool permanent = false;
    bool read = false;
    bool process = false;
    std::optional<std::string> user;

    /// Whether the daemon is to renew it.
    bool is_kept() const { return permanent || (service && service->is_container); }
};

void add_terms_flags(Command& verb, ReserveFlags& flags) {
    Reservation& terms = flags.terms;
    verb.option("--rate", terms.rate, "The mean rate, of all its streams together").required();
    verb.option("--streams", terms.streams, "How many files it plays or records at once").shows_default("1");
    verb.toggle("--write", terms.write, "For writing, not for reading");
    verb.option("--segment", flags.recording.segment,
                "With --write: each stream is written in files this long");
    verb.toggle("--synced", flags.recording.synced, "With --write: each stream syncs what it has written");
    verb.option("--cost", terms.cost, "What a miss costs, 1 to 10000; the cheapest give way first")
        .shows_default("1");
    verb.option("--burst", terms.burst, "How much of its rate it may save up; 8 rounds, or 40s for writing");
    verb.toggle("--fail-hopeless", terms.fail_hopeless,
                "Fail a direct read once it cannot be on time; not on RAID or btrfs");
    verb.toggle("--wait", flags.patience.wait, "Queue for room, in order of arrival");
    verb.option("--timeout", flags.patience.timeout, "Queue for at most this long");
    verb.option("path", flags.path, "A device, or any path on it").required();
}

void add_owner_flags(Command& verb, ReserveFlags& flags) {
    const Flag pid = verb.option("--pid", flags.pid, "A process, with its threads");
    const auto read_service = [&flags](bool is_container) {
        return [&flags, is_container](const std::string& name) { flags.service = {name, is_container}; };
    };
    const Flag cgroup =
        verb.custom("--cgroup", "TEXT", read_service(false), "A cgroup or a service, with its descendants")
            .excludes(pid);
    verb.custom("--container", "NAME", read_service(true),
                "A container of Docker, Podman or LXC, however often it is made anew")
        .excludes(pid)
        .excludes(cgroup);
}

Owner named_process(const ReserveFlags& flags) {
    constexpr int highest_pid = 1 << 22;
    if (!flags.pid || *flags.pid == 0 || *flags.pid > highest_pid) {
        throw BadInput("say whose reservation it is: give --container, --cgroup, or --pid with a process id");
    }
    return {Owner::Kind::process, static_cast<std::uint64_t>(*flags.pid)};
}

/// Refuses all that can be refused before anything has changed, and settles the terms.
Layout reservable_layout(System& system, ReserveFlags& flags, const Context& context) {
    check_terms(flags.terms);
    check_recording(flags.recording, flags.terms);
    Layout layout = find_layout(system, flags.path, flags.terms.write);
    require_admissible(layout, flags.terms);
    unsigned booked = 0;
    for (const Member& member : layout.members) {
        const Duration round = room_on(member.disk).round;
        booked = std::max(booked,
                          streams_to_book(flags.recording, flags.terms.streams, round, member.disk.depth()));
    }
    if (booked != flags.terms.streams) {
        context.err << fmt::format(
            "rondoctl: note: by their seeks in a round, {} such recorders count as {}\n", flags.terms.streams,
            booked);
    }
    flags.terms.streams = booked;
    return layout;
}

std::vector<std::string> reservation_notes(const Layout& layout, const ReserveFlags& flags) {
    const Reservation& terms = flags.terms;
    const Disk& disk = layout.members.front().disk;
    std::vector<std::string> notes;
    if (terms.write && terms.owner.kind == Owner::Kind::process) {
        notes.emplace_back(
            "a process's reservation covers direct and synced writes; writeback and dm-crypt need a "
            "cgroup's");
    }
    for (const FileLayer& layer : file_layers(disk)) {
        if (!terms.write && layer.read_ahead_kb() < least_read_ahead_kb) {
            notes.push_back(
                fmt::format("{} reads ahead too little for a player on a busy disk: run `rondoctl enable {}`",
                            layer.name, disk.name()));
        }
    }
    if (const auto detours = fuse_mounts_over(disk); !detours.empty()) {
        notes.push_back(fmt::format("what goes through {} is not covered, since {} does that I/O itself",
                                    printable(detours.front().point.string()),
                                    printable(detours.front().type)));
    }
    if (flags.is_kept() && !published_standing(disk.system())) {
        notes.emplace_back(
            "only the daemon can renew it, and that is not running: run `systemctl enable --now rondo`");
    }
    if (flags.permanent && !PermanentDisks(disk.system()).settings_for(disk)) {
        notes.push_back(
            fmt::format("it needs Rondo after each boot: see to that with `rondoctl enable --permanent {}`",
                        printable(flags.path)));
    }
    return notes;
}

/// Returns the report, as JSON and as text.
std::pair<Json, std::string> reserve_on(const Layout& layout, ReserveFlags flags, const Context& context) {
    flags.patience.wait = flags.patience.wait || flags.patience.timeout;
    flags.patience.waiting = [&](const std::string& why) {
        context.err << "rondoctl: waiting: " << why << std::endl;
    };
    admit(layout, flags.terms, flags.patience);

    Json disks = Json::array();
    std::string text;
    for (const Member& member : layout.members) {
        const Room room = room_on(member.disk);
        const ByteRate rate = share_of(flags.terms, member).rate;
        const ByteRate left = room.rate_in(room.budget - room.taken);
        disks.push_back({{"disk", member.disk.name()},
                         {"rate_bytes_per_s", rate.bytes_per_second()},
                         {"left_bytes_per_s", left.bytes_per_second()}});
        text += fmt::format("{}: reserved {} as {}; {} is left\n", member.disk.name(), to_text(rate),
                            flags.terms.name(), to_text(left));
    }
    const auto notes = reservation_notes(layout, flags);
    for (const std::string& note : notes) {
        context.err << "rondoctl: note: " << note << '\n';
    }
    return {Json{{"reservation", flags.terms.name()}, {"disks", disks}, {"notes", notes}}, text};
}

void run_reserve(ReserveFlags flags, const Context& context) {
    System system(context.root);
    Containers containers(system);
    const auto cgroup = flags.service ? flags.service->cgroup(system, containers) : std::filesystem::path();
    flags.terms.owner = flags.service ? cgroup_owner(system, cgroup) : named_process(flags);
    if (flags.permanent && !flags.service) {
        throw BadInput("no process outlasts a boot: give --permanent with --container or --cgroup");
    }
    if (flags.is_kept() && flags.terms.fail_hopeless) {
        throw BadInput(
            "a reservation that is renewed unattended never fails reads: leave out --fail-hopeless");
    }
    if (const std::uint64_t process = flags.terms.owner.number;
        !flags.service && program_of(system, process) == "nfsd" && command_line_of(system, process).empty()) {
        throw Failure(
            fmt::format("{} is one of the NFS server's many threads, any of which serves any client, so "
                        "a reservation would reach no stream. {}",
                        process, protected_instead));
    }
    const Layout layout = reservable_layout(system, flags, context);
    std::optional<StandingTerms> standing;
    if (flags.service && flags.is_kept()) {
        standing = prepare_to_keep(system, {*flags.service, flags.path, flags.terms}, flags.permanent);
    }
    if (flags.service) {
        prepare_cgroup(system, cgroup, flags.terms.write);
    }
    auto [report, text] = reserve_on(layout, flags, context);
    if (standing) {
        keep_reservation(system, *standing, flags.permanent);
        report["renewed"] = flags.permanent ? "permanently" : "until_reboot";
        text += fmt::format(
            "it is renewed whenever {} starts, {}\n", printable(standing->service.text()),
            flags.permanent ? "also after a reboot" : "until a reboot; --permanent makes that last");
    }
    context.print(report, text);
}

/// A service that does not run has no owner, and may still have a reservation that is kept for it.
std::optional<Owner> owner_to_release(const System& system, const ReserveFlags& flags, bool was_kept) {
    try {
        Containers containers(system);
        return flags.service ? cgroup_owner(system, flags.service->cgroup(system, containers))
                             : named_process(flags);
    } catch (const BadInput&) {
        if (!was_kept) {
            throw;
        }
        return std::nullopt;
    }
}

void run_release(const ReserveFlags& flags, const Context& context) {
    System system(context.root);
    ReleaseScope scope{flags.service.value_or(Service()), flags.read || !flags.terms.write,
                       flags.terms.write || !flags.read};
    if (!flags.path.empty()) {
        scope.disks = find_backing(system, flags.path).disks;
    }
    const auto ended = flags.service ? stop_keeping(system, scope) : std::vector<StandingTerms>();
    const auto owner = owner_to_release(system, flags, !ended.empty());
    Json released = Json::array();
    std::string text;
    for (const Disk& disk : owner ? scope.disks.value_or(all_disks(system)) : std::vector<Disk>()) {
        for (const bool write : {false, true}) {
            Reservation terms;
            terms.owner = owner.value_or(Owner());
            terms.write = write;
            if ((write ? scope.write : scope.read) && find_reservation(disk, terms.name()) &&
                unbook(disk, terms.name())) {
                released.push_back({{"disk", disk.name()}, {"reservation", terms.name()}});
                text += fmt::format("{}: released {}\n", disk.name(), terms.name());
            }
        }
    }
    text += ended.empty() ? "" : "it will not be renewed\n";
    context.print({{"released", released}, {"renewals_ended", ended.size()}},
                  text.empty() ? "it has no such reservation, so nothing changed\n" : text);
    for (const StandingState& state : published_standing(system).value_or(std::vector<StandingState>())) {
        if (scope.covers(system, state.wanted) && std::ranges::count(ended, state.wanted) == 0) {
            context.err << "rondoctl: note: it is in the daemon's configuration, and comes back until it is "
                           "removed there\n";
        }
    }
}

/// The command takes this process's place, so its signals and its exit status are its own.
void run_command(ReserveFlags flags, const Context& context) {
    System system(context.root);
    const std::vector<std::string>& command = context.command;
    if (command.empty()) {
        throw BadInput("there is nothing to run: put a command after --");
    }
    const auto user = flags.user ? std::optional(find_user(*flags.user)) : std::nullopt;
    const Layout layout = reservable_layout(system, flags, context);
    flags.terms.owner = {Owner::Kind::process, static_cast<std::uint64_t>(::getpid())};
    if (!flags.process) {
        const auto cgroup = enter_own_cgroup(system);
        prepare_cgroup(system, cgroup, flags.terms.write);
        flags.terms.owner = cgroup_owner(system, cgroup);
        flags.terms.transient = true;
    }
    context.print(reserve_on(layout, flags, context).first, "");

    if (user) {
        if (!become(*user)) {
            throw Failure(fmt::format("cannot change to the user {} ({}): run it as root",
                                      in_quotes(user->name), std::strerror(errno)));
        }
        ::setenv("HOME", user->home.c_str(), 1);
        ::setenv("USER", user->name.c_str(), 1);
        ::setenv("LOGNAME", user->name.c_str(), 1);
    }
    throw BadInput(fmt::format("cannot run {} ({}): check the command after --", in_quotes(command.front()),
                               become_program(command).message()));
}

}  // namespace

void add_run(Command& program) {
    auto flags = std::make_shared<ReserveFlags>();
    Command verb =
        program.verb("run", "Run a command with a reservation",
                     "sudo rondoctl run --rate 8Mbit/s --user tv /srv/media -- mpv /srv/media/film.mkv");
    add_terms_flags(verb, *flags);
    verb.toggle("--process", flags->process, "Reserve for this one process, and leave it in its cgroup");
    verb.option("--user", flags->user, "Run the command as this user");
    verb.takes_command("What to run, after --");
    verb.action([flags](Context& context) { run_command(*flags, context); });
}

void add_reserve(Command& program) {
    auto flags = std::make_shared<ReserveFlags>();
    Command verb =
        program.verb("reserve", "Reserve a rate for a container, a service or a process",
                     "sudo rondoctl reserve --container frigate --write --rate 4MB/s /srv/cameras");
    add_owner_flags(verb, *flags);
    add_terms_flags(verb, *flags);
    verb.toggle("--permanent", flags->permanent,
                "Renew it whenever the container or service starts, also after a boot");
    verb.action([flags](Context& context) { run_reserve(*flags, context); });
}

void add_release(Command& program) {
    auto flags = std::make_shared<ReserveFlags>();
    Command verb = program.verb("release", "End a reservation", "sudo rondoctl release --container frigate");
    add_owner_flags(verb, *flags);
    verb.toggle("--read", flags->read, "Only the one for reading");
    verb.toggle("--write", flags->terms.write, "Only the one for writing");
    verb.option("path", flags->path, "A device, or any path on it; every disk if not given");
    verb.action([flags](Context& context) { run_release(*flags, context); });
}

}  // namespace rondo
