// SPDX-License-Identifier: GPL-2.0
// Building distributions, and what can be read off them directly.
#include "predict/models/distribution.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "predict/models/numeric.hpp"
#include "predict/models/refusal.hpp"

namespace rondo::models {
namespace {

/// Shares each bar in [0, 1] between its two neighbours on an even grid.
std::vector<Distribution::Bar> on_even_grid(const std::vector<Distribution::Bar>& bars) {
    constexpr auto cells = static_cast<double>(Distribution::most_bars - 1);
    std::vector<Distribution::Bar> grid;
    for (std::size_t i = 0; i < Distribution::most_bars; ++i) {
        grid.push_back({static_cast<double>(i) / cells, 0});
    }
    for (const auto& [value, weight] : bars) {
        const double cell = std::min(std::floor(value * cells), cells - 1);
        const double share = value * cells - cell;
        grid[static_cast<std::size_t>(cell)].weight += weight * (1 - share);
        grid[static_cast<std::size_t>(cell) + 1].weight += weight * share;
    }
    std::erase_if(grid, [](const auto& bar) { return bar.weight <= 0; });
    return grid;
}

}  // namespace

Distribution Distribution::constant(double value) {
    return uniform(value, value);
}

Distribution Distribution::uniform(double low, double high) {
    require_not_negative("a size or time", low);
    require_not_negative("a size or time", high);
    require(low <= high, "a uniform range ends below its start: give the smaller end first");
    Distribution result;
    result.low_ = low;
    result.scale_ = high - low;
    return result;
}

Distribution Distribution::exponential(double mean) {
    return gamma(mean, 1);
}

Distribution Distribution::gamma(double mean, double variation) {
    require_not_negative("a mean size or time", mean);
    require_between("the variation (standard deviation over mean)", variation, 0, 10);
    // Below this the spread is lost in the rounding of the incomplete gamma function.
    constexpr double least_variation = 1e-4;
    if (mean == 0 || variation < least_variation) {
        return constant(mean);
    }
    Distribution result;
    result.shape_ = Shape::gamma;
    result.gamma_shape_ = 1 / (variation * variation);
    result.scale_ = mean / result.gamma_shape_;
    return result;
}

Distribution Distribution::measured(std::vector<Bar> bars) {
    std::map<double, double> merged;
    double total = 0;
    for (const auto& [value, weight] : bars) {
        require_not_negative("a measured size or time", value);
        require_not_negative("a histogram's count", weight);
        if (weight > 0) {
            merged[value] += weight;
            total += weight;
        }
    }
    require(!merged.empty(), "the histogram is empty: give at least one value with a count above zero");
    Distribution result = uniform(merged.begin()->first, merged.rbegin()->first);
    if (merged.size() == 1) {
        return result;
    }
    bars.clear();
    for (const auto& [value, weight] : merged) {
        bars.push_back({(value - result.low_) / result.scale_, weight / total});
    }
    result.shape_ = Shape::measured;
    result.bars_ = bars.size() > most_bars ? on_even_grid(bars) : std::move(bars);
    return result;
}

Distribution Distribution::scaled(double factor) const {
    require(std::isfinite(factor) && factor >= 0, "a scale is negative or infinite: check the rates given");
    if (factor == 0) {
        return {};
    }
    Distribution result = *this;
    result.low_ *= factor;
    result.scale_ *= factor;
    return result;
}

Distribution Distribution::shifted(double offset) const {
    require_not_negative("a fixed time or size", offset);
    Distribution result = *this;
    result.low_ += offset;
    return result;
}

Distribution Distribution::scaled_by_one_of(const std::vector<double>& factors) const {
    if (factors.size() == 1) {
        return scaled(factors.front());
    }
    const bool exact = shape_ == Shape::measured || scale_ == 0;
    const std::vector<Bar> own = shape_ == Shape::measured ? bars_ : std::vector<Bar>{{0, 1}};
    std::vector<Bar> products;
    for (const double factor : factors) {
        for (const auto& [value, weight] : own) {
            products.push_back({factor * (exact ? low_ + scale_ * value : mean()), weight});
        }
    }
    Distribution product = measured(std::move(products));
    if (exact) {
        return product;
    }
    const double spread =
        product.second_moment() / std::pow(product.mean(), 2) * second_moment() / std::pow(mean(), 2);
    return gamma(product.mean(), std::sqrt(std::max(spread - 1, 0.0)));
}

double Distribution::highest() const {
    return shape_ == Shape::gamma ? std::numeric_limits<double>::infinity() : low_ + scale_;
}

double Distribution::mass_at_highest() const {
    if (shape_ == Shape::measured) {
        return bars_.back().weight;
    }
    return scale_ == 0 ? 1 : 0;
}

double Distribution::mean_excess(double x) const {
    if (x >= highest()) {
        return 0;
    }
    if (x <= low_) {
        return mean() - x;
    }
    const double y = (x - low_) / scale_;
    if (shape_ == Shape::uniform) {
        return scale_ * (1 - y) * (1 - y) / 2;
    }
    if (shape_ == Shape::gamma) {
        return scale_ * (gamma_shape_ * gamma_tail(gamma_shape_ + 1, y) - y * gamma_tail(gamma_shape_, y));
    }
    double excess = 0;
    for (const auto& [value, weight] : bars_) {
        excess += weight * std::max(value - y, 0.0);
    }
    return scale_ * excess;
}

}  // namespace rondo::models
