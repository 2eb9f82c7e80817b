// SPDX-License-Identifier: GPL-2.0
// Finds each remedy by planning again with one thing changed.
#include "predict/plan/advice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/quantity.hpp"
#include "predict/models/numeric.hpp"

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
    return fmt::format("a round of {}, with blocks and buffers to match", to_text(shape.round));
}

std::string allow_response(Demand& demand, Shape& /*shape*/, int step) {
    const double asked = demand.response.value_or(Duration()).seconds();
    demand.response = seconds(std::min(round_figure(asked * std::pow(1.15, step), std::ceil), 60.0));
    return "a response time of " + to_text(*demand.response);
}

std::string thin_arrivals(Demand& demand, Shape& /*shape*/, int step) {
    demand = demand.with_arrivals(
        per_second(round_figure(demand.arrivals.per_second() * std::pow(0.9, step), std::floor)));
    return fmt::format("{} of small requests", to_text(demand.arrivals));
}

std::string thin_flushes(Demand& demand, Shape& /*shape*/, int step) {
    demand.flushes = per_second(round_figure(demand.flushes.per_second() * std::pow(0.9, step), std::floor));
    return fmt::format("{} of flushes", to_text(demand.flushes));
}

std::string allow_lateness(Demand& demand, Shape& /*shape*/, int step) {
    demand.late = std::max(std::min(demand.late * std::pow(2, step), 0.05), demand.late);
    return fmt::format("{} of the streams' requests late", share_text(demand.late));
}

std::string lower_rates(Demand& demand, Shape& /*shape*/, int step) {
    const double share = 1 - step / 100.0;
    for (StreamKind& kind : demand.streams) {
        kind.rate = kind.rate * share;
        std::ranges::for_each(kind.trace, [&](Bytes& size) { size = size * share; });
    }
    return fmt::format("streams of {} of their rate", share_text(share));
}

std::string spread_over_disks(Demand& demand, Shape& /*shape*/, int step) {
    const int disks = step + 1;
    demand = demand.with_arrivals(demand.arrivals / disks);
    demand.flushes = demand.flushes / disks;
    demand.wanted = (demand.wanted + step) / disks;
    return fmt::format("{} such disks, with the load shared evenly", disks);
}

}  // namespace

Remark what_binds(const Demand& demand, const Plan& plan) {
    const auto percent = [&](Duration time) {
        return fmt::format("{:.0f}%", 100 * (time / plan.shape.round));
    };
    const auto of_round = [&](Duration time) { return percent(time) + " of each round"; };
    const std::string arrivals = to_text(demand.arrivals);
    if (plan.flushes + plan.bulk >= plan.shape.round * (1 - 1e-9)) {
        return {"flushes",
                fmt::format("{} of flushes leave no time for anything else.", to_text(demand.flushes))};
    }
    if (!plan.discrete_fits) {
        return {
            "discrete",
            demand.response
                ? fmt::format("At {}, small requests cannot have {} done within {} beside even one stream.",
                              arrivals, share_text(demand.percentile), to_text(*demand.response))
                : fmt::format("{} of small requests are more than the disk can serve.", arrivals)};
    }
    const double streams = std::max(plan.fit.streams, 1);
    const Duration seeking = plan.fit.access * streams;
    const Duration transfer = plan.fit.transfer * streams;
    const Duration margin = plan.continuous - seeking - transfer;
    const Duration largest = std::max({seeking, transfer, margin, plan.discrete, plan.flushes});
    if (largest == plan.discrete) {
        return {"discrete",
                fmt::format("Small requests bind: {} need {}{}.", arrivals, of_round(plan.discrete),
                            demand.response ? " to be done within " + to_text(*demand.response) : "")};
    }
    if (largest == plan.flushes) {
        return {"flushes", fmt::format("Flushes bind: they take {}.", of_round(plan.flushes))};
    }
    if (largest == seeking) {
        return {"seeks",
                fmt::format("Seeking binds: moving between streams takes {}, and transfer {}. A longer "
                            "round would carry more.",
                            of_round(seeking), percent(transfer))};
    }
    if (largest == transfer) {
        return {
            "transfer",
            fmt::format("The transfer rate binds: reading or writing the streams takes {}, and seeking {}.",
                        of_round(transfer), percent(seeking))};
    }
    return {"variation", fmt::format("The streams' variation binds: {} is kept for their busy moments.",
                                     of_round(margin))};
}

std::vector<Remark> remedies(const Profile& profile, const Demand& demand, const Plan& plan) {
    if (plan.met) {
        return {};
    }
    std::vector<Remark> found;
    if (plan.fit.streams > 0) {
        found.push_back({"streams", fmt::format("no more streams than {}", plan.fit.streams)});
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
