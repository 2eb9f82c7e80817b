// SPDX-License-Identifier: GPL-2.0
// Loads the BPF probes and reads their maps. The kernel removes them when this process ends.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "observe/watch/counts.hpp"

struct watch_bpf;
struct ring_buffer;

namespace rondo::watch {

/// For a stream that has neither --deadline nor a deadline from Rondo.
constexpr Duration default_deadline = seconds(1);

struct ProbeOptions {
    std::vector<std::uint32_t> disks;  ///< Device numbers, as the kernel writes them.
    std::vector<watch_owner> chosen;   ///< A process by id or by name, or a cgroup.
    std::optional<Duration> deadline;
    bool by_cgroup = false;
    std::uint32_t most_streams = 1024;
    Bytes buffer = mebibytes(4);
};

class Probes {
public:
    using Listener = std::function<void(const watch_completion&)>;

    /// Attaches the probes, which wait for start(). Throws Failure with the cause and the remedy.
    Probes(ProbeOptions options, Listener listener);
    Probes(const Probes&) = delete;
    Probes& operator=(const Probes&) = delete;
    ~Probes();

    /// Attaches to the module's tracepoints, once. False if it has none that fit.
    bool follow_module();

    void start();
    void stop();

    /// Calls the listener for each request done since the last call.
    void drain();

    /// What was counted since the last call.
    Reading read();

private:
    struct Closer {
        void operator()(watch_bpf* object) const;
        void operator()(ring_buffer* ring) const;
    };

    void configure();
    void forget_idle_streams(ByStream<Counts>& added);
    std::uint64_t skipped_runs() const;

    ProbeOptions options_;
    Listener listener_;
    std::unique_ptr<watch_bpf, Closer> object_;
    std::unique_ptr<ring_buffer, Closer> ring_;
    std::vector<watch_completion> arrived_;
    ByStream<watch_tally> classes_;
    ByStream<watch_tally> streams_;
    std::array<std::uint64_t, WATCH_LOSSES> lost_{};
};

}  // namespace rondo::watch
