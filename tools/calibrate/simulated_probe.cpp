// SPDX-License-Identifier: GPL-2.0
// Runs the drive's clock on from one completion to the next.
#include "calibrate/simulated_probe.hpp"

namespace rondo {

SimulatedProbe::SimulatedProbe(const Profile& profile)
    : facts_{.name = profile.name,
             .capacity = profile.capacity.whole_bytes() / profile.actuators,
             .actuators = profile.actuators,
             .depth = profile.queue_depth,
             .largest_request = profile.largest_request.whole_bytes(),
             .never_split = std::min(profile.whole_request().whole_bytes(), largest_read),
             .caches_writes = profile.write_cache > Bytes()},
      drive_(sim::Mechanism(profile, {}, sim::Random(1, 1))) {}

void SimulatedProbe::submit(std::uint64_t offset, std::uint64_t size) {
    // No host is quick enough to catch the very next sector.
    pause(microseconds(10));
    sim::Request* request = requests_.take({});
    request->sector = offset / sim::sector_bytes;
    request->sectors = static_cast<std::uint32_t>(size / sim::sector_bytes);
    drive_.submit(request, now_);
}

std::uint64_t SimulatedProbe::reap() {
    while (done_.empty()) {
        const sim::Nanos due = drive_.next_event();
        drive_.advance(due, done_);
        now_ = std::max(now_, due);
    }
    sim::Request* request = done_.back();
    done_.pop_back();
    requests_.give_back(request);
    return request->sector * sim::sector_bytes;
}

}  // namespace rondo
