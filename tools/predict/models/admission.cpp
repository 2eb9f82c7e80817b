// SPDX-License-Identifier: GPL-2.0
// Sweeps as sums of times, and the search for the stream limit.
#include "predict/models/admission.hpp"

#include <fmt/format.h>

#include "predict/models/numeric.hpp"
#include "predict/models/refusal.hpp"

namespace rondo::models {
namespace {

int count_streams(const StreamMix& mix) {
    double total = 0;
    for (const Streams& streams : mix) {
        require_between("the number of streams", streams.count, 0, most_streams);
        total += streams.count;
    }
    require_between("the number of streams", total, 0, most_streams);
    return static_cast<int>(total);
}

TimeSum transfer_times(const DiskTiming& disk, const StreamMix& mix) {
    TimeSum sum;
    for (const Streams& streams : mix) {
        sum.add(transfer_time(disk, streams.size), streams.count);
    }
    return sum;
}

TimeSum with_positioning(TimeSum sum, const DiskTiming& disk, int requests) {
    return sum.add(sweep_seek(disk.seek, requests) + requests * disk.overhead)
        .add(RandomTime::uniform({}, disk.rotation), requests);
}

void check_guarantee(const Guarantee& guarantee) {
    require_positive("the period", guarantee.period.seconds());
    require_risk("the chance of being late", guarantee.late);
}

int search_limit(const std::function<TimeSum(int)>& sweep, const Guarantee& guarantee, int most) {
    check_guarantee(guarantee);
    const auto fits_by = [&](TailMethod method) {
        return
            [&, method](int count) { return sweep(count).tail(guarantee.period, method) <= guarantee.late; };
    };
    // Each answer is close to the next, which costs more to try.
    int limit = largest_count([&](int count) { return sweep(count).mean() <= guarantee.period; }, 1, most);
    if (guarantee.method == TailMethod::exact) {
        limit = largest_count(fits_by(TailMethod::saddle_point), limit, most);
    }
    limit = largest_count(fits_by(guarantee.method), limit, most);
    if (limit == most) {
        throw TooLarge(
            fmt::format("{} streams or more would fit, which is the model's limit: shorten the "
                        "period, or check the sizes and times",
                        most_streams));
    }
    return limit;
}

}  // namespace

TimeSum sweep_time(int streams, Duration seek, Duration rotation, const RandomTime& transfer) {
    require_between("the number of streams", streams, 0, most_streams);
    return TimeSum().add(seek).add(RandomTime::uniform({}, rotation), streams).add(transfer, streams);
}

TimeSum sweep_time(const DiskTiming& disk, const StreamMix& mix) {
    return with_positioning(transfer_times(disk, mix), disk, count_streams(mix));
}

bool admits(const DiskTiming& disk, const StreamMix& mix, const Guarantee& guarantee) {
    check_guarantee(guarantee);
    return sweep_time(disk, mix).tail(guarantee.period, guarantee.method) <= guarantee.late;
}

int stream_limit(const DiskTiming& disk, const RandomSize& size, const Guarantee& guarantee,
                 const StreamMix& present) {
    const int already = count_streams(present);
    const TimeSum others = transfer_times(disk, present);
    const RandomTime transfer = transfer_time(disk, size);
    return search_limit(
        [&](int count) {
            return with_positioning(TimeSum(others).add(transfer, count), disk, already + count);
        },
        guarantee, most_streams - already);
}

int stream_limit(const std::function<TimeSum(int count)>& sweep, const Guarantee& guarantee) {
    return search_limit(sweep, guarantee, most_streams);
}

int class_capacity(Duration access, const RandomTime& transfer, const Guarantee& guarantee) {
    const RandomTime object = transfer.shifted(access);
    return stream_limit([&](int count) { return TimeSum().add(object, count); }, guarantee);
}

}  // namespace rondo::models
