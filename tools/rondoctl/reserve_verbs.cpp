// SPDX-License-Identifier: GPL-2.0
// rondoctl run, reserve and release.
#include <fmt/format.h>
#include <unistd.h>

#include <cstring>
#include <memory>
#include <nlohmann/json.hpp>
#include <ostream>

#include "common/error.hpp"
#include "enforce/reserve/admit.hpp"
#include "rondoctl/verbs.hpp"
#include "system/cgroups.hpp"
#include "system/find_disk.hpp"
#include "system/switching.hpp"
#include "system/user.hpp"

namespace rondo {
namespace {

struct ReserveFlags {
    std::string path;
    Reservation terms;
    Patience patience;
    std::optional<int> pid;
    std::optional<std::string> cgroup;
    bool read = false;
    bool process = false;
    std::optional<std::string> user;
};

void add_terms_flags(Command& verb, ReserveFlags& flags) {
    Reservation& terms = flags.terms;
    verb.option("--rate", terms.rate, "The mean rate, of all its streams together").required();
    verb.option("--streams", terms.streams, "How many files it plays or records at once").shows_default("1");
    verb.toggle("--write", terms.write, "For writing, not for reading");
    verb.option("--cost", terms.cost, "What a miss costs, 1 to 10000; the cheapest give way first")
        .shows_default("1");
    verb.option("--burst", terms.burst, "How much of its rate it may save up; 8 rounds, or 40s for writing");
    verb.toggle("--fail-hopeless", terms.fail_hopeless, "Fail a direct read once it cannot be on time");
    verb.toggle("--wait", flags.patience.wait, "Queue for room, in order of arrival");
    verb.option("--timeout", flags.patience.timeout, "Queue for at most this long");
    verb.option("path", flags.path, "A device, or any path on it").required();
}

void add_owner_flags(Command& verb, ReserveFlags& flags) {
    const Flag pid = verb.option("--pid", flags.pid, "A process, with its threads");
    verb.option("--cgroup", flags.cgroup, "A cgroup or a service, with its descendants").excludes(pid);
}

Owner named_owner(const System& system, const ReserveFlags& flags) {
    constexpr int highest_pid = 1 << 22;
    if (flags.cgroup) {
        return cgroup_owner(system, find_cgroup(system, *flags.cgroup));
    }
    if (!flags.pid || *flags.pid == 0 || *flags.pid > highest_pid) {
        throw BadInput("say whose reservation it is: give --cgroup, or --pid with a process id");
    }
    return {Owner::Kind::process, static_cast<std::uint64_t>(*flags.pid)};
}

/// Refuses all that can be refused before anything has changed.
Layout reservable_layout(System& system, const ReserveFlags& flags) {
    check_terms(flags.terms);
    Layout layout = find_layout(system, flags.path, flags.terms.write);
    for (const Member& member : layout.members) {
        require_reservable(member.disk);
    }
    return layout;
}

std::vector<std::string> reservation_notes(const Layout& layout, const Reservation& terms) {
    std::vector<std::string> notes;
    if (terms.write && terms.owner.kind == Owner::Kind::process) {
        notes.emplace_back(
            "a process's reservation covers direct and synced writes; writeback needs a cgroup's");
    }
    const Disk top(layout.members.front().disk.system(), layout.device);
    if (!terms.write && !top.takes_scheduler() && top.number("read_ahead_kb") < least_read_ahead_kb) {
        notes.push_back(
            fmt::format("{0} reads ahead too little for a player on a busy disk: write {1} to "
                        "/sys/block/{0}/queue/read_ahead_kb",
                        top.name(), least_read_ahead_kb));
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
    const auto notes = reservation_notes(layout, flags.terms);
    for (const std::string& note : notes) {
        context.err << "rondoctl: note: " << note << '\n';
    }
    return {Json{{"reservation", flags.terms.name()}, {"disks", disks}, {"notes", notes}}, text};
}

void run_reserve(ReserveFlags flags, const Context& context) {
    System system(context.root);
    flags.terms.owner = named_owner(system, flags);
    const Layout layout = reservable_layout(system, flags);
    if (flags.cgroup) {
        prepare_cgroup(system, find_cgroup(system, *flags.cgroup), flags.terms.write);
    }
    const auto [report, text] = reserve_on(layout, flags, context);
    context.print(report, text);
}

void run_release(const ReserveFlags& flags, const Context& context) {
    System system(context.root);
    Reservation terms;
    terms.owner = named_owner(system, flags);
    Json released = Json::array();
    std::string text;
    for (const Disk& disk : flags.path.empty() ? all_disks(system) : find_backing(system, flags.path).disks) {
        for (const bool write : {false, true}) {
            terms.write = write;
            const bool meant = flags.read == flags.terms.write || flags.terms.write == write;
            if (meant && find_reservation(disk, terms.name()) && unbook(disk, terms.name())) {
                released.push_back({{"disk", disk.name()}, {"reservation", terms.name()}});
                text += fmt::format("{}: released {}\n", disk.name(), terms.name());
            }
        }
    }
    context.print({{"released", released}},
                  text.empty() ? "it has no such reservation, so nothing changed\n" : text);
}

/// The command takes this process's place, so its signals and its exit status are its own.
void run_command(ReserveFlags flags, const Context& context) {
    System system(context.root);
    std::vector<std::string> command = context.command;
    if (command.empty()) {
        throw BadInput("there is nothing to run: put a command after --");
    }
    const auto user = flags.user ? std::optional(find_user(*flags.user)) : std::nullopt;
    const Layout layout = reservable_layout(system, flags);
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
    std::vector<char*> words(command.size() + 1);
    std::ranges::transform(command, words.begin(), [](std::string& word) { return word.data(); });
    ::execvp(words.front(), words.data());
    throw BadInput(fmt::format("cannot run {} ({}): check the command after --", in_quotes(command.front()),
                               std::strerror(errno)));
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
        program.verb("reserve", "Reserve a rate for a running process or a cgroup",
                     "sudo rondoctl reserve --cgroup frigate.service --write --rate 4MB/s /srv/cameras");
    add_owner_flags(verb, *flags);
    add_terms_flags(verb, *flags);
    verb.action([flags](Context& context) { run_reserve(*flags, context); });
}

void add_release(Command& program) {
    auto flags = std::make_shared<ReserveFlags>();
    Command verb =
        program.verb("release", "End a reservation", "sudo rondoctl release --cgroup frigate.service");
    add_owner_flags(verb, *flags);
    verb.toggle("--read", flags->read, "Only the one for reading");
    verb.toggle("--write", flags->terms.write, "Only the one for writing");
    verb.option("path", flags->path, "A device, or any path on it; every disk if not given");
    verb.action([flags](Context& context) { run_release(*flags, context); });
}

}  // namespace rondo
