// SPDX-License-Identifier: GPL-2.0
// Finds each remedy by planning again with one thing changed.
#include "predict/plan/advice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/quantity.hpp"
#include "common/unit_names.hpp"
#include "predict/models/numeric.hpp"
#include "predict/plan/stream_names.hpp"

namespace rondo::planning {
namespace {

/// Two significant digits, so that the advice can be typed as it is printed.
double round_figure(double value, double (*direction)(double)) {
    const double unit = std::pow(10.0, std::floor(std::log10(value)) - 1);
    return direction(value / unit) * unit;
}

/// Changes a trial by `steps`, each more than the last, and says what it did.
struct Lever {
    const char* code;
    int steps;
    std::function<std::string(Demand& demand, Shape& shape, int step)> pull;
};

std::string lengthen_round(Demand& /*demand*/, Shape& shape, int step) {
    shape.round =
        std::min(seconds(round_figure(shape.round.seconds() * std::pow(1.1, step), std::ceil)), seconds(10));
    return fmt::format("serving each stream every {}, in longer pieces (--round)", to_text(shape.round));
}

std::string allow_response(Demand& demand, Shape& /*shape*/, int step) {
    const double asked = demand.response.value_or(Duration()).seconds();
    demand.response = seconds(std::min(round_figure(asked * std::pow(1.15, step), std::ceil), 60.0));
    return fmt::format("letting small requests take {}, which is longer (--response)",
                       to_text(*demand.response));
}

std::string thin_arrivals(Demand& demand, Shape& /*shape*/, int step) {
    demand = demand.with_arrivals(
        per_second(round_figure(demand.arrivals.per_second() * std::pow(0.9, step), std::floor)));
    return fmt::format("no more than {} of small requests (--arrivals)", to_text(demand.arrivals));
}

std::string thin_flushes(Demand& demand, Shape& /*shape*/, int step) {
    demand.flushes = per_second(round_figure(demand.flushes.per_second() * std::pow(0.9, step), std::floor));
    return fmt::format("no more than {} of flushes (--flushes)", to_text(demand.flushes));
}

std::string allow_lateness(Demand& demand, Shape& /*shape*/, int step) {
    demand.late = std::max(std::min(demand.late * std::pow(2, step), 0.05), demand.late);
    return fmt::format("letting {} of the streams' requests be late (--late)", share_text(demand.late));
}

std::string lower_rates(Demand& demand, Shape& /*shape*/, int step) {
    double share = 1 - step / 100.0;
    if (const auto unit = rate_unit(demand.streams.front().unit); unit && demand.streams.size() == 1) {
        const double typed = demand.streams.front().rate.bytes_per_second() / unit->factor;
        share = round_figure(typed * share, std::floor) / typed;
    }
    for (StreamKind& kind : demand.streams) {
        kind.rate = kind.rate * share;
        std::ranges::for_each(kind.trace, [&](Bytes& size) { size = size * share; });
    }
    return demand.streams.size() == 1 ? "streams of " + rate_text(demand.streams.front())
                                      : fmt::format("streams of {} of their rate", share_text(share));
}

std::string spread_over_disks(Demand& demand, Shape& /*shape*/, int step) {
    const int disks = step + 1;
    demand = demand.with_arrivals(demand.arrivals / disks);
    demand.flushes = demand.flushes / disks;
    demand.wanted = (demand.wanted + step) / disks;
    return fmt::format("{} such disks, with the load shared evenly", disks);
}

}  // namespace

/// A remedy may change the round, so whatever is called impossible is called so for this round alone.
Remark what_binds(const Demand& demand, const Plan& plan) {
    const auto percent = [&](Duration time) {
        return fmt::format("{:.0f}%", 100 * (time / plan.shape.round));
    };
    const auto of_time = [&](Duration time) { return percent(time) + " of the disk's time"; };
    const std::string arrivals = to_text(demand.arrivals);
    const std::string at_this_round =
        fmt::format("If these streams are served every {}", to_text(plan.shape.round));
    if (plan.flushes + plan.bulk >= plan.shape.round * (1 - 1e-9)) {
        return {"flushes", fmt::format("{}, {} of flushes leave too little time for one.", at_this_round,
                                       to_text(demand.flushes))};
    }
    if (!plan.discrete_fits) {
        return {"discrete",
                demand.response
                    ? fmt::format("{}, {} of small requests cannot have {} done within {}.", at_this_round,
                                  arrivals, share_text(demand.percentile), to_text(*demand.response))
                    : fmt::format("{}, {} of small requests leave too little time for one.", at_this_round,
                                  arrivals)};
    }
    const double streams = std::max(plan.fit.streams, 1);
    const Duration seeking = plan.fit.access * streams;
    const Duration transfer = plan.fit.transfer * streams;
    const Duration margin = plan.continuous - seeking - transfer;
    const Duration largest = std::max({seeking, transfer, margin, plan.discrete, plan.flushes});
    const char* take = plan.fit.streams == 0 ? "would take" : "takes";
    if (largest == plan.discrete) {
        return {"discrete",
                fmt::format("Small requests set the limit: {} need {}{}.", arrivals, of_time(plan.discrete),
                            demand.response ? " to be done within " + to_text(*demand.response) : "")};
    }
    if (largest == plan.flushes) {
        return {"flushes", fmt::format("Flushes of the disk's cache set the limit: they take {}.",
                                       of_time(plan.flushes))};
    }
    if (largest == seeking) {
        return {"seeks",
                fmt::format("Moving between the streams sets the limit: it {} {}, and their data {}.", take,
                            of_time(seeking), percent(transfer))};
    }
    if (largest == transfer) {
        return {
            "transfer",
            fmt::format(
                "The disk's speed sets the limit: the data {} {} of its time, and moving between streams {}.",
                take, percent(transfer), percent(seeking))};
    }
    return {"variation", fmt::format("The streams' busy moments set the limit: {} is kept free for them.",
                                     of_time(margin))};
}

std::vector<Remark> remedies(const Profile& profile, const Demand& demand, const Plan& plan) {
    if (plan.met) {
        return {};
    }
    std::vector<Remark> found;
    if (plan.fit.streams > 0) {
        found.push_back({"streams", fmt::format("no more than {} of the streams", plan.fit.streams)});
    }
    const std::vector<Lever> levers{{"round", 48, lengthen_round},
                                    {"response", demand.response ? 64 : 0, allow_response},
                                    {"arrivals", demand.arrivals > Frequency() ? 64 : 0, thin_arrivals},
                                    {"flushes", demand.flushes > Frequency() ? 64 : 0, thin_flushes},
                                    {"late", 26, allow_lateness},
                                    {"rate", 95, lower_rates},
                                    {"disks", 255, spread_over_disks}};
    for (const Lever& lever : levers) {
        const auto attempt = [&](int step) {
            Demand trial = demand;
            Shape shape = plan.shape;
            const std::string text = lever.pull(trial, shape, step);
            return plan_with(profile, trial, shape).met ? std::optional(text) : std::nullopt;
        };
        if (lever.steps == 0) {
            continue;
        }
        const int too_few = models::largest_count([&](int step) { return !attempt(step); }, 4, lever.steps);
        if (const auto text = too_few < lever.steps ? attempt(too_few + 1) : std::nullopt) {
            found.push_back({lever.code, *text});
        }
    }
    return found;
}

}  // namespace rondo::planning
