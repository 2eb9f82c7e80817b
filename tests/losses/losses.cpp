// SPDX-License-Identifier: GPL-2.0
// Judges a mix. Shares are of the disk's time. Where caches hide that, a client's is its speed against its
// speed alone.
#include "losses/losses.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rondo::losses {
namespace {

using Kind = NeighbourGroup::Kind;

/// Below this, streams must not suffer even if a fair share would not feed them...
constexpr double modest_need = 0.6;
/// ...unless more copies than this compete with viewers that have yet to fill their buffers, and look the
/// same.
constexpr unsigned most_copies = 2;
/// A viewer that never starts never freezes either.
constexpr Duration latest_picture = seconds(5);
/// Small reads want less than a fair share, so a p99 beyond this is no mere wait for a turn.
constexpr Duration slowest_small_read = seconds(1);

unsigned clients_of(const Household& household, Kind kind) {
    unsigned count = 0;
    for (const NeighbourGroup& group : household.neighbours) {
        count += group.kind == kind ? group.count : 0;
    }
    return count;
}

sim::Home alone(const sim::Home& home, NeighbourGroup group) {
    sim::Home one = home;
    group.count = 1;
    one.reserved = false;
    one.household = {};
    one.household.duration = seconds(10);
    one.household.neighbours = {group};
    return one;
}

/// By group, the least share of one client. Buffered writers reach the disk as one client, the flusher.
std::vector<double> least_shares(const sim::Home& home, const sim::HomeResult& result) {
    std::vector<double> least;
    double written = 0;
    for (std::size_t i = 0; i < result.neighbours.size(); ++i) {
        const NeighbourGroup& group = home.household.neighbours[i];
        const ByteRate unhindered = sim::simulate(alone(home, group)).neighbours[0][0].rate;
        least.push_back(1);
        for (const auto& client : result.neighbours[i]) {
            least.back() = std::min(least.back(), std::max(client.time, client.rate / unhindered));
            written += group.kind == Kind::unpack ? client.rate / unhindered : 0;
        }
    }
    for (std::size_t i = 0; i < least.size(); ++i) {
        least[i] = home.household.neighbours[i].kind == Kind::unpack ? written : least[i];
    }
    return least;
}

}  // namespace

Judgement judge(const sim::Home& home) {
    const Household& household = home.household;
    sim::Home streams = home;
    streams.household.neighbours.clear();
    Judgement judgement{sim::simulate(home), sim::simulate(streams).busy, {}, {}};
    const sim::HomeResult& result = judgement.result;
    const bool modest =
        judgement.streams_need < modest_need && clients_of(household, Kind::backup) <= most_copies;
    const double greedy = clients_of(household, Kind::scan) + clients_of(household, Kind::backup) +
                          clients_of(household, Kind::database) +
                          std::min(clients_of(household, Kind::unpack), 1U);

    // On the slowest part of the platter, and with a third of the time lost to seeks.
    const ByteRate fair_rate =
        home.disk.zone_rates.back() * (2.0 / 3) / (greedy + static_cast<double>(result.viewers.size()));
    for (std::size_t i = 0; i < result.viewers.size(); ++i) {
        const auto& viewer = result.viewers[i];
        const bool can_be_fed = modest || viewer.rate < fair_rate;
        if (viewer.first_picture > latest_picture && can_be_fed) {
            judgement.losses.push_back(fmt::format("viewer {} waited {:.1f} s for a picture", i + 1,
                                                   viewer.first_picture.seconds()));
        }
        if (viewer.frozen > milliseconds(1) && can_be_fed) {
            judgement.losses.push_back(fmt::format("viewer {} of {:g} Mbit/s froze for {:.2f} s", i + 1,
                                                   viewer.rate.bytes_per_second() / 125000,
                                                   viewer.frozen.seconds()));
        }
    }
    if (result.recorders_behind > 0 && judgement.streams_need < modest_need) {
        judgement.losses.push_back(fmt::format("recorders fell behind {} times", result.recorders_behind));
    }
    if (result.small_p99 > slowest_small_read && judgement.streams_need < modest_need) {
        judgement.losses.push_back(fmt::format("small reads' p99 is {:.2f} s", result.small_p99.seconds()));
    }
    for (const double share : least_shares(home, result)) {
        judgement.fairness.push_back(share * greedy / std::max(1 - judgement.streams_need, 1e-3));
        if (judgement.fairness.back() < 0.5 && judgement.streams_need < 0.95) {
            judgement.losses.push_back(fmt::format(
                "a client of neighbour {}, a {}, has {:.2f} of a fair share", judgement.fairness.size(),
                household.neighbours[judgement.fairness.size() - 1].name(), judgement.fairness.back()));
        }
    }
    return judgement;
}

}  // namespace rondo::losses
