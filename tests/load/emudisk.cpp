// SPDX-License-Identifier: GPL-2.0
// Turns a disk profile into the parameters of the emulated disk's module.
#include <fmt/format.h>

#include <ostream>

#include "formats/profile/profile.hpp"
#include "verbs.hpp"

namespace rondo::load {

void add_emudisk(Command& program) {
    auto file = std::make_shared<std::filesystem::path>();
    Command verb = program.verb("emudisk", "Print the emulated disk's parameters for a profile",
                                "modprobe emua $(rondo-load emudisk tables/disks/hdd-8tb.toml)");
    verb.option("profile", *file, "The disk's profile").required();
    verb.action([file](Context& context) {
        const Profile profile = load_profile(*file);
        std::vector<long long> distances, times, rates;
        for (const SeekPoint& point : profile.seek_curve) {
            distances.push_back(std::llround(point.distance * 1e6));
            times.push_back(point.time.whole_nanoseconds());
        }
        rates.reserve(profile.zone_rates.size());
        for (const ByteRate rate : profile.zone_rates) {
            rates.push_back(std::llround(rate.bytes_per_second() / 1e3));
        }
        // The emulated disk has limits of its own, which suit the usual request of a profile.
        if (profile.largest_request < Profile().largest_request) {
            context.out << fmt::format("max_kib={} ", profile.largest_request.whole_bytes() / 1024);
        }
        if (profile.segments > 0) {
            context.out << fmt::format("segments={} ", profile.segments);
        }
        context.out << fmt::format(
            "sectors={} arms={} rotation_ns={} seek_ppm={} seek_ns={} rate_kbps={} depth={} age_limit_ms={} "
            "write_cache_kib={} read_ahead_kib={} flush_us={}\n",
            profile.capacity.whole_bytes() / 4096 * 8, profile.actuators,
            profile.rotation.whole_nanoseconds(), fmt::join(distances, ","), fmt::join(times, ","),
            fmt::join(rates, ","), profile.queue_depth, profile.age_limit.whole_microseconds() / 1000,
            profile.write_cache.whole_bytes() / 1024, profile.read_ahead.whole_bytes() / 1024,
            profile.flush.whole_microseconds());
    });
}

}  // namespace rondo::load
