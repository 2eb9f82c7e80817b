// SPDX-License-Identifier: GPL-2.0
// Parses the lines of fio's and blkparse's traces.
#include "predict/sim/trace.hpp"

#include <algorithm>

#include "common/error.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"

namespace rondo::sim {
namespace {

constexpr std::uint64_t most_trace_microseconds = 1'000'000'000'000'000;
constexpr std::uint64_t most_trace_offset = 1ULL << 62;
constexpr std::uint64_t most_trace_bytes = 1ULL << 30;
constexpr std::size_t most_trace_files = 100'000;

Nanos trace_microseconds(std::string_view text) {
    return static_cast<Nanos>(parse_count(text, 0, most_trace_microseconds)) * RONDO_US;
}

bool is_device_number(std::string_view word) {
    return std::ranges::count(word, ',') == 1 &&
           word.find_first_not_of("0123456789,") == std::string_view::npos;
}

/// Keeps a damaged event from passing for a line that does not matter.
void refuse_stray_event(const std::vector<std::string_view>& words, char action) {
    const bool is_event = action == 'Q' || std::ranges::find(words, "+") != words.end();
    if (is_event && std::ranges::find(words, std::string(1, action)) != words.end()) {
        throw BadInput("this event's columns are out of place: run blkparse with its default format");
    }
}

/// From blkparse's RWBS field.
std::uint32_t blkparse_flags(std::string_view letters) {
    const auto has = [&](char letter) { return letters.find(letter) != std::string_view::npos; };
    return (has('W') ? RONDO_WRITE : 0) | (has('W') && !has('S') ? RONDO_ASYNC : 0) |
           (has('M') ? RONDO_META : 0) | (has('A') ? RONDO_AHEAD : 0);
}

}  // namespace

TraceReader::TraceReader(const std::filesystem::path& file, char action)
    : action_(action),
      name_(printable(file.string())),
      binary_(std::filesystem::is_regular_file(file) ? BlktraceReader::open(file) : std::nullopt),
      lines_(file) {}

std::optional<TraceEntry> TraceReader::next() {
    while (binary_) {
        const auto event = binary_->next();
        if (!event) {
            return std::nullopt;
        }
        try {
            if (auto entry = take_event(*event)) {
                return entry;
            }
        } catch (const BadInput& error) {
            throw BadInput(name_ + ": " + error.what());
        }
    }
    while (const auto line = lines_.next()) {
        try {
            if (auto entry = read_line(replace_all(std::string(*line), "\u00a0", " "))) {
                return entry;
            }
        } catch (const BadInput& error) {
            throw BadInput(lines_.where() + ": " + error.what());
        }
    }
    return std::nullopt;
}

std::optional<TraceEntry> TraceReader::read_line(std::string_view line) {
    const Words words = split_words(line);
    if (words.empty() || words[0].starts_with('#')) {
        return std::nullopt;
    }
    if (words.size() == 4 && lower_case(words[0]) == "fio" && lower_case(words[3]) == "iolog") {
        if (format_ != Format::unknown) {
            throw BadInput("a second trace starts here, as fio appends to its log: keep one of them");
        }
        format_ = parse_count(words[2], 2, 3) == 2 ? Format::iolog2 : Format::iolog3;
        return std::nullopt;
    }
    if (format_ == Format::iolog2 || format_ == Format::iolog3) {
        return read_iolog(words);
    }
    // blkparse puts lines of its own before and after the events.
    if (!is_device_number(words[0]) || (words.size() == 1 && format_ == Format::unknown)) {
        refuse_stray_event(words, action_);
        if (format_ == Format::blkparse && is_device_number(words[0].substr(0, words[0].find(',') + 1))) {
            throw BadInput("this event is damaged: run blkparse again");
        }
        return std::nullopt;
    }
    format_ = Format::blkparse;
    return read_blkparse(words);
}

/// [MICROSECONDS] FILE ACTION [OFFSET LENGTH]
std::optional<TraceEntry> TraceReader::read_iolog(const Words& words) {
    // sync_file_range starts writeback, which the writes before it stand for, and flushes no cache.
    enum Action { read, write, sync, datasync, syncfs, wait, trim, sync_file_range };
    static const std::vector<std::string> actions{"read",   "write", "sync", "datasync",
                                                  "syncfs", "wait",  "trim", "sync_file_range"};
    const std::size_t name = format_ == Format::iolog3 ? 1 : 0;
    const std::string last = lower_case(words.back());
    if (last == "add" || last == "open" || last == "close") {
        return std::nullopt;
    }
    if (words.size() < name + 4) {
        throw BadInput("this is not an iolog entry: it needs a file, an action, an offset and a length");
    }
    const std::size_t action = parse_choice(words[words.size() - 3], actions);
    const std::string_view offset = words[words.size() - 2];
    if (action == wait) {
        waited_ = std::min(waited_ + trace_microseconds(offset), never / 2);
    }
    if (action == wait || action == trim || action == sync_file_range) {
        return std::nullopt;
    }
    TraceEntry entry{.time = name == 1 ? trace_microseconds(words[0]) : waited_};
    const std::string file(words[name].begin(), words[words.size() - 4].end());
    entry.file = files_.try_emplace(file, files_.size()).first->second;
    entry.thread = entry.file;
    if (files_.size() > most_trace_files) {
        throw BadInput("a trace may use up to 100000 files: record the device with blktrace instead");
    }
    if (action == read || action == write) {
        entry.sector = parse_count(offset, 0, most_trace_offset) / sector_bytes;
        entry.sectors = (parse_count(words.back(), 1, most_trace_bytes) + sector_bytes - 1) / sector_bytes;
        entry.flags = action == write ? RONDO_WRITE : 0;
    }
    return entry;
}

/// DEVICE CPU SEQUENCE SECONDS PID ACTION RWBS [SECTOR + COUNT] [PROCESS]
std::optional<TraceEntry> TraceReader::read_blkparse(const Words& words) {
    enum Field { device, time = 3, pid, action, letters, sector, plus, count };
    if (words.size() <= letters || words.back() == "+") {
        throw BadInput("this event is cut short: run blkparse with its default format");
    }
    if (words[action] != std::string(1, action_)) {
        if (words[action] != "m") {
            refuse_stray_event(words, action_);
        }
        return std::nullopt;
    }
    const bool has_extent = words.size() > plus && words[plus] == "+";
    return take_event({.device = std::string(words[device]),
                       .time_ns = parse_duration(std::string(words[time]) + "s").whole_nanoseconds(),
                       .pid = static_cast<unsigned>(parse_count(words[pid], 0, UINT32_MAX)),
                       .action = action_,
                       .letters = std::string(words[letters]),
                       .sector = has_extent ? parse_count(words[sector]) : 0,
                       .sectors = has_extent ? parse_count(words[count]) : 0});
}

std::optional<TraceEntry> TraceReader::take_event(const BlockEvent& event) {
    if (event.action != action_) {
        return std::nullopt;
    }
    files_.try_emplace(event.device, 0);
    if (files_.size() > 1) {
        throw BadInput("a second device appears here: keep one device's events");
    }
    first_time_ = first_time_.value_or(event.time_ns);
    TraceEntry entry{.time = std::clamp<Nanos>(event.time_ns - *first_time_, 0, never / 2),
                     .thread = event.pid};
    if (event.sectors == 0) {
        return event.letters.starts_with('F') ? std::optional(entry) : std::nullopt;
    }
    if (event.letters.find_first_of("RW") == std::string::npos) {
        return std::nullopt;
    }
    if (event.sector > most_trace_offset / sector_bytes || event.sectors > most_trace_bytes / sector_bytes) {
        throw BadInput("a request is over 1 GiB, or far beyond any disk: check that the trace is whole");
    }
    entry.sector = event.sector;
    entry.sectors = event.sectors;
    entry.flags = blkparse_flags(event.letters);
    return entry;
}

}  // namespace rondo::sim
