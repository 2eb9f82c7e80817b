// SPDX-License-Identifier: GPL-2.0
// The jukebox's closed forms, and a chain on the number of platters with requests for where they fail.
#include "predict/models/jukebox.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "predict/models/numeric.hpp"
#include "predict/models/refusal.hpp"

namespace rondo::models {
namespace {

/// In seconds.
struct JukeboxMoments {
    explicit JukeboxMoments(const Jukebox& jukebox)
        : platters(jukebox.platters),
          arrivals(jukebox.arrivals.per_second()),
          service(jukebox.service.distribution().mean()),
          service_square(jukebox.service.distribution().second_moment()),
          change(jukebox.switching.distribution().mean()),
          change_square(jukebox.switching.distribution().second_moment()),
          load(arrivals * service) {
        require_between("the number of platters", platters, 1, 5000);
        require_positive("the mean service time", service);
        require_stable(jukebox.arrivals, per_second(1 / service));
    }

    double plain_wait() const { return arrivals * service_square / (2 * (1 - load)); }

    double cycle_wait(double switching, double switching_square) const {
        return plain_wait() + switching * load * (1 - 1.0 / platters) / (2 * (1 - load)) +
               (switching > 0 ? switching_square / (2 * switching) : 0);
    }

    /// The chance that a platter has a request when its turn comes, in a cycle of the mean length.
    double wanted() const {
        const double pressure = arrivals * change / (1 - load);
        if (pressure <= 1) {
            return 0;
        }
        return find_root([&](double share) { return 1 + std::expm1(-pressure * share) / share; }, 1e-12, 1);
    }

    int platters;
    double arrivals;
    double service;
    double service_square;
    double change;
    double change_square;
    double load;
};

/// A chain on the platters that have requests, seen as each visit ends.
class WantedPlatters {
public:
    explicit WantedPlatters(const JukeboxMoments& box) : box_(box), rising_(box.platters) {}

    /// Work is conserved, so the wait is that of M/G/1 plus what is queued while the drive is not serving.
    Duration wait() {
        const int platters = box_.platters;
        // An idle drive's next request is for another platter, or else only starts a visit without a change.
        const double elsewhere = 1 - 1.0 / platters;
        double idle = 1 / box_.arrivals;
        double switches = elsewhere;
        double queued = elsewhere;
        add_visit(0, platters - 1, elsewhere, visit(1, true));
        add_visit(0, platters - 1, 1 - elsewhere, visit(1, false));
        for (int wanted = 1; wanted < platters; ++wanted) {
            const Visit next = visit(batch(wanted), true);
            // The count falls one at a time, so the flows across each cut give the next chance.
            double chance = rising_[wanted - 1] / std::max(none_join(platters - wanted, next), 1e-200);
            if (chance > 1) {
                std::ranges::for_each(rising_, [&](double& flow) { flow /= chance; });
                idle /= chance;
                switches /= chance;
                queued /= chance;
                chance = 1;
            }
            switches += chance;
            queued += chance * requests(wanted);
            add_visit(wanted - 1, platters - wanted, chance, next);
        }
        const double area = queued * box_.change + switches * box_.arrivals * box_.change_square / 2;
        return Duration(box_.plain_wait() + area / (switches * box_.change + idle) / box_.arrivals);
    }

private:
    /// Two lengths with the first three moments of a gamma distribution, as arrivals for one platter.
    struct Length {
        double arrivals;
        double weight;
    };
    using Visit = std::array<Length, 2>;

    double occupancy(int wanted) const { return (wanted - 0.5) / box_.platters; }

    /// The requests on `wanted` platters, when the times since their last visits are evenly spread.
    double requests(int wanted) const {
        const double share = occupancy(wanted);
        const double per_cycle =
            find_root([&](double x) { return 1 + std::expm1(-x) / x - share; }, share, 1 / (1 - share));
        return wanted * per_cycle / (2 * share);
    }

    /// The requests that the next of them has: a request joins a wanted platter with chance `occupancy`.
    double batch(int wanted) const { return 1 / (1 - (wanted - 1.0) / box_.platters); }

    Visit visit(double requests, bool changes) const {
        const double own = box_.arrivals / box_.platters;
        const double service_variance = box_.service_square - box_.service * box_.service;
        const double work = requests * box_.service + (changes ? box_.change : 0);
        const double mean = work / (1 - own * box_.service);
        const double variance = requests * service_variance + (requests - 1) * box_.service * box_.service +
                                (changes ? box_.change_square - box_.change * box_.change : 0) +
                                own * mean * box_.service_square;
        const double shape = mean * mean / std::max(variance, 1e-12 * mean * mean);
        const double root = std::sqrt(shape + 1);
        const double scale = own * mean / shape;
        return {{{scale * (shape + 1 - root), (1 + 1 / root) / 2},
                 {scale * (shape + 1 + root), (1 - 1 / root) / 2}}};
    }

    static double none_join(int empty, const Visit& visit) {
        return visit[0].weight * std::exp(-empty * visit[0].arrivals) +
               visit[1].weight * std::exp(-empty * visit[1].arrivals);
    }

    /// A visit that leaves `kept` platters wanted, during which any of `empty` others may join them.
    void add_visit(int kept, int empty, double chance, const Visit& visit) {
        for (const auto& [arrivals, weight] : visit) {
            const double log_joins = std::log(-std::expm1(-arrivals));
            double log_term = empty * log_joins;
            double at_least = 0;
            for (int joined = empty; joined > 0 && chance > 1e-30; --joined) {
                at_least += log_term > -700 ? std::exp(log_term) : 0;
                rising_[kept + joined - 1] += chance * weight * at_least;
                log_term += std::log(joined / (empty - joined + 1.0)) - log_joins - arrivals;
            }
        }
    }

    const JukeboxMoments& box_;
    Vector rising_;  ///< The flow from at most k wanted platters to more.
};

}  // namespace

Duration cyclic_wait(const Jukebox& jukebox) {
    const JukeboxMoments box(jukebox);
    if (box.platters == 1 || box.change == 0) {
        return Duration(box.plain_wait());
    }
    if (box.arrivals == 0) {
        return fcfs_wait(jukebox);
    }
    // A mean cycle in which platters are wanted independently is too low at low load, and the chain is too
    // low when nearly all are wanted.
    const double wanted = box.wanted();
    const double changes = box.platters * wanted;
    const Duration by_mean_cycle(box.cycle_wait(
        changes * box.change, changes * (box.change_square + (changes - wanted) * box.change * box.change)));
    return wanted > 0.9 ? by_mean_cycle : std::max(by_mean_cycle, WantedPlatters(box).wait());
}

std::optional<Duration> mean_cycle_wait(const Jukebox& jukebox) {
    const JukeboxMoments box(jukebox);
    const double changes = box.platters * box.wanted();
    if (changes == 0) {
        return std::nullopt;
    }
    return Duration(box.cycle_wait(changes * box.change, changes * changes * box.change_square));
}

Duration polling_wait(const Jukebox& jukebox) {
    const JukeboxMoments box(jukebox);
    const double switching = box.platters * box.change;
    return Duration(box.cycle_wait(
        switching, box.platters * jukebox.switching.distribution().variance() + switching * switching));
}

Frequency fcfs_saturation(const Jukebox& jukebox) {
    const JukeboxMoments box({jukebox.platters, {}, jukebox.service, jukebox.switching});
    return per_second(1 / (box.service + (1 - 1.0 / box.platters) * box.change));
}

Duration fcfs_wait(const Jukebox& jukebox) {
    const Frequency saturation = fcfs_saturation(jukebox);
    require_stable(jukebox.arrivals, saturation);
    const JukeboxMoments box(jukebox);
    const double changes = 1 - 1.0 / box.platters;
    const double square = box.service_square + changes * (box.change_square + 2 * box.change * box.service);
    return Duration(box.arrivals * square / (2 * (1 - jukebox.arrivals / saturation)) + changes * box.change);
}

}  // namespace rondo::models
