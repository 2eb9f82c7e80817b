// SPDX-License-Identifier: GPL-2.0
// Seek and transfer times from a disk's curves.
#include "predict/models/disk_timing.hpp"

#include "formats/profile/profile.hpp"
#include "predict/models/refusal.hpp"

namespace rondo::models {

DiskTiming timing_of(const Profile& profile) {
    constexpr int zones = 16;
    DiskTiming timing = timing_of(profile, 0);
    timing.rates.clear();
    for (int zone = 0; zone < zones; ++zone) {
        timing.rates.push_back(profile.rate((zone + 0.5) / zones));
    }
    return timing;
}

DiskTiming timing_of(const Profile& profile, double position) {
    require_between("the position on the disk", position, 0, 1);
    return {.seek = [profile](double distance) { return profile.seek(distance); },
            .rotation = profile.rotation,
            .rates = {profile.rate(position)}};
}

Duration sweep_seek(const SeekCurve& seek, double requests) {
    require_between("the number of requests", requests, 0, most_streams);
    return requests == 0 ? Duration() : (requests + 1) * seek(1 / (requests + 1));
}

Duration mean_seek(const SeekCurve& seek) {
    // The distance has density 2 (1 - d). In its square root, a seek curve is smooth.
    constexpr int points = 1000;
    Duration sum;
    for (int i = 0; i < points; ++i) {
        const double root = (i + 0.5) / points;
        sum += seek(root * root) * (4 * root * (1 - root * root));
    }
    return sum / points;
}

Duration batch_seek(const SeekCurve& seek, int batch) {
    require_between("the batch size", batch, 1, most_streams);
    return seek((2 + 1.5 * (batch - 1)) / (batch + 1.0) / (batch + 2.0));
}

RandomTime transfer_time(const DiskTiming& disk, const RandomSize& size) {
    require(!disk.rates.empty(), "the disk has no transfer rate: give at least one");
    std::vector<double> seconds_per_byte;
    for (const ByteRate rate : disk.rates) {
        require_positive("the disk's transfer rate", rate.bytes_per_second());
        seconds_per_byte.push_back(1 / rate.bytes_per_second());
    }
    return RandomTime(size.distribution().scaled_by_one_of(seconds_per_byte));
}

std::vector<Frequency> gated_service_rates(const DiskTiming& disk, Bytes size, int largest_batch) {
    require_between("the largest batch", largest_batch, 1, 100'000);
    const Duration rest =
        disk.overhead + disk.rotation / 2 + transfer_time(disk, RandomSize::constant(size)).mean();
    std::vector<Frequency> rates;
    for (int batch = 1; batch <= largest_batch; ++batch) {
        const Duration service = batch_seek(disk.seek, batch) + rest;
        require_positive("a request's service time", service.seconds());
        rates.push_back(1 / service);
    }
    return rates;
}

}  // namespace rondo::models
