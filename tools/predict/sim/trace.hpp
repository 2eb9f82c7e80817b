// SPDX-License-Identifier: GPL-2.0
// Reads a recorded trace, an entry at a time: a fio iolog of version 2 or 3, blkparse's text, or
// blktrace's own files.
#pragma once

#include <map>

#include "common/text_file.hpp"
#include "predict/sim/blktrace.hpp"
#include "predict/sim/request.hpp"

namespace rondo::sim {

struct TraceEntry {
    Nanos time = 0;
    unsigned file = 0;  ///< Numbered in the order of first use.
    unsigned thread = 0;
    std::uint64_t sector = 0;
    std::uint64_t sectors = 0;  ///< Zero for a flush.
    std::uint32_t flags = 0;    ///< Of enum rondo_flag.
};

/// Throws BadInput with the file, the line and the cause.
class TraceReader {
public:
    /// Of blktrace's events it takes those of `action`: Q, as they were queued, or D, as the driver got them.
    explicit TraceReader(const std::filesystem::path& file, char action = 'Q');

    std::optional<TraceEntry> next();

    /// A version 2 iolog has no times of issue: each entry follows the one before when that is done.
    bool is_timed() const { return format_ != Format::iolog2; }
    /// Whether anything so far was of one of the three formats.
    bool is_recognised() const { return format_ != Format::unknown || binary_; }

private:
    enum class Format { unknown, iolog2, iolog3, blkparse };
    using Words = std::vector<std::string_view>;

    std::optional<TraceEntry> read_line(std::string_view line);
    std::optional<TraceEntry> read_iolog(const Words& words);
    std::optional<TraceEntry> read_blkparse(const Words& words);
    std::optional<TraceEntry> take_event(const BlockEvent& event);

    char action_;
    std::string name_;
    std::optional<BlktraceReader> binary_;
    LineReader lines_;
    Format format_ = Format::unknown;
    std::map<std::string, unsigned, std::less<>> files_;
    Nanos waited_ = 0;
    std::optional<Nanos> first_time_;
};

}  // namespace rondo::sim
