// SPDX-License-Identifier: GPL-2.0
// The event loop. It carries asks from their sources through a scheduler to the drive, and measures them.
#pragma once

#include <array>
#include <functional>
#include <queue>
#include <string>

#include "predict/sim/drive.hpp"
#include "predict/sim/scheduler.hpp"
#include "predict/sim/tally.hpp"

namespace rondo::sim {

class Engine;

/// Clients that issue asks.
class Source {
public:
    virtual ~Source() = default;
    virtual void start(Engine& engine) = 0;
    /// A time set with Engine::alarm() has come.
    virtual void alarm(Engine& engine, unsigned client) = 0;
    /// An ask was served or dropped.
    virtual void done(Engine& engine, unsigned client) = 0;
};

struct GroupResult {
    std::string name;
    Figures figures;
};

struct Result {
    Duration measured;
    /// By what the workload calls a request, whatever the scheduler took it for.
    std::array<Figures, RONDO_CLASSES> classes;
    std::vector<GroupResult> groups;
    double busy = 0;    ///< The share of the time in which the head worked.
    Estimate overflow;  ///< The share of rounds in which a deadline was missed.
    std::uint64_t simulated_requests = 0;
    std::size_t most_outstanding = 0;
};

struct RunPlan {
    Nanos warm_up = 0;
    Nanos duration = never;  ///< After the warm-up. `never` runs until the sources are spent.
    Nanos round = RONDO_SECOND;
    std::uint64_t largest_request = 0;  ///< In sectors.
    Drop drop = Drop::never_drop;
};

/// How a request ended.
struct Finish {
    Nanos time;
    bool served;
    const std::string& group;
    rondo_class kind;  ///< What the workload calls it.
};

class Engine {
public:
    /// If set, it hears of each request as the scheduler merged it.
    std::function<void(const Request&, const Finish&)> observer;

    Engine(Drive drive, std::unique_ptr<Scheduler> scheduler, RunPlan plan);

    void add_source(std::unique_ptr<Source> source);

    /// Sources stop at the end of the duration; what they had asked for is still served and counted.
    /// Throws Failure if the scheduler strands a request.
    Result run();

    // For sources.
    Nanos now() const { return now_; }
    std::uint64_t sectors() const { return drive_.sectors(); }
    /// Returns the number for Ask::group.
    std::size_t add_group(std::string name, rondo_class kind);
    void alarm(Nanos when, Source* source, unsigned client);
    void issue(const Ask& ask);
    /// Counts an ask for which its client had no room.
    void refuse(Ask ask);

private:
    struct Alarm {
        Nanos when;
        std::uint64_t order;
        Source* source;
        unsigned client;

        bool operator>(const Alarm& other) const {
            return when != other.when ? when > other.when : order > other.order;
        }
    };

    struct Group {
        std::string name;
        rondo_class kind;
        Tally tally;
    };

    Tally new_tally() const;
    void dispatch();
    bool should_drop(const Request& request) const;
    void finish(Request* request, bool served);
    void count(const Ask& ask, Fate fate);
    void count_overflow(Nanos due);
    Result result(Nanos length, Nanos busy) const;

    Drive drive_;
    std::unique_ptr<Scheduler> scheduler_;
    RunPlan plan_;
    Nanos end_;
    Nanos now_ = 0;
    std::vector<std::unique_ptr<Source>> sources_;
    std::priority_queue<Alarm, std::vector<Alarm>, std::greater<>> alarms_;
    std::uint64_t alarms_set_ = 0;
    std::uint64_t requests_issued_ = 0;
    Pool<Ask> asks_;
    Pool<Request> requests_;

    std::vector<Group> groups_;
    std::vector<Tally> classes_;
    Tally overflows_;
    std::array<Nanos, 256> overflowed_{};  ///< The ends of recent rounds that are counted in overflows_.
};

}  // namespace rondo::sim
