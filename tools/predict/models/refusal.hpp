// SPDX-License-Identifier: GPL-2.0
// How a model refuses a question. Every refusal is a BadInput.
#pragma once

#include <string>
#include <string_view>

#include "common/error.hpp"
#include "common/units.hpp"

namespace rondo::models {

/// The most streams, or requests in one round, that any model takes.
inline constexpr int most_streams = 1'000'000;

/// The queue would grow without end.
class Unstable : public BadInput {
public:
    Unstable(Frequency arrivals, Frequency saturation);
    /// The arrival rate below which the queue is stable.
    Frequency saturation() const { return saturation_; }

private:
    Frequency saturation_;
};

/// The answer would take more states or steps than the model's stated limit.
class TooLarge : public BadInput {
public:
    using BadInput::BadInput;
};

void require(bool condition, std::string_view message);
/// In base units, quantities other than zero lie in [1e-15, 1e15], so that no square or ratio overflows.
void require_positive(std::string_view what, double value);
void require_not_negative(std::string_view what, double value);
void require_between(std::string_view what, double value, double low, double high);
/// From 0 to 1.
void require_probability(std::string_view what, double value);
/// A probability to aim for: neither 0 nor 1.
void require_risk(std::string_view what, double value);
void require_stable(Frequency arrivals, Frequency saturation);

}  // namespace rondo::models
