// SPDX-License-Identifier: GPL-2.0
// The simulator's drive as a disk to be measured.
#pragma once

#include "predict/sim/drive.hpp"
#include "system/probe.hpp"

namespace rondo {

class SimulatedProbe : public Probe {
public:
    explicit SimulatedProbe(const Profile& profile);

    Facts facts() const override { return facts_; }
    Duration now() const override { return nanoseconds(static_cast<double>(now_)); }
    void pause(Duration time) override { now_ += time.whole_nanoseconds(); }
    void submit(std::uint64_t offset, std::uint64_t size) override;
    std::uint64_t reap() override;
    std::int64_t foreign_requests() const override { return 0; }

private:
    Facts facts_;
    sim::Drive drive_;
    sim::Pool<sim::Request> requests_;
    std::vector<sim::Request*> done_;
    sim::Nanos now_ = 0;
};

}  // namespace rondo
