// SPDX-License-Identifier: GPL-2.0
// Names each of the module's counters as Prometheus would.
#include "observe/health/metrics.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/output_file.hpp"
#include "common/text.hpp"
#include "common/text_file.hpp"

namespace rondo {
namespace {

/// A metric that is one file of queue/iosched/, over a divisor.
struct FileMetric {
    const char* name;
    const char* file;
    double divisor;
    const char* help;
};

constexpr std::array class_metrics{
    FileMetric{"requests_total", "_requests", 1, "Requests completed."},
    FileMetric{"bytes_total", "_bytes", 1, "Data of the requests completed."},
    FileMetric{"latency_seconds_total", "_latency_us", 1e6, "Summed latency of the requests completed."},
    FileMetric{"queued_requests", "_queued", 1, "Requests that wait in the scheduler."},
};

constexpr std::array disk_metrics{
    FileMetric{"late_requests_total", "continuous_late", 1, "Requests completed after their deadline."},
    FileMetric{"cost_lost_total", "continuous_cost_lost", 1, "Summed cost of the late requests."},
    FileMetric{"excess_requests_total", "excess_requests", 1, "Requests beyond their reservation's rate."},
    FileMetric{"failed_requests_total", "failed_requests", 1, "Hopeless reads failed at their owner's wish."},
    FileMetric{"rounds_total", "rounds", 1, "Rounds ended."},
    FileMetric{"round_overruns_total", "round_overruns", 1, "Rounds in which the streams did not fit."},
    FileMetric{"stalls_total", "stalls", 1, "Times that the drive took over a second longer than predicted."},
    FileMetric{"watchdog_trips_total", "watchdog_trips", 1, "Times that the watchdog fired."},
    FileMetric{"round_seconds", "round_us", 1e6, "Length of a round."},
    FileMetric{"reserved_seconds", "reserved_us", 1e6, "Part of a round that reservations take."},
    FileMetric{"reservable_seconds", "reservable_us", 1e6, "Part of a round that reservations may take."},
    FileMetric{"reservations", "reservation_count", 1, "Reservations in force."},
    FileMetric{"streams", "streams", 1, "Sequential streams seen in the last two rounds."},
    FileMetric{"learned_access_seconds", "learned_access_us", 1e6, "Mean time to reach a random sector."},
    FileMetric{"learned_rate_bytes_per_second", "learned_rate_kib", 1.0 / 1024, "Mean transfer rate."},
};

/// The format wants the samples of one metric together, whichever disk they are from.
class Exposition {
public:
    void add(const std::string& name, const char* help, const std::string& labels, double value) {
        std::string& lines = families_[name];
        if (lines.empty()) {
            lines = fmt::format("# HELP rondo_{0} {1}\n# TYPE rondo_{0} {2}\n", name, help,
                                name.ends_with("_total") ? "counter" : "gauge");
        }
        lines += fmt::format("rondo_{}{{{}}} {}\n", name, labels, value);
    }

    std::string text() const {
        std::string all;
        for (const auto& [name, lines] : families_) {
            all += lines;
        }
        return all;
    }

private:
    std::map<std::string, std::string> families_;
};

/// node_exporter drops the whole file for one bad label.
std::string label(const char* name, const std::string& value) {
    return fmt::format("{}=\"{}\"", name,
                       replace_all(replace_all(printable(value), "\\", "\\\\"), "\"", "\\\""));
}

void add_reservation(Exposition& page, const std::string& device, const ReservationUse& use) {
    const std::string labels =
        device + "," + label("reservation", use.terms.name()) + "," + label("owner", use.owner);
    const auto count = [&](const char* name, const char* help, std::uint64_t value) {
        page.add(name, help, labels, static_cast<double>(value));
    };
    page.add("reservation_rate_bytes_per_second", "Rate reserved.", labels,
             use.terms.rate.bytes_per_second());
    count("reservation_requests_total", "A reservation's requests completed.", use.requests);
    count("reservation_bytes_total", "Data of a reservation's requests.", use.bytes);
    count("reservation_late_requests_total", "A reservation's late requests.", use.late);
    count("reservation_excess_requests_total", "A reservation's requests beyond its rate.", use.excess);
}

void add_disk(Exposition& page, const Health& health) {
    const std::string device = label("device", health.disk.name());
    page.add("guarantee_holds", "Whether streams can count on their deadlines.", device,
             health.reasons.empty() ? 1 : 0);
    for (std::size_t fault = 0; fault < fault_names.size(); ++fault) {
        page.add("fault", "Whether the guarantee is broken for this reason.",
                 device + "," + label("reason", fault_names[fault]),
                 std::ranges::count(health.reasons, static_cast<Fault>(fault), &Reason::fault) > 0 ? 1 : 0);
    }
    if (!health.enabled) {
        return;
    }
    const auto add_file = [&](const FileMetric& metric, const std::string& prefix,
                              const std::string& labels) {
        page.add(metric.name, metric.help, labels,
                 static_cast<double>(health.disk.number("iosched/" + prefix + metric.file)) / metric.divisor);
    };
    for (const char* name : {"continuous", "discrete", "bulk"}) {
        for (const FileMetric& metric : class_metrics) {
            add_file(metric, name, device + "," + label("class", name));
        }
    }
    for (const FileMetric& metric : disk_metrics) {
        add_file(metric, "", device);
    }
    for (const ReservationUse& use : health.reservations) {
        add_reservation(page, device, use);
    }
}

}  // namespace

std::string metrics_text(const std::vector<Health>& disks) {
    Exposition page;
    for (const Health& health : disks) {
        if (health.enabled || !health.reasons.empty()) {
            add_disk(page, health);
        }
    }
    return page.text();
}

void write_metrics(const std::filesystem::path& file, const std::string& text) {
    require_replaceable("the metrics", file, {"a file of Rondo's metrics", {"# HELP rondo_"}});
    const bool is_new = !std::filesystem::exists(file);
    write_file_atomically(file, text);
    if (is_new) {
        std::filesystem::permissions(file, std::filesystem::perms(0644));
    }
}

}  // namespace rondo
