// SPDX-License-Identifier: GPL-2.0
// Names each of the module's counters as Prometheus would.
#include "observe/health/metrics.hpp"

#include <fmt/format.h>
#include <sys/stat.h>

#include <algorithm>
#include <cmath>

#include "common/output_file.hpp"
#include "common/text.hpp"
#include "common/text_file.hpp"
#include "system/find_disk.hpp"
#include "system/mounts.hpp"
#include "system/queue_state.hpp"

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
    FileMetric{"streams", "streams", 1, "Reserved or real-time streams seen in the last two rounds."},
    FileMetric{"recognised_streams", "recognised_streams", 1, "Streams that were recognised without a tag."},
    FileMetric{"recognised_starving_streams", "recognised_starving", 1,
               "Those that get less than their rate."},
    FileMetric{"recognised_rate_bytes_per_second", "recognised_rate", 1,
               "Summed rate of the recognised streams."},
    FileMetric{"recognised_requests_total", "recognised_requests", 1,
               "Their part of the continuous requests."},
    FileMetric{"recognised_bytes_total", "recognised_bytes", 1, "Their part of the continuous data."},
    FileMetric{"recognised_late_requests_total", "recognised_late", 1,
               "Their requests that came later than estimated."},
    FileMetric{"wakeups_total", "wakeups", 1, "Times that the drive woke from standby."},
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
        lines += fmt::format("rondo_{}{{{}}} {}\n", name, labels,
                             std::isnan(value) ? "NaN" : fmt::to_string(value));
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
    const Promise promise = health.guarantee();
    page.add("guarantee_holds",
             "Whether promised streams meet their deadlines; NaN if there is none to judge.", device,
             promise == Promise::holds    ? 1
             : promise == Promise::broken ? 0
                                          : NAN);
    for (std::size_t fault = 0; fault < fault_names.size(); ++fault) {
        page.add("fault", "Whether the disk has this fault.",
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

void require_metrics_file(const std::filesystem::path& file) {
    require_replaceable("the metrics", file, {"a file of Rondo's metrics", {"# HELP rondo_"}});
}

/// Tells one link from another without following it, which would write its access time to the disk.
std::string identity_of_link(const std::filesystem::path& file) {
    struct stat status {};
    const bool is_link = ::lstat(file.c_str(), &status) == 0 && S_ISLNK(status.st_mode);
    return is_link ? fmt::format("{} {} {}", status.st_dev, status.st_ino, status.st_mtim.tv_sec) : "no link";
}

bool may_lie_on_hard_disk(System& system, const std::filesystem::path& directory) {
    try {
        return std::ranges::any_of(find_backing(system, directory).disks, &Disk::rotates);
    } catch (const std::runtime_error&) {
        const std::string type = mount_holding(system, directory).value_or(Mount()).type;
        return system.exists(directory) && type != "tmpfs" && type != "rootfs" && type != "ramfs";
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
    require_metrics_file(file);
    const bool is_new = !std::filesystem::exists(file);
    write_file_atomically(file, text);
    if (is_new) {
        std::filesystem::permissions(file, std::filesystem::perms(0644));
    }
}

void publish_metrics(System& system, const std::filesystem::path& file, const std::string& text) {
    namespace fs = std::filesystem;
    constexpr const char* in_memory = "/run/rondo/metrics/rondo.prom";
    constexpr const char* our_link = "/run/rondo/metrics/link";
    if (system.read(our_link) == identity_of_link(file)) {
        write_metrics(system.locate(in_memory), text);
        return;
    }
    const fs::path real = fs::weakly_canonical(fs::absolute(file));
    const fs::path directory = "/" / real.parent_path().lexically_relative(fs::canonical(system.locate("/")));
    if (fs::is_other(real) || !may_lie_on_hard_disk(system, directory.lexically_normal())) {
        write_metrics(file, text);
        return;
    }
    require_metrics_file(file);
    make_state_directory(system, fs::path(in_memory).parent_path());
    write_metrics(system.locate(in_memory), text);
    if (std::error_code ignored; !fs::equivalent(real, system.locate(in_memory), ignored)) {
        // A relative link also holds for an exporter in a container that has the host's root elsewhere.
        fs::remove(real);
        fs::create_symlink(fs::canonical(system.locate(in_memory)).lexically_relative(real.parent_path()),
                           real);
    }
    write_state_file(system, our_link, identity_of_link(file));
}

}  // namespace rondo
