// SPDX-License-Identifier: GPL-2.0
// Batch means and response-time histograms.
#include "predict/sim/tally.hpp"

#include <algorithm>
#include <bit>
#include <boost/math/distributions/students_t.hpp>
#include <numeric>

namespace rondo::sim {
namespace {

constexpr std::size_t usual_batches = 20;
constexpr int bucket_bits = 6;

/// The 95% half-width of a mean of `count` batches, whose squared deviations sum to `squares`.
double margin_of_mean(double squares, std::size_t count) {
    if (count < 2) {
        return 0;
    }
    const auto n = static_cast<double>(count);
    return quantile(boost::math::students_t(n - 1), 0.975) * std::sqrt(squares / (n - 1) / n);
}

}  // namespace

Estimate mean_of(const std::vector<double>& samples) {
    const double mean =
        std::accumulate(samples.begin(), samples.end(), 0.0) / static_cast<double>(samples.size());
    double squares = 0;
    for (const double sample : samples) {
        squares += std::pow(sample - mean, 2);
    }
    return {mean, margin_of_mean(squares, samples.size())};
}

void Tally::Histogram::add(Nanos response) {
    const auto value = static_cast<std::uint64_t>(response);
    const int shift = std::max(static_cast<int>(std::bit_width(value)) - bucket_bits - 1, 0);
    const std::size_t bucket = (static_cast<std::size_t>(shift) << bucket_bits) + (value >> shift);
    if (bucket >= counts.size()) {
        counts.resize(bucket + 1);
    }
    ++counts[bucket];
}

void Tally::Histogram::add(const Histogram& other) {
    counts.resize(std::max(counts.size(), other.counts.size()));
    std::ranges::transform(other.counts, counts, counts.begin(), std::plus());
}

double Tally::Histogram::quantile_s(double share) const {
    double left = share * std::accumulate(counts.begin(), counts.end(), 0.0);
    for (std::size_t bucket = 0; bucket < counts.size(); ++bucket) {
        const auto here = static_cast<double>(counts[bucket]);
        if (here > 0 && left <= here) {
            const std::size_t shift = std::max<std::size_t>(bucket >> bucket_bits, 1) - 1;
            const auto start = static_cast<double>(bucket - (shift << bucket_bits));
            return std::ldexp(start + left / here, static_cast<int>(shift)) / 1e9;
        }
        left -= here;
    }
    return 0;
}

void Tally::Batch::add(const Batch& other) {
    requests += other.requests;
    served += other.served;
    late += other.late;
    cost += other.cost;
    response_s += other.response_s;
    amount += other.amount;
    histogram.add(other.histogram);
}

Tally::Tally(Nanos length)
    : width_(length / static_cast<Nanos>(usual_batches) + 1), batches_(2 * usual_batches) {}

Tally::Batch& Tally::batch_at(Nanos when) {
    while (when / width_ >= std::ssize(batches_)) {
        std::vector<Batch> wider(batches_.size());
        for (std::size_t i = 0; i < batches_.size(); ++i) {
            wider[i / 2].add(batches_[i]);
        }
        batches_ = std::move(wider);
        width_ *= 2;
    }
    return batches_[static_cast<std::size_t>(when / width_)];
}

void Tally::count(Nanos asked, Fate fate, Nanos response, unsigned cost) {
    Batch& batch = batch_at(asked);
    batch.requests += 1;
    batch.late += cost > 0 ? 1 : 0;
    batch.cost += cost;
    if (fate != Fate::served) {
        ++(fate == Fate::dropped ? dropped_ : refused_);
        return;
    }
    batch.served += 1;
    batch.response_s += static_cast<double>(response) / 1e9;
    batch.histogram.add(response);
    longest_ = std::max(longest_, response);
}

void Tally::count_amount(Nanos when, std::uint64_t amount) {
    batch_at(when).amount += static_cast<double>(amount);
}

Estimate Tally::ratio(const std::vector<Batch>& batches, double Batch::*part, double Batch::*base) {
    double total_part = 0;
    double total_base = 0;
    for (const Batch& batch : batches) {
        total_part += batch.*part;
        total_base += batch.*base;
    }
    if (total_base == 0) {
        return {};
    }
    const double value = total_part / total_base;
    double squares = 0;
    for (const Batch& batch : batches) {
        squares += std::pow(batch.*part - value * batch.*base, 2);
    }
    return {value,
            margin_of_mean(squares, batches.size()) * static_cast<double>(batches.size()) / total_base};
}

Figures Tally::figures(Nanos length) const {
    Tally whole = *this;
    whole.batch_at(length);
    std::vector<Batch>& batches = whole.batches_;
    batches.resize(static_cast<std::size_t>(length / whole.width_) + 1);
    Batch total;
    Nanos left = length;
    for (Batch& batch : batches) {
        batch.length_s = static_cast<double>(std::min(left, whole.width_)) / 1e9;
        left -= whole.width_;
        total.add(batch);
    }

    Figures result;
    result.requests = static_cast<std::uint64_t>(total.requests);
    result.dropped = dropped_;
    result.refused = refused_;
    result.late = static_cast<std::uint64_t>(total.late);
    result.late_share = ratio(batches, &Batch::late, &Batch::requests);
    result.cost_per_request = ratio(batches, &Batch::cost, &Batch::requests);
    if (total.late == 0 && total.requests > 0) {
        // The rule of three: with no event in n trials, the chance is under 3/n.
        result.late_share.margin = std::min(3 / total.requests, 1.0);
    }
    result.mean_s = ratio(batches, &Batch::response_s, &Batch::served);
    result.per_second = ratio(batches, &Batch::amount, &Batch::length_s);
    result.max_s = static_cast<double>(longest_) / 1e9;
    result.p50_s = std::min(total.histogram.quantile_s(0.5), result.max_s);
    result.p99_s.value = std::min(total.histogram.quantile_s(0.99), result.max_s);

    // Sectioning: how far each batch's percentile lies from the whole run's.
    std::erase_if(batches, [](const Batch& batch) { return batch.served == 0; });
    double squares = 0;
    for (const Batch& batch : batches) {
        squares += std::pow(batch.histogram.quantile_s(0.99) - result.p99_s.value, 2);
    }
    result.p99_s.margin = margin_of_mean(squares, batches.size());
    return result;
}

}  // namespace rondo::sim
