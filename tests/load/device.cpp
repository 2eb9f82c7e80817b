// SPDX-License-Identifier: GPL-2.0
// Runs a scenario on a raw device. Each stream and each bulk reader is a thread of its own.
#include <deque>
#include <nlohmann/json.hpp>
#include <random>

#include "async_disk.hpp"
#include "core/rondo.h"
#include "verbs.hpp"

namespace rondo::load {
namespace {

constexpr std::uint64_t block = 4096;

struct DeviceOptions {
    std::filesystem::path device, scenario;
    unsigned seed = 1;
    bool untagged = false;
    double scale = 1;
    std::optional<unsigned> streams;
    std::optional<Duration> duration;
    std::string only;
};

std::uint64_t in_blocks(Bytes size) {
    return std::max<std::uint64_t>((size.whole_bytes() + block - 1) / block, 1) * block;
}

std::size_t largest_request(const Workload& workload) {
    Bytes largest = mebibytes(1);
    for (const StreamGroup& group : workload.streams) {
        for (std::size_t i = 0; i <= group.trace.size(); ++i) {
            largest = std::max(largest, group.size_in_period(i));
        }
    }
    for (const DiscreteGroup& group : workload.discrete) {
        largest = std::max(largest, group.size);
    }
    for (const BulkGroup& group : workload.bulk) {
        largest = std::max(largest, group.size);
    }
    return in_blocks(largest);
}

bool has_writes(const Workload& workload) {
    const auto writes = [](const auto& group) { return group.direction == Direction::write; };
    return std::ranges::any_of(workload.streams, writes) || std::ranges::any_of(workload.discrete, writes) ||
           std::ranges::any_of(workload.bulk, writes);
}

class DeviceRun {
public:
    DeviceRun(const DeviceOptions& options, const Workload& workload)
        : options_(options),
          workload_(workload),
          disk_(options.device, has_writes(workload), largest_request(workload)),
          duration_(options.duration.value_or(workload.duration)),
          start_(Clock::now() + milliseconds(500)),
          end_(start_ + duration_) {
        disk_.set_end(end_);
    }

    Json run() {
        for (const StreamGroup& group : workload_.streams) {
            const auto count = options_.streams.value_or(std::lround(group.count * options_.scale));
            for (unsigned i = 0; i < count; ++i) {
                add("streams", group.level, [=, this](Random& random) { stream(group, i, count, random); });
            }
        }
        for (const DiscreteGroup& group : workload_.discrete) {
            add("discrete", group.deadline ? std::optional(group.level) : std::nullopt,
                [=, this](Random& random) { discrete(group, random); });
        }
        for (const BulkGroup& group : workload_.bulk) {
            for (unsigned i = 0; i < group.count; ++i) {
                add("bulk", std::nullopt, [=, this](Random& random) { bulk(group, i, random); });
            }
        }
        threads_.clear();
        disk_.drain();
        return {{"streams", streams_.summary(duration_)},
                {"discrete", discrete_.summary_with_tail(duration_)},
                {"bulk", bulk_.summary(duration_)}};
    }

private:
    using Random = std::mt19937_64;

    void add(const std::string& kind, std::optional<unsigned> level, std::function<void(Random&)> actor) {
        Random random(options_.seed * 100'003ULL + actors_++);
        if (options_.only.empty() || options_.only == kind) {
            threads_.push_back(spawn(options_.untagged ? std::nullopt : level,
                                     [random, actor = std::move(actor)]() mutable { actor(random); }));
        }
    }

    static double uniform(Random& random) { return std::uniform_real_distribution()(random); }

    /// Goes back to the start of the disk if `size` does not fit at `offset`.
    std::uint64_t fit(std::uint64_t offset, std::uint64_t size) const {
        return offset + size <= disk_.capacity() ? offset : 0;
    }

    std::uint64_t place(double share) const {
        return static_cast<std::uint64_t>(share * static_cast<double>(disk_.capacity())) / block * block;
    }

    AsyncDisk::Slots& slots(unsigned count) {
        const std::lock_guard guard(mutex_);
        return slots_.emplace_back(count);
    }

    /// One stream lies somewhere in each equal part of the disk.
    void stream(const StreamGroup& group, unsigned index, unsigned count, Random& random) {
        std::uint64_t offset = place((index + uniform(random)) / count);
        const Time first = start_ + group.period * (group.phase == Phase::random ? uniform(random) : 0);
        const std::size_t scene = random() % 1'000'000;
        for (unsigned i = 0; first + group.period * i < end_; ++i) {
            const std::uint64_t size = in_blocks(group.size_in_period(scene + i));
            const Time meant = first + group.period * i;
            offset = fit(group.placement == Placement::random ? place(uniform(random)) : offset, size);
            std::this_thread::sleep_until(meant);
            disk_.submit({offset, size, group.direction, meant, group.period,
                          rondo_level_cost(static_cast<u8>(group.level)), &streams_});
            offset += size;
        }
    }

    void discrete(const DiscreteGroup& group, Random& random) {
        const std::uint64_t size = in_blocks(group.size);
        AsyncDisk::Slots* loop = group.outstanding == 0 ? nullptr : &slots(group.outstanding);
        Time meant = start_;
        std::this_thread::sleep_until(meant);
        while (true) {
            if (loop != nullptr) {
                loop->acquire();
                meant = Clock::now();
            } else {
                const double rate = group.arrivals.per_second() * options_.scale;
                meant = meant + seconds(std::exponential_distribution(rate)(random));
            }
            // A backlog is not issued after the end; those that were issued show how long it was.
            if (std::max(meant, Clock::now()) >= end_) {
                return;
            }
            std::this_thread::sleep_until(meant);
            disk_.submit({fit(place(uniform(random)), size), size, group.direction, meant, group.deadline,
                          rondo_level_cost(static_cast<u8>(group.level)), &discrete_, loop});
        }
    }

    void bulk(const BulkGroup& group, unsigned index, Random& random) {
        const std::uint64_t size = in_blocks(group.size);
        AsyncDisk::Slots& loop = slots(group.outstanding);
        std::uint64_t offset = place((index + uniform(random)) / group.count);
        std::this_thread::sleep_until(start_);
        for (loop.acquire(); Clock::now() < end_; loop.acquire()) {
            offset = fit(offset, size);
            disk_.submit({offset, size, group.direction, Clock::now(), std::nullopt, 1, &bulk_, &loop});
            offset += size;
        }
    }

    const DeviceOptions& options_;
    const Workload& workload_;
    Tally streams_, discrete_, bulk_;
    std::mutex mutex_;
    std::deque<AsyncDisk::Slots> slots_;
    AsyncDisk disk_;
    Duration duration_;
    Time start_, end_;
    unsigned actors_ = 0;
    std::vector<std::jthread> threads_;
};

}  // namespace

void add_device(Command& program) {
    auto options = std::make_shared<DeviceOptions>();
    Command verb = program.verb("device", "Run a scenario on a raw device, whose data it may overwrite",
                                "rondo-load device /dev/emua tests/scenarios/backup.toml");
    verb.option("device", options->device, "The block device").required();
    verb.option("scenario", options->scenario, "The workload file").required();
    verb.option("--seed", options->seed, "Decides positions, phases and arrivals");
    verb.toggle("--untagged", options->untagged, "Leave the streams out of the RT class");
    verb.option("--scale", options->scale, "Multiplies the number of streams and the arrival rates");
    verb.option("--streams", options->streams, "The number of streams in each group");
    verb.option("--duration", options->duration, "In place of the scenario's");
    verb.option("--only", options->only, "Run only the streams, discrete or bulk part, to give it a cgroup");
    verb.action([options](Context& context) {
        const Workload workload = load_workload(options->scenario);
        const Json result = DeviceRun(*options, workload).run();
        context.print(result, result.dump() + "\n");
    });
}

}  // namespace rondo::load
