// SPDX-License-Identifier: GPL-2.0
// Reads the binary files that blktrace writes, one for each CPU, as one run of events.
#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <vector>

namespace rondo::sim {

/// An event as blkparse would print it.
struct BlockEvent {
    std::string device;
    std::int64_t time_ns = 0;
    unsigned pid = 0;
    char action = 'Q';    ///< Q when it was queued, D when it went to the driver.
    std::string letters;  ///< The RWBS field.
    std::uint64_t sector = 0;
    std::uint64_t sectors = 0;
};

class BlktraceReader {
public:
    /// Nothing if `file` is not blktrace's. NAME.blktrace.0 brings the other CPUs' files along.
    static std::optional<BlktraceReader> open(const std::filesystem::path& file);

    /// The Q and D events in order of time. Throws BadInput.
    std::optional<BlockEvent> next();

private:
    struct CpuFile {
        std::filesystem::path path;
        std::ifstream input;
        std::optional<BlockEvent> head;

        void advance();
    };

    std::vector<CpuFile> files_;
};

}  // namespace rondo::sim
