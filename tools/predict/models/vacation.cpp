// SPDX-License-Identifier: GPL-2.0
// The vacation queue's response time: a share of a vacation, the M/G/1 wait, and the service.
#include "predict/models/vacation.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "predict/models/inversion.hpp"
#include "predict/models/numeric.hpp"
#include "predict/models/refusal.hpp"

namespace rondo::models {
namespace {

class VacationResponse {
public:
    explicit VacationResponse(const VacationQueue& queue)
        : service_(queue.service.distribution()),
          rest_(Distribution::uniform(0, queue.vacation.seconds())),
          arrivals_(queue.arrivals.per_second()),
          load_(arrivals_ * service_.mean()) {
        require_positive("the mean service time", service_.mean());
        require_stable(queue.arrivals, 1 / queue.service.mean());
        // Past 500 / highest the generating function overflows, and no bound gains from going there.
        const double top = std::min(
            service_.pole(), 500 / (std::isinf(service_.highest()) ? service_.mean() : service_.highest()));
        pole_ = find_root_below_pole([&](double tilt) { return growth(tilt) - 1; }, 1 / service_.mean(), top);
    }

    double mean() const {
        return rest_.mean() + arrivals_ * service_.second_moment() / (2 * (1 - load_)) + service_.mean();
    }

    double bound(double threshold) const {
        return std::min(std::exp(log_bound(best_tilt(threshold), threshold)), 1.0);
    }

    double tail(double threshold) const {
        if (threshold <= service_.lowest() * (1 - 1e-12)) {
            return 1;
        }
        Contour contour;
        const double tilt = std::max(best_tilt(threshold), std::min(1 / mean(), pole_ / 2));
        contour.tilt = std::min(tilt, pole_ * 0.98);
        contour.outer_tilt = contour.tilt + std::min(0.8 * (pole_ - contour.tilt), contour.tilt);
        contour.log_bound = log_bound(contour.tilt, threshold);
        contour.outer_log_bound = log_bound(contour.outer_tilt, threshold);
        contour.log_envelope = [&](double frequency) {
            return rest_.log_envelope(contour.tilt, frequency) +
                   service_.log_envelope(contour.tilt, frequency);
        };
        contour.spectrum = [&](double step, std::size_t count) {
            return spectrum(contour.tilt, step, count);
        };
        return invert_tail(contour, threshold);
    }

private:
    /// arrivals (B(s) - 1) / s, which rises from the load to 1 at the wait's pole.
    double growth(double tilt) const {
        return tilt == 0 ? load_ : arrivals_ * std::expm1(service_.cumulants(tilt).value) / tilt;
    }

    double log_bound(double tilt, double threshold) const {
        return rest_.cumulants(tilt).value + std::log((1 - load_) / std::max(1 - growth(tilt), 1e-300)) +
               service_.cumulants(tilt).value - tilt * threshold;
    }

    double best_tilt(double threshold) const {
        return find_minimum([&](double tilt) { return log_bound(tilt, threshold); }, 0, pole_ * (1 - 1e-9));
    }

    Spectrum spectrum(double tilt, double step, std::size_t count) const {
        const Spectrum service = service_.spectrum(tilt, step, count);
        const double at_tilt = std::exp(service_.cumulants(tilt).value);
        const double spare = 1 - growth(tilt);
        Spectrum result = rest_.spectrum(tilt, step, count);
        for (std::size_t k = 0; k < count; ++k) {
            const std::complex<double> z(tilt, static_cast<double>(k) * step);
            result[k] *= service[k] * spare / (1.0 - arrivals_ * (at_tilt * service[k] - 1.0) / z);
        }
        return result;
    }

    Distribution service_;
    Distribution rest_;
    double arrivals_;
    double load_;
    double pole_ = 0;
};

Duration threshold_where(const RealFunction& tail, double late, double guess) {
    require_risk("the share of slow requests", late);
    return Duration(find_root_below_pole([&](double time) { return std::log(late / tail(time)); }, guess,
                                         std::numeric_limits<double>::infinity()));
}

}  // namespace

Duration vacation_mean_response(const VacationQueue& queue) {
    return Duration(VacationResponse(queue).mean());
}

double vacation_bound(const VacationQueue& queue, Duration threshold) {
    require_not_negative("the threshold", threshold.seconds());
    return VacationResponse(queue).bound(threshold.seconds());
}

double vacation_tail(const VacationQueue& queue, Duration threshold) {
    require_not_negative("the threshold", threshold.seconds());
    return VacationResponse(queue).tail(threshold.seconds());
}

Duration vacation_bound_threshold(const VacationQueue& queue, double late) {
    const VacationResponse response(queue);
    return threshold_where([&](double time) { return response.bound(time); }, late, response.mean());
}

Duration vacation_threshold(const VacationQueue& queue, double late) {
    const VacationResponse response(queue);
    return threshold_where([&](double time) { return response.tail(time); }, late, response.mean());
}

}  // namespace rondo::models
