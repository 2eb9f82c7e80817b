// SPDX-License-Identifier: GPL-2.0
// Runs those of a household's programs that only read, and measures what their users would see.
// `rondoctl compare` and the benchmark both use it; the benchmark adds its writers.
#pragma once

#include <nlohmann/json.hpp>
#include <random>

#include "compare/load/actor.hpp"
#include "compare/load/pool.hpp"
#include "formats/household/household.hpp"

namespace rondo::load {

/// What one program reads: a file, or a part of a device.
struct Region {
    std::filesystem::path file;
    Bytes first;
    Bytes size;
};

/// Calls `visit` with each member's group and its number among them all.
template <class Groups, class Visit>
void each_of(const Groups& groups, Visit visit) {
    unsigned index = 0;
    for (const auto& group : groups) {
        for (unsigned i = 0; i < group.count; ++i) {
            visit(group, index++);
        }
    }
}

/// All that a viewer may read.
Bytes film_size(const Household& household, const ViewerGroup& group);

/// The offset of a random read of `size`.
off_t random_place(const Region& region, Bytes size, std::mt19937_64& random);

/// Takes it out of the page cache.
void forget(const Region& region);

class HomeRun {
public:
    using Random = std::mt19937_64;

    /// The run begins a moment later. `buffers` also records what each viewer holds over time.
    HomeRun(const Household& household, unsigned seed, bool buffers = false);

    void add_viewer(const ViewerGroup& group, unsigned index, const Region& film);
    void add_small_reads(const Region& library);
    /// A scan or a backup.
    void add_reader(const NeighbourGroup& group, unsigned index, const Region& area);
    /// Any other program. `sequence` chooses its random numbers.
    void add(unsigned sequence, std::function<void(Random&)> program);

    Time start() const { return start_; }
    bool running() const { return since(start_) < household_.duration; }
    /// A neighbour has ended.
    void count_calls(const NeighbourGroup& group, double calls);

    /// Waits for every program to end.
    nlohmann::ordered_json finish();

private:
    void call(Threads threads, const std::function<void()>& body);
    void send(const Descriptor& file, Bytes size, Threads threads);
    void note(const std::string& kind, const std::string& key, double value, bool add);

    void view(const ViewerGroup& group, unsigned index, const Region& film, Random& random);
    void browse(const Region& library, Random& random);
    double back_up(const NeighbourGroup& group, const Region& area);
    double scan(const NeighbourGroup& group, const Region& area, Random& random);
    double scan_deeply(const NeighbourGroup& group, const Region& area, Random& random);

    const Household& household_;
    unsigned seed_;
    bool buffers_, browsed_ = false;
    const Descriptor sink_;
    Time start_;
    Tally small_;
    std::mutex mutex_;
    nlohmann::ordered_json result_ = nlohmann::ordered_json::object();
    Pool pool_;
    std::vector<std::jthread> threads_;
};

}  // namespace rondo::load
