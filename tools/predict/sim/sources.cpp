// SPDX-License-Identifier: GPL-2.0
// Streams, requests at random places, and bulk work.
#include "predict/sim/sources.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/error.hpp"
#include "common/quantity.hpp"

namespace rondo::sim {
namespace {

std::uint32_t direction_flag(Direction direction) {
    return direction == Direction::write ? RONDO_WRITE : 0;
}

/// Takes `sectors` from `position` on, and starts again from sector 0 at the end of the disk.
std::uint64_t take_sequential(const Engine& engine, std::uint64_t& position, std::uint64_t sectors) {
    const std::uint64_t start = position + sectors <= engine.sectors() ? position : 0;
    position = start + sectors;
    return start;
}

/// Client `index` of `count` starts somewhere in its own equal part of the disk, as in the test bed.
std::uint64_t starting_place(const Engine& engine, unsigned index, unsigned count, std::uint64_t sectors,
                             Random& random) {
    return (engine.sectors() / 8 / count * index + random_place(engine, sectors, random) / 8 / count) * 8;
}

class Streams final : public Source {
public:
    Streams(std::string name, StreamGroup group, Random random)
        : name_(std::move(name)),
          group_(std::move(group)),
          random_(random),
          period_(group_.period.whole_nanoseconds()) {}

    void start(Engine& engine) override {
        id_ = engine.add_group(name_, RONDO_CONTINUOUS);
        const Bytes largest =
            group_.trace.empty() ? group_.size_in_period(0) : std::ranges::max(group_.trace);
        for (unsigned client = 0; client < group_.count; ++client) {
            streams_.push_back({starting_place(engine, client, group_.count, sectors_in(largest), random_),
                                random_.below(group_.trace.size())});
            const auto phase =
                group_.phase == Phase::aligned ? 0 : random_.below(static_cast<std::uint64_t>(period_));
            engine.alarm(static_cast<Nanos>(phase), this, client);
        }
    }

    void alarm(Engine& engine, unsigned client) override {
        engine.alarm(engine.now() + period_, this, client);
        Stream& stream = streams_[client];
        const std::uint64_t sectors = sectors_in(group_.size_in_period(stream.index++));
        if (sectors == 0) {
            return;
        }
        const Ask ask{.source = this,
                      .client = client,
                      .group = id_,
                      .sector = group_.placement == Placement::random
                                    ? random_place(engine, sectors, random_)
                                    : take_sequential(engine, stream.position, sectors),
                      .sectors = sectors,
                      .flags = RONDO_REALTIME | direction_flag(group_.direction),
                      .level = group_.level,
                      .due = engine.now() + period_};
        if (stream.outstanding < most_periods_behind) {
            ++stream.outstanding;
            engine.issue(ask);
        } else {
            engine.refuse(ask);
        }
    }

    void done(Engine& /*engine*/, unsigned client) override { --streams_[client].outstanding; }

private:
    struct Stream {
        std::uint64_t position = 0;
        std::size_t index = 0;  ///< In the trace.
        unsigned outstanding = 0;
    };

    std::string name_;
    StreamGroup group_;
    Random random_;
    Nanos period_;
    std::size_t id_ = 0;
    std::vector<Stream> streams_;
};

class Discrete final : public Source {
public:
    Discrete(std::string name, DiscreteGroup group, DiscreteLimits limits, Random random)
        : name_(std::move(name)), group_(group), limits_(limits), random_(random) {}

    void start(Engine& engine) override {
        id_ = engine.add_group(name_, group_.deadline ? RONDO_CONTINUOUS : RONDO_DISCRETE);
        for (unsigned client = 0; client < group_.outstanding; ++client) {
            engine.alarm(0, this, client);
        }
        await_arrival(engine);
    }

    void alarm(Engine& engine, unsigned client) override {
        await_arrival(engine);
        const Bytes spread = group_.size - limits_.smallest.value_or(group_.size);
        const std::uint64_t sectors =
            sectors_in(limits_.smallest ? group_.size - spread * random_.uniform() : group_.size);
        const Ask ask{.source = this,
                      .client = client,
                      .group = id_,
                      .sector = random_place(engine, sectors, random_),
                      .sectors = sectors,
                      .flags = (group_.deadline ? RONDO_REALTIME : 0) | direction_flag(group_.direction),
                      .level = group_.level,
                      .due = group_.deadline ? engine.now() + group_.deadline->whole_nanoseconds() : never};
        if (group_.outstanding > 0 || outstanding_ < limits_.buffer) {
            ++outstanding_;
            engine.issue(ask);
        } else {
            engine.refuse(ask);
        }
    }

    void done(Engine& engine, unsigned client) override {
        --outstanding_;
        if (group_.outstanding > 0) {
            engine.alarm(engine.now() + turnaround, this, client);
        }
    }

private:
    void await_arrival(Engine& engine) {
        if (group_.arrivals > Frequency()) {
            const double gap = std::min(random_.exponential(1e9 / group_.arrivals.per_second()), 0x1p62);
            engine.alarm(engine.now() + static_cast<Nanos>(gap), this, 0);
        }
    }

    std::string name_;
    DiscreteGroup group_;
    DiscreteLimits limits_;
    Random random_;
    std::size_t id_ = 0;
    unsigned outstanding_ = 0;
};

class Bulk final : public Source {
public:
    Bulk(std::string name, BulkGroup group, Random random)
        : name_(std::move(name)), group_(group), random_(random) {}

    void start(Engine& engine) override {
        id_ = engine.add_group(name_, RONDO_BULK);
        for (unsigned client = 0; client < group_.count; ++client) {
            positions_.push_back(
                starting_place(engine, client, group_.count, sectors_in(group_.size), random_));
            for (unsigned i = 0; i < group_.outstanding; ++i) {
                engine.alarm(0, this, client);
            }
        }
    }

    void alarm(Engine& engine, unsigned client) override {
        const std::uint64_t sectors = sectors_in(group_.size);
        engine.issue({.source = this,
                      .client = client,
                      .group = id_,
                      .sector = take_sequential(engine, positions_[client], sectors),
                      .sectors = sectors,
                      .flags = direction_flag(group_.direction)});
    }

    void done(Engine& engine, unsigned client) override {
        engine.alarm(engine.now() + turnaround, this, client);
    }

private:
    std::string name_;
    BulkGroup group_;
    Random random_;
    std::size_t id_ = 0;
    std::vector<std::uint64_t> positions_;
};

}  // namespace

std::uint64_t random_place(const Engine& engine, std::uint64_t sectors, Random& random) {
    if (sectors > engine.sectors()) {
        throw BadInput(fmt::format("a request of {} is larger than the disk: check the profile's capacity",
                                   to_text(bytes(static_cast<double>(sectors * sector_bytes)))));
    }
    return random.below(engine.sectors() - sectors) / 8 * 8;
}

std::unique_ptr<Source> make_streams(std::string name, StreamGroup group, Random random) {
    return std::make_unique<Streams>(std::move(name), std::move(group), random);
}

std::unique_ptr<Source> make_discrete(std::string name, DiscreteGroup group, DiscreteLimits limits,
                                      Random random) {
    return std::make_unique<Discrete>(std::move(name), group, limits, random);
}

std::unique_ptr<Source> make_bulk(std::string name, BulkGroup group, Random random) {
    return std::make_unique<Bulk>(std::move(name), group, random);
}

}  // namespace rondo::sim
