// SPDX-License-Identifier: GPL-2.0
// Measurements of one kind of request, with confidence intervals by batch means, in bounded memory.
#pragma once

#include <cstdint>
#include <vector>

#include "predict/sim/request.hpp"

namespace rondo::sim {

/// A value and the half-width of its 95% confidence interval.
struct Estimate {
    double value = 0;
    double margin = 0;
};

/// From independent runs.
Estimate mean_of(const std::vector<double>& samples);

struct Figures {
    std::uint64_t requests = 0;  ///< All that were asked for.
    std::uint64_t dropped = 0;   ///< By the policy.
    std::uint64_t refused = 0;   ///< They found their client's buffer full.
    std::uint64_t late = 0;      ///< Had a deadline, and were served after it or not at all.
    Estimate late_share;
    Estimate cost_per_request;  ///< The cost of the late ones, over all requests.
    Estimate mean_s;            ///< The response time of those that were served.
    Estimate p99_s;
    double p50_s = 0;
    double max_s = 0;
    Estimate per_second;  ///< Of what count_amount() was given: bytes, for requests.
};

enum class Fate { served, dropped, refused };

/// Times count from the start of the measurement.
class Tally {
public:
    /// Batches are sized for a run of `length`, and grow if it goes on.
    explicit Tally(Nanos length);

    /// `cost` is zero unless it was late.
    void count(Nanos asked, Fate fate, Nanos response, unsigned cost);
    void count_amount(Nanos when, std::uint64_t amount);

    Figures figures(Nanos length) const;

private:
    /// Response times in buckets of at most 1/64 of their value.
    struct Histogram {
        std::vector<std::uint64_t> counts;

        void add(Nanos response);
        void add(const Histogram& other);
        double quantile_s(double share) const;
    };

    struct Batch {
        double requests = 0;
        double served = 0;
        double late = 0;
        double cost = 0;
        double response_s = 0;
        double amount = 0;
        double length_s = 0;
        Histogram histogram;

        void add(const Batch& other);
    };

    Batch& batch_at(Nanos when);
    static Estimate ratio(const std::vector<Batch>& batches, double Batch::*part, double Batch::*base);

    Nanos width_;
    std::vector<Batch> batches_;
    std::uint64_t dropped_ = 0;
    std::uint64_t refused_ = 0;
    Nanos longest_ = 0;
};

}  // namespace rondo::sim
