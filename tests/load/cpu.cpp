// SPDX-License-Identifier: GPL-2.0
// The CPU time that one request costs the whole machine. It is exact only under the VM's virtual clock.
#include <fcntl.h>
#include <libaio.h>

#include <fstream>
#include <nlohmann/json.hpp>
#include <random>

#include "compare/load/actor.hpp"
#include "verbs.hpp"

namespace rondo::load {
namespace {

constexpr std::uint64_t read_size = 4096;

struct CpuOptions {
    std::filesystem::path device;
    unsigned seed = 1, streams = 0, outstanding = 32, requests = 5000;
    bool untagged = false;
};

/// /proc/stat counts in ticks; the timer list has the same figures in nanoseconds.
Duration idle_time() {
    std::ifstream timers("/proc/timer_list");
    require(timers.is_open(), "open /proc/timer_list");
    double total = 0;
    for (std::string line; std::getline(timers, line);) {
        if (const auto at = line.find("_sleeptime"); at != std::string::npos) {
            total += std::stod(line.substr(line.find(':', at) + 1));
        }
    }
    return seconds(total / 1e9);
}

/// One thread that keeps reads outstanding: random ones, or those of the streams by turns.
class CpuRun {
public:
    explicit CpuRun(const CpuOptions& options)
        : options_(options),
          device_(open_file(options.device, O_DIRECT | O_RDONLY)),
          blocks_(lseek(device_.get(), 0, SEEK_END) / read_size),
          random_(options.seed) {
        errno = -io_setup(static_cast<int>(options.outstanding), &context_);
        require(errno == 0, "set up asynchronous I/O");
    }

    ~CpuRun() { io_destroy(context_); }

    Duration busy_per_request() {
        for (unsigned i = 0; i < options_.outstanding; ++i) {
            submit();
        }
        replace(2 * options_.outstanding);
        const Duration idle = idle_time();
        const Time start = Clock::now();
        replace(options_.requests);
        const Duration elapsed = since(start);
        return (elapsed - (idle_time() - idle)) / options_.requests;
    }

private:
    void submit() {
        const unsigned streams = options_.streams;
        const std::uint64_t at =
            streams == 0 ? random_() % blocks_ : blocks_ / streams * (sent_ % streams) + sent_ / streams;
        const std::uint64_t offset = at * read_size;
        iocb control{};
        iocb* list = &control;
        io_prep_pread(&control, device_.get(), buffer_, read_size, static_cast<long long>(offset));
        errno = -io_submit(context_, 1, &list);
        require(errno == -1, "submit a request");
        ++sent_;
    }

    void replace(unsigned count) {
        while (count-- != 0) {
            io_event event{};
            require(io_getevents(context_, 1, 1, &event, nullptr) == 1 && event.res == read_size, "read");
            submit();
        }
    }

    const CpuOptions& options_;
    Descriptor device_;
    std::uint64_t blocks_, sent_ = 0;
    std::mt19937_64 random_;
    char* buffer_ = io_buffer(read_size);
    io_context_t context_ = nullptr;
};

}  // namespace

void add_cpu(Command& program) {
    auto options = std::make_shared<CpuOptions>();
    Command verb = program.verb("cpu", "Measure the CPU time of a 4 KiB read, on an otherwise idle machine",
                                "rondo-load cpu /dev/nullb0 --streams 1000 --outstanding 2048");
    verb.option("device", options->device, "The block device").required();
    verb.option("--seed", options->seed, "Decides positions");
    verb.option("--streams", options->streams, "Sequential RT readers; without them, reads are random");
    verb.option("--outstanding", options->outstanding, "Requests at a time");
    verb.option("--requests", options->requests, "How many to measure");
    verb.toggle("--untagged", options->untagged, "Leave the streams out of the RT class");
    verb.action([options](Context& context) {
        Duration busy;
        const bool realtime = options->streams != 0 && !options->untagged;
        spawn(realtime ? std::optional(4U) : std::nullopt,
              [&] { busy = CpuRun(*options).busy_per_request(); });
        const Json result{{"cpu", {{"request_s", busy.seconds()}}}};
        context.print(result, result.dump() + "\n");
    });
}

}  // namespace rondo::load
