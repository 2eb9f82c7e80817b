// SPDX-License-Identifier: GPL-2.0
// The distribution of a non-negative number, and the transforms of it that the models need.
// It has no unit; interfaces use RandomTime and RandomSize of random.hpp.
#pragma once

#include <complex>
#include <cstddef>
#include <vector>

namespace rondo::models {

/// K(tilt) = log E[exp(tilt X)] and its first two derivatives.
struct Cumulants {
    double value = 0;
    double slope = 0;
    double curvature = 0;
};

using Spectrum = std::vector<std::complex<double>>;

class Distribution {
public:
    /// One bar of a histogram. Weights need not sum to one.
    struct Bar {
        double value;
        double weight;
    };

    /// A histogram with more distinct values than this is spread onto an even grid of this many, which
    /// keeps its mean and can only raise a Chernoff bound.
    static constexpr std::size_t most_bars = 256;

    Distribution() = default;  ///< Always zero.
    static Distribution constant(double value);
    static Distribution uniform(double low, double high);
    static Distribution exponential(double mean);
    /// `variation` is the standard deviation over the mean: 0 is constant, 1 is exponential.
    static Distribution gamma(double mean, double variation);
    static Distribution measured(std::vector<Bar> bars);

    Distribution scaled(double factor) const;
    Distribution shifted(double offset) const;
    /// The product with one of `factors`, each as likely. It is exact for a constant or a histogram;
    /// otherwise it is the gamma distribution of the same mean and variance.
    Distribution scaled_by_one_of(const std::vector<double>& factors) const;

    double mean() const { return cumulants(0).slope; }
    double variance() const { return cumulants(0).curvature; }
    double second_moment() const { return variance() + mean() * mean(); }
    double lowest() const { return low_; }
    double highest() const;  ///< May be infinite.
    /// P(X = highest()).
    double mass_at_highest() const;
    /// E[max(X - x, 0)].
    double mean_excess(double x) const;

    /// K is finite for every tilt below this, which may be infinite.
    double pole() const;
    Cumulants cumulants(double tilt) const;
    /// M(tilt + i k step) / M(tilt) for k in [0, count), where M is the moment generating function.
    Spectrum spectrum(double tilt, double step, std::size_t count) const;
    /// The log of a bound on the spectrum's size at and above `frequency`.
    double log_envelope(double tilt, double frequency) const;

private:
    enum class Shape { uniform, gamma, measured };

    /// The bars' weights under a tilt, to scale; they are divided by exp(tilt * anchor).
    std::vector<double> tilted_weights(double tilt, double& anchor) const;

    // X is low_ + scale_ * Y. Y is uniform on [0, 1], gamma of scale 1, or drawn from bars_ in [0, 1].
    Shape shape_ = Shape::uniform;
    double low_ = 0;
    double scale_ = 0;
    double gamma_shape_ = 1;
    std::vector<Bar> bars_;
};

}  // namespace rondo::models
