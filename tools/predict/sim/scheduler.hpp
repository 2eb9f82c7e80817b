// SPDX-License-Identifier: GPL-2.0
// What the engine needs of a scheduler, and the two kinds that there are.
#pragma once

#include <memory>

#include "predict/sim/drive.hpp"
#include "predict/sim/policy.hpp"

namespace rondo::sim {

class Scheduler {
public:
    virtual ~Scheduler() = default;

    virtual void add(Request* request, Nanos now) = 0;
    /// The request to send to the drive now, if any. Called again after every event, and at wake().
    virtual Request* next(Nanos now) = 0;
    virtual Nanos wake() const { return never; }
    /// `served` is false if it was dropped on its way to the drive.
    virtual void finished(Request* request, bool served, Nanos now) = 0;
};

/// What the block layer tells the scheduler.
struct Host {
    unsigned tags = 256;
    /// Hand each deadline to the core. Otherwise it works them out, as it must for plain RT I/O.
    bool known_deadlines = false;
    std::uint64_t largest_request = UINT64_MAX;  ///< In sectors.
};

/// The kernel's scheduling core, behind a model of the block layer's merging and tags.
std::unique_ptr<Scheduler> make_core(const Policy& policy, const Host& host, const Drive& drive);

/// A baseline sees every request at once, and knows its deadline.
std::unique_ptr<Scheduler> make_baseline(Baseline kind, Nanos window, unsigned depth);

}  // namespace rondo::sim
