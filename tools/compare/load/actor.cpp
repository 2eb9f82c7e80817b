// SPDX-License-Identifier: GPL-2.0
#include "compare/load/actor.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/syscall.h>

#include <algorithm>
#include <cstring>
#include <iostream>
#include <nlohmann/json.hpp>

namespace rondo::load {

void require(bool ok, const std::string& what) {
    if (!ok) {
        std::cerr << program_invocation_short_name << ": cannot " << what << ": " << std::strerror(errno)
                  << std::endl;
        std::_Exit(1);
    }
}

Descriptor open_file(const std::filesystem::path& file, int flags) {
    Descriptor descriptor(::open(file.c_str(), flags | O_CLOEXEC, 0644));
    require(static_cast<bool>(descriptor), "open " + file.string());
    return descriptor;
}

char* io_buffer(std::size_t size) {
    // Pinning huge pages takes the emulated CPU less time.
    constexpr std::size_t page = 4096, huge_page = 2 << 20;
    const std::size_t unit = size >= huge_page / 2 ? huge_page : page;
    size = (size + unit - 1) / unit * unit;
    void* memory = std::aligned_alloc(unit, size);
    require(memory != nullptr, "allocate a buffer");
    madvise(memory, size, MADV_HUGEPAGE);
    return static_cast<char*>(std::memset(memory, 0, size));
}

std::jthread spawn(std::optional<unsigned> realtime_level, std::function<void()> body) {
    return std::jthread([realtime_level, body = std::move(body)] {
        if (realtime_level) {
            // Debian 12's <linux/ioprio.h> is not valid C++.
            constexpr unsigned who_thread = 1, class_realtime = 1 << 13;
            require(syscall(SYS_ioprio_set, who_thread, 0, class_realtime | *realtime_level) == 0,
                    "enter the RT class");
        }
        body();
    });
}

void Tally::add(const Entry& entry) {
    const std::lock_guard guard(mutex_);
    entries_.push_back(entry);
}

nlohmann::ordered_json Tally::summary(Duration duration) {
    const std::lock_guard guard(mutex_);
    std::ranges::sort(entries_, {}, [](const Entry& entry) { return entry.latency.seconds(); });
    double total = 0, moved = 0;
    unsigned late = 0, costly_late = 0, cost = 0;
    for (const Entry& entry : entries_) {
        total += entry.latency.seconds();
        moved += entry.bytes;
        late += entry.cost > 0 ? 1 : 0;
        costly_late += entry.cost > 1 ? 1 : 0;
        cost += entry.cost;
    }
    const auto count = static_cast<double>(entries_.size());
    const auto quantile = [&](double share) {
        return entries_.empty()
                   ? 0
                   : entries_[static_cast<std::size_t>(std::ceil(share * count)) - 1].latency.seconds();
    };
    return {{"requests", entries_.size()},
            {"late", late},
            {"late_share", late / std::max(count, 1.0)},
            {"costly_late", costly_late},
            {"cost", cost},
            {"mean_s", total / std::max(count, 1.0)},
            {"p95_s", quantile(0.95)},
            {"p99_s", quantile(0.99)},
            {"max_s", quantile(1)},
            {"bytes_per_s", moved / duration.seconds()}};
}

nlohmann::ordered_json Tally::summary_with_tail(Duration duration) {
    nlohmann::ordered_json all = summary(duration);
    auto& slowest = all["slowest_s"] = nlohmann::ordered_json::array();
    const std::lock_guard guard(mutex_);
    for (std::size_t i = entries_.size() * 19 / 20; i < entries_.size(); ++i) {
        slowest.push_back(std::round(entries_[i].latency / microseconds(1)) / 1e6);
    }
    return all;
}

}  // namespace rondo::load
