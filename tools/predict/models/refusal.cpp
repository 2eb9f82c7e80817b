// SPDX-License-Identifier: GPL-2.0
// The wording of refusals. Each test is written so that NaN fails it.
#include "predict/models/refusal.hpp"

#include <fmt/format.h>

namespace rondo::models {

Unstable::Unstable(Frequency arrivals, Frequency saturation)
    : BadInput(fmt::format("the load is unstable: {:.6g}/s arrive and the saturation rate is {:.6g}/s: "
                           "lower the arrival rate below that, or shorten the service",
                           arrivals.per_second(), saturation.per_second())),
      saturation_(saturation) {}

void require(bool condition, std::string_view message) {
    if (!condition) {
        throw BadInput(std::string(message));
    }
}

void require_positive(std::string_view what, double value) {
    if (value <= 0) {
        throw BadInput(fmt::format("{} is {:g}: give a value above zero", what, value));
    }
    require_between(what, value, 1e-15, 1e15);
}

void require_not_negative(std::string_view what, double value) {
    if (value < 0) {
        throw BadInput(fmt::format("{} is {:g}: give zero or more", what, value));
    }
    if (value != 0) {
        require_positive(what, value);
    }
}

void require_between(std::string_view what, double value, double low, double high) {
    if (value >= low && value <= high) {
        return;
    }
    throw BadInput(
        fmt::format("{} is {:.10g}: give a value from {:.10g} to {:.10g}", what, value, low, high));
}

void require_probability(std::string_view what, double value) {
    if (value >= 0 && value <= 1) {
        return;
    }
    throw BadInput(
        fmt::format("{} is {:g}: give a probability from 0 to 1, such as 0.3 or 30%", what, value));
}

void require_risk(std::string_view what, double value) {
    if (value >= 1e-100 && value < 1) {
        return;
    }
    throw BadInput(fmt::format("{} is {:g}: give a probability of at least 1e-100 and below 1, such as 1%",
                               what, value));
}

void require_stable(Frequency arrivals, Frequency saturation) {
    require_not_negative("the arrival rate", arrivals.per_second());
    // The margin catches a load of exactly one that rounding has put just below it.
    if (arrivals.per_second() >= saturation.per_second() * (1 - 1e-9)) {
        throw Unstable(arrivals, saturation);
    }
}

}  // namespace rondo::models
