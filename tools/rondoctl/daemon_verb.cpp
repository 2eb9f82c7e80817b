// SPDX-License-Identifier: GPL-2.0
// rondoctl daemon: the signals and the clock.
#include <fmt/format.h>

#include <chrono>
#include <csignal>
#include <memory>
#include <nlohmann/json.hpp>
#include <ostream>

#include "common/error.hpp"
#include "enforce/daemon/arrival.hpp"
#include "enforce/daemon/checkup.hpp"
#include "enforce/daemon/daemon.hpp"
#include "rondoctl/verbs.hpp"
#include "system/find_disk.hpp"

namespace rondo {
namespace {

struct DaemonFlags {
    std::optional<std::filesystem::path> config;
    bool check = false;
    bool once = false;
    bool changed = false;
    std::optional<std::string> only;
};

/// Without the usual file there is nothing to do, which is no error: installing Rondo changes no disk.
DaemonConfig read_daemon_config(const System& system, const DaemonFlags& flags) {
    return flags.config || system.exists(usual_config)
               ? load_config(flags.config.value_or(system.locate(usual_config)))
               : DaemonConfig();
}

void serve(Daemon& daemon, const std::function<DaemonConfig()>& read, const EventLog& log) {
    sigset_t signals;
    ::sigemptyset(&signals);
    for (const int signal : {SIGHUP, SIGINT, SIGTERM, SIGPIPE}) {
        ::sigaddset(&signals, signal);
    }
    ::sigprocmask(SIG_BLOCK, &signals, nullptr);
    daemon.configure(read());
    for (int signal = 0; signal != SIGINT && signal != SIGTERM;) {
        const std::chrono::duration<double> now = std::chrono::steady_clock::now().time_since_epoch();
        const std::int64_t pause = daemon.tick(seconds(now.count())).whole_nanoseconds();
        const timespec timeout{pause / 1'000'000'000, pause % 1'000'000'000};
        signal = ::sigtimedwait(&signals, nullptr, &timeout);
        if (signal != SIGHUP) {
            continue;
        }
        try {
            daemon.configure(read());
            log({"reloaded", "configuration", "read again"});
        } catch (const std::exception& error) {
            log({"kept", "configuration", fmt::format("the old one stays in force: {}", error.what())});
        }
    }
    daemon.stop();
}

void check_configuration(System& system, Daemon& daemon, const DaemonConfig& config, const Context& context) {
    daemon.configure(config);
    const auto warnings = configuration_warnings(system, config);
    for (const std::string& warning : warnings) {
        context.err << "rondoctl: warning: " << warning << '\n';
    }
    context.print({{"disks", config.disks.size()},
                   {"reservations", config.reservations.size()},
                   {"warnings", warnings}},
                  fmt::format("the configuration is {}; disks: {}, reservations: {}\n",
                              warnings.empty() ? "good" : "valid, but see the warnings", config.disks.size(),
                              config.reservations.size()));
}

void run_daemon(const DaemonFlags& flags, Context& context) {
    System system(context.root);
    const EventLog log = [&](const DaemonEvent& event) {
        context.print({{"event", event.kind}, {"subject", event.subject}, {"text", event.text}},
                      printable(event.subject + ": " + event.text) + "\n");
    };
    if (flags.changed && !flags.only) {
        throw BadInput("--changed is about one device: name it with --only");
    }
    Daemon daemon(system, log);
    if (!flags.check && !flags.once && !flags.only) {
        const Descriptor lock = lock_daemon(system);
        serve(
            daemon, [&] { return read_daemon_config(system, flags); }, log);
        return;
    }
    if (flags.check) {
        check_configuration(system, daemon, read_daemon_config(system, flags), context);
    } else if (!flags.only) {
        daemon.configure(read_daemon_config(system, flags));
        context.status = daemon.set_up_once() ? 0 : 1;
    } else {
        const std::string device = std::filesystem::path(*flags.only).filename();
        try {
            context.status =
                daemon.set_up_device(read_daemon_config(system, flags), device, flags.changed) ? 0 : 1;
        } catch (const BadInput&) {
            // A mistake in the file must not keep Rondo from the disks that were chosen without it.
            welcome_disks(system, disks_under(system, device), log);
            throw;
        }
    }
}

}  // namespace

void add_daemon(Command& program) {
    auto flags = std::make_shared<DaemonFlags>();
    Command verb = program.verb("daemon", "Keep disks set up, and their plans in step with the load",
                                "sudo rondoctl daemon --config /etc/rondo/rondo.toml");
    verb.option("-c,--config", flags->config, "It is read again on SIGHUP").shows_default(usual_config);
    const Flag check = verb.toggle("--check", flags->check,
                                   "Only check the configuration, and warn of what it names in vain");
    verb.toggle("--once", flags->once, "Set up the disks that are present, and exit").excludes(check);
    verb.option("--only", flags->only, "Set up this disk, such as sdb, if it is configured, and exit")
        .excludes(check);
    verb.toggle("--changed", flags->changed,
                "With --only: the device is not new, so only put back what it has lost");
    verb.action([flags](Context& context) { run_daemon(*flags, context); });
}

}  // namespace rondo
