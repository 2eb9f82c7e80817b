// SPDX-License-Identifier: GPL-2.0
#include "compare/trial/course.hpp"

#include <fmt/format.h>

#include "common/error.hpp"
#include "common/quantity.hpp"

namespace rondo {
namespace {

/// Random reads cover far more than a drive's cache holds.
constexpr Bytes scattered_area = mebibytes(8192);
/// Keeps read-ahead from bringing the next program's data.
constexpr Bytes gap = mebibytes(128);

}  // namespace

Course::Course(const Comparison& terms, NeighbourGroup::Kind neighbour, const std::filesystem::path& device) {
    const bool scans = neighbour == NeighbourGroup::Kind::scan;
    const ViewerGroup viewers{terms.viewers, terms.rate, seconds(8), seconds(2), true};
    NeighbourGroup neighbours;
    neighbours.kind = neighbour;
    neighbours.count = scans ? 8 : 2;
    household_.duration = terms.each;
    household_.starts = std::min(household_.starts, terms.each / 4);
    household_.small_reads = per_second(5);
    household_.viewers = {viewers};
    household_.neighbours = {neighbours};

    const unsigned count = viewers.count + neighbours.count + 1;
    const Bytes film = load::film_size(household_, viewers);
    const Bytes room = mebibytes(std::floor(terms.capacity / mebibytes(1) / count));
    if (const Bytes least = std::max(film, neighbours.area()) + gap; room < least) {
        throw Failure(
            fmt::format("the disk holds {}, and the comparison needs {}: ask for fewer viewers, a "
                        "lower rate or a shorter run",
                        to_text(terms.capacity), to_text(least * count)));
    }
    const Bytes scattered = std::min(room, scattered_area);
    for (unsigned slot = 0; slot < count; ++slot) {
        // Whichever kind is further behind comes next, so that both are spread over the whole disk.
        const bool film_next = films_.size() * neighbours.count <= areas_.size() * viewers.count;
        if (slot == count / 2) {
            library_ = {device, room * slot, scattered};
        } else if (film_next && films_.size() < viewers.count) {
            films_.push_back({device, room * slot, film});
        } else {
            areas_.push_back({device, room * slot, scans ? scattered : neighbours.area()});
        }
    }
}

Showing Course::run() const {
    load::HomeRun home(household_, 1);
    load::each_of(household_.viewers, [&](const ViewerGroup& group, unsigned index) {
        home.add_viewer(group, index, films_[index]);
    });
    load::each_of(household_.neighbours, [&](const NeighbourGroup& group, unsigned index) {
        home.add_reader(group, index, areas_[index]);
    });
    home.add_small_reads(library_);
    const auto result = home.finish();
    const auto& small = result["discrete"];
    return {seconds(result["viewers"]["frozen_s"]),
            seconds(result["viewers"]["first_picture_s"]),
            small["requests"],
            seconds(small["mean_s"]),
            seconds(small["p95_s"]),
            seconds(small["max_s"]),
            bytes_per_second(result["neighbours"]["bytes_per_s"])};
}

void Course::forget() const {
    std::ranges::for_each(films_, load::forget);
    // A scan goes past the cache.
    if (household_.neighbours.front().kind != NeighbourGroup::Kind::scan) {
        std::ranges::for_each(areas_, load::forget);
    }
}

}  // namespace rondo
