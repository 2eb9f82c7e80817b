// SPDX-License-Identifier: GPL-2.0
// Each run is a child process. However it ends, the parent is left to put the disk back.
#include "compare/trial/trial.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include <cstring>

#include "common/error.hpp"
#include "compare/trial/course.hpp"
#include "system/disk_id.hpp"
#include "system/interruptions.hpp"
#include "system/loan.hpp"
#include "system/probe.hpp"

namespace rondo {
namespace {

constexpr Duration tick = milliseconds(100);
/// The disk is watched for other users for this long before each run.
constexpr Duration look = seconds(2);

class Trial {
public:
    Trial(const Disk& disk, const TrialListener& listener, Comparison& comparison)
        : disk_(disk), listener_(listener), comparison_(comparison) {}

    void run_all(const Loan& loan, const std::vector<Course>& courses) {
        for (const Course& course : courses) {
            Bout bout{course.household().neighbours.front().name(), {}, {}};
            loan.select_rival();
            bout.rival = run(course, loan.rival());
            loan.select_rondo();
            bout.rondo = run(course, scheduler_name);
            comparison_.bouts.push_back(bout);
        }
    }

private:
    bool tick_on() const { return interruptions_.sleep(tick.whole_nanoseconds()); }

    void look_for_others() {
        const load::Time start = load::Clock::now();
        const Duration before = disk_.activity().busy;
        while (load::since(start) < look) {
            if (!tick_on()) {
                throw Failure("the comparison was interrupted");
            }
        }
        const bool warned = !comparison_.warning().empty();
        comparison_.busy =
            std::clamp((disk_.activity().busy - before) / load::since(start), comparison_.busy, 1.0);
        if (!warned && !comparison_.warning().empty()) {
            listener_.warning(comparison_.warning());
        }
    }

    [[noreturn]] static void be_child(const Course& course, const Descriptor& to_parent) {
        ::prctl(PR_SET_PDEATHSIG, SIGKILL);
        try {
            const Showing showing = course.run();
            std::_Exit(::write(to_parent.get(), &showing, sizeof showing) == sizeof showing ? 0 : 1);
        } catch (const std::exception& error) {
            fmt::print(stderr, "rondoctl: {}\n", error.what());
            std::_Exit(1);
        }
    }

    /// False if it was interrupted.
    bool await(pid_t child, const std::string& what) const {
        const load::Time start = load::Clock::now();
        while (::waitpid(child, nullptr, WNOHANG) == 0) {
            listener_.progress(
                (done_ + std::min(load::since(start) / comparison_.each, 0.999)) / TrialOptions::runs, what);
            if (!tick_on()) {
                ::kill(child, SIGKILL);
                ::waitpid(child, nullptr, 0);
                return false;
            }
        }
        return true;
    }

    Showing run(const Course& course, const std::string& scheduler) {
        course.forget();
        look_for_others();
        std::array<int, 2> ends{};
        const pid_t child = ::pipe2(ends.data(), O_CLOEXEC | O_NONBLOCK) == 0 ? ::fork() : -1;
        if (child < 0) {
            throw Failure(
                fmt::format("cannot start the readers ({}): free some memory", std::strerror(errno)));
        }
        const Descriptor from_child(ends[0]), to_parent(ends[1]);
        if (child == 0) {
            be_child(course, to_parent);
        }
        const bool ended = await(child, fmt::format("viewers beside a {}, under {}",
                                                    course.household().neighbours.front().name(), scheduler));
        course.forget();
        Showing showing;
        if (!ended) {
            throw Failure("the comparison was interrupted");
        }
        if (::read(from_child.get(), &showing, sizeof showing) != sizeof showing) {
            throw Failure("the readers failed: see `dmesg`, and check the disk's health");
        }
        if (disk_.scheduler() != scheduler) {
            throw Failure(fmt::format("something else chose {} during the run: stop it, and compare again",
                                      disk_.scheduler()));
        }
        ++done_;
        return showing;
    }

    const Disk& disk_;
    const TrialListener& listener_;
    Comparison& comparison_;
    const Interruptions interruptions_{SIGQUIT, SIGPIPE};
    unsigned done_ = 0;
};

/// The first read after standby would count against whichever scheduler came first.
void wake(const Disk& disk) {
    const auto probe = open_probe(disk);
    probe->submit(std::random_device()() % (probe->facts().capacity / Probe::block) * Probe::block,
                  Probe::block);
    probe->reap();
}

}  // namespace

Comparison run_trial(const Disk& disk, const TrialOptions& options, const TrialListener& listener) {
    const System& system = disk.system();
    if (!disk.rotates()) {
        throw Failure(
            fmt::format("{} is not a hard disk, and has no seeks to save: name one that is", disk.name()));
    }
    Comparison comparison{model_of(disk),
                          system.read("/proc/sys/kernel/osrelease").value_or(""),
                          "",
                          disk.capacity(),
                          options.viewers,
                          options.rate,
                          options.duration / TrialOptions::runs,
                          0,
                          {}};
    const std::filesystem::path device = system.locate("/dev/" + disk.name());
    const std::vector<Course> courses{{comparison, NeighbourGroup::Kind::scan, device},
                                      {comparison, NeighbourGroup::Kind::backup, device}};
    wake(disk);

    Trial trial(disk, listener, comparison);
    const Loan loan(disk);
    comparison.rival = loan.rival();
    try {
        trial.run_all(loan, courses);
    } catch (const std::exception& error) {
        loan.give_back();
        throw Failure(fmt::format("{}; {} is as it was", error.what(), disk.name()));
    }
    loan.give_back();
    return comparison;
}

}  // namespace rondo
