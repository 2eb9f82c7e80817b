// SPDX-License-Identifier: GPL-2.0
// The periodic queue on a lattice, solved without iterating over rounds.
//
// The discrete period is cut into m cells, and work is counted in cells. A step adds compound Poisson work
// with generating function f(z) and takes one cell away, so the backlog's generating function follows
//   G[k+1] = w G[k] + idle[k] (z - 1) / z,   w = f(z) / z,
// where idle[k] is the chance that step k has nothing to do. The continuous period, c cells long, multiplies
// by f^c. Closing the round, with W = f^c w^m, leaves m linear equations for the idle chances (Benes'
// formula):
//   idle[k] + sum over j of idle[j] t[k-j] = 1,   t[d] = coefficient of z^0 in w^d ([d > 0] + W / (1 - W)).
// All of it is evaluated on a circle a little larger than the unit one, where |W| < 1.
#include "predict/models/period_lattice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <unsupported/Eigen/FFT>
#include <utility>

#include "predict/models/numeric.hpp"
#include "predict/models/refusal.hpp"

namespace rondo::models {
namespace {

constexpr double fewest_cells = 16;
constexpr double most_cells = 2048;
constexpr double most_away_steps = 256;
constexpr double most_lattice_work = 12e6;  // Steps in a round times points on the circle.
constexpr double tail_e_folds = 19;

/// Shares each value between its two neighbouring cells, which keeps the mean.
Vector on_lattice(const Distribution& work, double cell, std::size_t size) {
    Vector masses;
    double before = work.mean() + cell;
    double here = work.mean();
    while (masses.size() < size && before > 1e-14 * work.mean()) {
        const double after = work.mean_excess(static_cast<double>(masses.size() + 1) * cell);
        masses.push_back(std::max((before - 2 * here + after) / cell, 0.0));
        before = std::exchange(here, after);
    }
    return masses;
}

class PeriodLattice {
public:
    PeriodLattice(double continuous, double discrete, double arrivals, const Distribution& service)
        : continuous_(continuous), discrete_(discrete), service_(service) {
        // With no arrivals at all the backlog has no decay rate; a billionth of saturation changes nothing.
        arrivals_ = std::max(arrivals, 1e-9 * discrete / (continuous + discrete) / service.mean());
        fft_.SetFlag(Eigen::FFT<double>::HalfSpectrum);
        choose_lattice();
        sample_arrivals();
    }

    ResponseTimes solve() {
        const Vector idle = idle_chances();
        // G[0] is the sum of what each idle step adds, carried to the end of this and all later rounds.
        Spectrum backlog(lift_.size());
        for (const double chance : idle) {
            advance(backlog, chance);
        }
        for (std::size_t i = 0; i < lift_.size(); ++i) {
            backlog[i] *= std::exp(log_arrivals_[i] * continuous_) / (1.0 - round_[i]);
        }

        const double round = continuous_ + discrete_;
        const double away_step = continuous_ / static_cast<double>(away_steps_);
        bin_ = std::max(cell_, away_step);
        const double longest = round * (static_cast<double>(points_) / static_cast<double>(cells_) + 3);
        masses_.assign(static_cast<std::size_t>(longest / bin_) + 2, 0);
        Spectrum own = seen_on_arrival(cell_);
        for (std::size_t k = 0; k < cells_; ++k) {
            add_responses(backlog, own, k, static_cast<double>(k) * cell_, cell_ / round);
            advance(backlog, idle[k]);
        }
        // A step's arrivals stand for half a cell to each side, so the continuous period's begin that early.
        own = seen_on_arrival(away_step);
        Spectrum growth(lift_.size());
        std::ranges::transform(log_arrivals_, growth.begin(),
                               [&](auto rate) { return std::exp(rate * away_step); });
        for (std::size_t k = 0; k < away_steps_ && continuous_ > 0; ++k) {
            const double since_end = (static_cast<double>(k) + 0.5) * away_step - cell_ / 2;
            add_responses(backlog, own, 0, since_end - continuous_, away_step / round);
            std::ranges::transform(backlog, growth, backlog.begin(), std::multiplies<>());
        }
        require_fine_enough();
        return {Duration(mean_), Duration(bin_), masses_};
    }

private:
    [[noreturn]] void refuse() const {
        throw TooLarge(
            fmt::format("the periodic queue needs more than its limit of {:g} lattice points: lower the "
                        "arrival rate (the "
                        "saturation rate is {:.6g}/s), or bring the periods closer to the service time",
                        most_lattice_work, discrete_ / (continuous_ + discrete_) / service_.mean()));
    }

    /// The rate at which the backlog's tail falls, per second of work.
    double decay_rate() const {
        const double per_second = arrivals_ * (continuous_ + discrete_) / discrete_;
        const auto excess = [&](double tilt) {
            return per_second *
                       (tilt == 0 ? service_.mean() : std::expm1(service_.cumulants(tilt).value) / tilt) -
                   1;
        };
        return find_root_below_pole(excess, 1 / service_.mean(), service_.pole());
    }

    void choose_lattice() {
        const double decay = decay_rate();
        // Powers of the radius up to m multiply the rounding error, which caps the tilt.
        tilt_ = std::min(decay / 2, 8 / discrete_);
        const double span = std::max(tail_e_folds / tilt_, 2 * service_.mean() + 2 * discrete_);
        const double typical = service_.second_moment() / service_.mean();
        const double wanted = std::max(std::min(typical / 24, std::sqrt(typical * continuous_) / 8),
                                       std::max(typical / 100, continuous_ / 150));
        double cells =
            std::clamp(std::ceil(discrete_ / std::min(wanted, typical / 2)), fewest_cells, most_cells);
        for (; true; cells = std::floor(cells * 0.9)) {
            cell_ = discrete_ / cells;
            const double away_steps = std::clamp(std::ceil(continuous_ / cell_), 1.0, most_away_steps);
            const double points = std::exp2(std::ceil(std::log2(span / cell_)));
            const double work = (cells + away_steps) * points;
            // A lattice finer than the service needs is a luxury, and gets a smaller allowance.
            const bool can_coarsen = cells * 0.9 >= fewest_cells;
            if (work <= (cell_ < typical / 4 && can_coarsen ? most_lattice_work / 8 : most_lattice_work)) {
                cells_ = static_cast<std::size_t>(cells);
                away_steps_ = static_cast<std::size_t>(away_steps);
                points_ = static_cast<std::size_t>(points);
                return;
            }
            if (cells <= 2) {
                refuse();
            }
        }
    }

    double lattice_second_moment(double shrink) const {
        const Vector masses = on_lattice(service_.scaled(shrink), cell_, points_);
        double sum = 0;
        for (std::size_t i = 0; i < masses.size(); ++i) {
            sum += masses[i] * std::pow(static_cast<double>(i) * cell_, 2);
        }
        return sum / shrink;
    }

    Spectrum on_circle(Vector masses) {
        for (std::size_t i = 0; i < masses.size(); ++i) {
            masses[i] *= std::exp(tilt_ * cell_ * static_cast<double>(i));
        }
        masses.resize(points_);
        Spectrum values;
        fft_.fwd(values, masses);
        return values;
    }

    void sample_arrivals() {
        // The lattice adds variance. Smaller requests, arriving more often, take it away again.
        const double shrink = find_root(
            [&](double factor) { return lattice_second_moment(factor) - service_.second_moment(); }, 0.5, 1);
        excess_variance_ = lattice_second_moment(shrink) - service_.second_moment();
        log_arrivals_ = on_circle(on_lattice(service_.scaled(shrink), cell_, points_));
        service_values_ = on_circle(on_lattice(service_, cell_, points_));
        const double turn = -2 * std::numbers::pi / static_cast<double>(points_);
        for (std::size_t i = 0; i < log_arrivals_.size(); ++i) {
            log_arrivals_[i] = (log_arrivals_[i] - 1.0) * (arrivals_ / shrink);
            const std::complex<double> log_z(tilt_ * cell_, turn * static_cast<double>(i));
            lift_.push_back(1.0 - std::exp(-log_z));
            step_.push_back(std::exp(log_arrivals_[i] * cell_ - log_z));
            round_.push_back(
                std::exp(log_arrivals_[i] * (continuous_ + discrete_) - log_z * static_cast<double>(cells_)));
        }
        for (std::size_t i = 0; i < points_; ++i) {
            untilt_.push_back(std::exp(-tilt_ * cell_ * static_cast<double>(i)));
        }
    }

    Vector idle_chances() const {
        Vector diagonals(2 * cells_ - 1);
        for (std::size_t i = 0; i < lift_.size(); ++i) {
            // Only half of the circle is kept; the rest is its mirror image.
            const double weight =
                (i == 0 || i + 1 == lift_.size() ? 1.0 : 2.0) / static_cast<double>(points_);
            // Both runs rise through the powers of w, so an underflow is harmless.
            std::complex<double> ahead = weight / (1.0 - round_[i]);
            std::complex<double> behind = ahead * std::exp(log_arrivals_[i] * continuous_);
            for (std::size_t d = 1; d <= cells_; ++d) {
                behind *= step_[i];
                diagonals[d - 1] += behind.real();
                if (d < cells_) {
                    ahead *= step_[i];
                    diagonals[cells_ - 1 + d] += ahead.real();
                }
                if (std::norm(ahead) < 1e-60) {
                    break;
                }
            }
        }
        diagonals[cells_ - 1] += 1;
        return solve_toeplitz_for_ones(diagonals);
    }

    void advance(Spectrum& backlog, double idle) const {
        for (std::size_t i = 0; i < backlog.size(); ++i) {
            backlog[i] = backlog[i] * step_[i] + idle * lift_[i];
        }
    }

    /// A request's own work, and that of those who came before it in the same step of `length`.
    Spectrum seen_on_arrival(double length) const {
        Spectrum work = service_values_;
        for (std::size_t i = 0; i < work.size(); ++i) {
            const std::complex<double> half = log_arrivals_[i] * (length / 2);
            work[i] *= std::norm(half) < 1e-8 ? std::exp(half) : (std::exp(2.0 * half) - 1.0) / (2.0 * half);
        }
        return work;
    }

    void record(double response, double mass) {
        mean_ += response * mass;
        const double place = std::max(response, 0.0) / bin_;
        const auto index = static_cast<std::size_t>(place);
        const double above = place - static_cast<double>(index);
        masses_[index] += mass * (1 - above);
        masses_[index + 1] += mass * above;
    }

    /// For requests that come `arrival` after the start of a period and find it `first_cell` cells old.
    void add_responses(const Spectrum& backlog, const Spectrum& own, std::size_t first_cell, double arrival,
                       double weight) {
        product_.resize(backlog.size());
        std::ranges::transform(backlog, own, product_.begin(), std::multiplies<>());
        fft_.inv(work_, product_);
        double response = static_cast<double>(first_cell) * cell_ - arrival;
        std::size_t cell = first_cell;
        for (std::size_t i = 0; i < points_; ++i, ++cell, response += cell_) {
            double mass = work_[i] * untilt_[i] * weight;
            if (cell == cells_) {
                // Half of what ends at the edge just makes it.
                mass /= 2;
                record(response, mass);
                response += continuous_;
                cell = 0;
            }
            record(response, mass);
        }
    }

    /// Refuses an answer that the variance left over from a coarse lattice would move by more than 2%.
    void require_fine_enough() const {
        const double stretch = (continuous_ + discrete_) / discrete_;
        const double spare = 1 - arrivals_ * service_.mean() * stretch;
        if (arrivals_ * excess_variance_ * stretch * stretch / (2 * spare) > 0.02 * mean_) {
            refuse();
        }
    }

    double continuous_;
    double discrete_;
    const Distribution& service_;
    double arrivals_ = 0;

    double cell_ = 0;
    double tilt_ = 0;  ///< The circle's radius is exp(tilt_ * cell_).
    std::size_t cells_ = 0;
    std::size_t away_steps_ = 0;
    std::size_t points_ = 0;
    double excess_variance_ = 0;

    // On the circle: log f for one second, the service, (z - 1) / z, w and W.
    Spectrum log_arrivals_;
    Spectrum service_values_;
    Spectrum lift_;
    Spectrum step_;
    Spectrum round_;

    Eigen::FFT<double> fft_;
    Vector untilt_;
    Spectrum product_;
    Vector work_;

    double bin_ = 0;
    double mean_ = 0;
    Vector masses_;
};

}  // namespace

ResponseTimes solve_period_lattice(double continuous, double discrete, double arrivals,
                                   const Distribution& service) {
    return PeriodLattice(continuous, discrete, arrivals, service).solve();
}

}  // namespace rondo::models
