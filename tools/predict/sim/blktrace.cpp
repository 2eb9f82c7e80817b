// SPDX-License-Identifier: GPL-2.0
// Decodes struct blk_io_trace in either byte order, and merges the CPUs' files.
#include "predict/sim/blktrace.hpp"

#include <fmt/format.h>
#include <linux/blktrace_api.h>

#include <algorithm>

#include "common/error.hpp"
#include "common/text.hpp"

namespace rondo::sim {
namespace {

bool has_blktrace_magic(std::uint32_t word) {
    return (word & 0xffffff00) == BLK_IO_TRACE_MAGIC;
}

bool starts_as_blktrace(const std::filesystem::path& file) {
    std::uint32_t word = 0;
    std::ifstream(file, std::ios::binary).read(reinterpret_cast<char*>(&word), sizeof word);
    // The last byte is the version, which tells it from text that starts with "eat".
    const auto is_magic = [](std::uint32_t magic) {
        return has_blktrace_magic(magic) && (magic & 0xff) < '\t';
    };
    return is_magic(word) || is_magic(__builtin_bswap32(word));
}

/// `file` and, if it is named as one CPU's, those of the others.
std::vector<std::filesystem::path> files_of_all_cpus(const std::filesystem::path& file) {
    const auto is_one_cpus = [&](const std::filesystem::path& other) {
        const std::string number = other.extension();
        return other.stem() == file.stem() && other.stem().extension() == ".blktrace" && number.size() > 1 &&
               number.find_first_not_of("0123456789", 1) == std::string::npos;
    };
    std::vector<std::filesystem::path> files;
    if (std::error_code ignored; is_one_cpus(file)) {
        for (const auto& entry :
             std::filesystem::directory_iterator(std::filesystem::absolute(file).parent_path(), ignored)) {
            if (is_one_cpus(entry.path()) && entry.is_regular_file(ignored)) {
                files.push_back(entry.path());
            }
        }
    }
    std::ranges::sort(files);
    return files.empty() ? std::vector{file} : files;
}

void swap_byte_order(blk_io_trace& record) {
    for (auto* word : {&record.magic, &record.bytes, &record.action, &record.pid, &record.device}) {
        *word = __builtin_bswap32(*word);
    }
    record.time = __builtin_bswap64(record.time);
    record.sector = __builtin_bswap64(record.sector);
    record.pdu_len = __builtin_bswap16(record.pdu_len);
}

std::string rwbs_letters(const blk_io_trace& record) {
    const auto has = [&](std::uint32_t category) { return (record.action >> BLK_TC_SHIFT & category) != 0; };
    std::string letters = has(BLK_TC_FLUSH) ? "F" : "";
    letters += has(BLK_TC_DISCARD) ? 'D' : has(BLK_TC_WRITE) ? 'W' : record.bytes > 0 ? 'R' : 'N';
    return letters + (has(BLK_TC_AHEAD) ? "A" : "") + (has(BLK_TC_SYNC) ? "S" : "") +
           (has(BLK_TC_META) ? "M" : "");
}

}  // namespace

void BlktraceReader::CpuFile::advance() {
    constexpr unsigned minor_bits = 20;
    const auto refuse = [&](std::string_view why) {
        throw BadInput(fmt::format("{} {}", printable(path.string()), why));
    };
    for (head.reset(); !head;) {
        blk_io_trace record{};
        if (input.read(reinterpret_cast<char*>(&record), sizeof record).gcount() == 0) {
            return;
        }
        if (!has_blktrace_magic(record.magic)) {
            swap_byte_order(record);
        }
        if (!input || !has_blktrace_magic(record.magic) ||
            input.ignore(record.pdu_len).gcount() != record.pdu_len) {
            refuse("is cut short or damaged: record it again, or give what blkparse makes of it");
        }
        if (record.magic != (BLK_IO_TRACE_MAGIC | 7)) {
            refuse("is in a newer format of blktrace's: run it through blkparse, and give that text");
        }
        const unsigned action = record.action & 0xff;
        const bool is_request = (record.action >> BLK_TC_SHIFT & (BLK_TC_NOTIFY | BLK_TC_PC)) == 0;
        if (is_request && (action == __BLK_TA_QUEUE || action == __BLK_TA_ISSUE)) {
            head = {
                fmt::format("{},{}", record.device >> minor_bits, record.device & ((1U << minor_bits) - 1)),
                static_cast<std::int64_t>(record.time & INT64_MAX),
                record.pid,
                action == __BLK_TA_QUEUE ? 'Q' : 'D',
                rwbs_letters(record),
                record.sector,
                record.bytes / 512};
        }
    }
}

std::optional<BlktraceReader> BlktraceReader::open(const std::filesystem::path& file) {
    // A CPU that saw no request leaves an empty file.
    const auto paths = files_of_all_cpus(file);
    if (std::ranges::none_of(paths, starts_as_blktrace)) {
        return std::nullopt;
    }
    BlktraceReader reader;
    for (const std::filesystem::path& path : paths) {
        CpuFile& added = reader.files_.emplace_back(CpuFile{path, std::ifstream(path, std::ios::binary), {}});
        if (!added.input) {
            throw BadInput(
                fmt::format("cannot read {}: each CPU's file is needed", printable(path.string())));
        }
        added.advance();
    }
    return reader;
}

std::optional<BlockEvent> BlktraceReader::next() {
    CpuFile& earliest = *std::ranges::min_element(files_, {}, [](const CpuFile& file) {
        return std::pair(!file.head, file.head ? file.head->time_ns : 0);
    });
    std::optional<BlockEvent> event = earliest.head;
    if (event) {
        earliest.advance();
    }
    return event;
}

}  // namespace rondo::sim
