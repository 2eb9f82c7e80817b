// SPDX-License-Identifier: GPL-2.0
// A read joins the flow that has come nearest to it. Only exact neighbours count as being in order.
#include "observe/watch/flows.hpp"

#include <algorithm>
#include <cstring>
#include <span>
#include <vector>

#include "common/text.hpp"

namespace rondo::watch {
namespace {

constexpr std::size_t most_flows = 2048;
/// Random reads touch each other now and then, but not this often.
constexpr std::uint64_t least_sequential_requests = 20;
/// Read-ahead makes few and large requests of a slow stream: on a recent kernel, two of 4 MiB in 8 s.
constexpr std::uint64_t least_large_requests = 4;
constexpr std::uint64_t least_large_bytes = 4 << 20;
constexpr std::uint64_t large_request = 512 << 10;
constexpr double least_share_in_order = 0.75;
constexpr double least_share_new = 0.95;

/// How far the pieces of one read-ahead can pass each other, on several disks or in one drive's queue.
std::uint64_t reach_of(const watch_completion& read) {
    const std::uint64_t bytes = read.bytes;
    return read.file.id != 0 ? std::clamp<std::uint64_t>(64 * bytes, 2 << 20, 32 << 20) : 8 * bytes;
}

std::string file_name_of(const watch_file& file) {
    std::string_view name(file.name, ::strnlen(file.name, sizeof file.name));
    if (name.size() < sizeof file.name - 1) {
        return printable(name);
    }
    // It may have been cut within a character.
    while (!name.empty() && (static_cast<unsigned char>(name.front()) & 0xc0) == 0x80) {
        name.remove_prefix(1);
    }
    return "..." + printable(name);
}

}  // namespace

bool Flow::is_sequential() const {
    const bool large = buffered && bytes >= std::max(requests * large_request, least_large_bytes);
    // Random reads in a small space have many neighbours too, but they read the same place again.
    return requests >= (large ? least_large_requests : least_sequential_requests) &&
           static_cast<double>(to - from) >= least_share_new * static_cast<double>(bytes) &&
           static_cast<double>(in_order) >= least_share_in_order * static_cast<double>(requests);
}

std::multimap<Flows::Place, Flow>::iterator Flows::nearest(const Place& place, std::uint64_t reach) {
    const auto distance = [&](const auto& entry) {
        const auto& [space, end] = entry->first;
        return space != place.first ? UINT64_MAX : std::max(end, place.second) - std::min(end, place.second);
    };
    auto best = flows_.lower_bound(place);
    if (best != flows_.begin() && (best == flows_.end() || distance(std::prev(best)) < distance(best))) {
        --best;
    }
    return best != flows_.end() && distance(best) <= reach ? best : flows_.end();
}

/// A random reader begins a flow with each read. Those go first, and the older half of them.
void Flows::make_room() {
    const auto worth = [](const Flow& flow) { return std::pair(flow.in_order > 1, flow.last_ns); };
    std::vector<std::pair<bool, std::int64_t>> worths;
    worths.reserve(flows_.size());
    for (const auto& [place, flow] : flows_) {
        worths.push_back(worth(flow));
    }
    const auto median = worths.begin() + std::ssize(worths) / 2;
    std::ranges::nth_element(worths, median);
    std::erase_if(flows_, [&](const auto& entry) { return worth(entry.second) <= *median; });
}

const Flow& Flows::add(const watch_completion& read) {
    const std::uint64_t from = read.file.id != 0 ? read.file.offset : read.sector * 512;
    const Place place{read.file.id != 0 ? read.file.id : read.stream.disk, from};
    const std::uint64_t to = from + read.bytes;
    if (flows_.size() >= most_flows) {
        make_room();
    }
    auto entry = nearest(place, reach_of(read));
    if (entry == flows_.end()) {
        entry = flows_.emplace(Place{place.first, to}, Flow{.id = ++last_id_, .buffered = read.file.id != 0});
    } else if (to > entry->first.second) {
        auto node = flows_.extract(entry);
        node.key().second = to;
        entry = flows_.insert(std::move(node));
    }
    Flow& flow = entry->second;
    // Each seam counts once, for whichever of its two reads ends later. A place read again makes none.
    const std::span recent(flow.recent.data(), std::min<std::size_t>(flow.requests, flow.recent.size()));
    const auto any = [&](const auto& test) { return std::ranges::any_of(recent, test) ? 1U : 0U; };
    if (any([&](const auto& other) { return other.first < to && from < other.second; }) == 0) {
        flow.in_order += any([&](const auto& other) { return other.second == from; }) +
                         any([&](const auto& other) { return other.first == to; });
    }
    flow.bytes += read.bytes;
    flow.from = std::min(flow.from, from);
    flow.to = std::max(flow.to, to);
    flow.recent[flow.requests++ % flow.recent.size()] = {from, to};
    flow.last_ns = read.done_ns;
    if (flow.source.program[0] == 0 && flow.is_sequential()) {
        flow.source = read.source;
        flow.file = file_name_of(read.file);
    }
    return flow;
}

std::map<std::uint64_t, const Flow*> Flows::sequential() const {
    std::map<std::uint64_t, const Flow*> found;
    for (const auto& [place, flow] : flows_) {
        if (flow.is_sequential()) {
            found[flow.id] = &flow;
        }
    }
    return found;
}

void Flows::forget_idle(std::int64_t since_ns) {
    std::erase_if(flows_, [&](const auto& entry) { return entry.second.last_ns < since_ns; });
}

}  // namespace rondo::watch
