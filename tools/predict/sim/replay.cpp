// SPDX-License-Identifier: GPL-2.0
// Issues the entries of a recorded trace.
#include <fmt/format.h>

#include "common/error.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"
#include "predict/sim/sources.hpp"
#include "predict/sim/trace.hpp"

namespace rondo::sim {
namespace {

/// Q events show what programs asked for. A trace of the driver alone has only D events.
char action_to_replay(const std::filesystem::path& trace) {
    const std::string name = printable(trace.string());
    TraceReader reader(trace);
    if (!std::filesystem::is_regular_file(trace)) {
        throw BadInput(name + " cannot be read twice: save the trace to a file");
    }
    if (reader.next()) {
        return 'Q';
    }
    if (!reader.is_recognised()) {
        throw BadInput(name +
                       " has no requests, as it is neither a fio iolog nor blkparse's text: give what fio's "
                       "--write_iolog, blktrace or blkparse wrote, from its first line");
    }
    if (!TraceReader(trace, 'D').next()) {
        throw BadInput(name +
                       " has no requests: record reads or writes, and with blktrace its Q or D events");
    }
    return 'D';
}

/// The first sector of each of the trace's files.
std::vector<std::uint64_t> lay_out_files(const std::filesystem::path& trace, char action,
                                         std::uint64_t disk_sectors) {
    const std::string name = printable(trace.string());
    TraceReader reader(trace, action);
    std::vector<std::uint64_t> lengths;
    while (const auto entry = reader.next()) {
        lengths.resize(std::max<std::size_t>(lengths.size(), entry->file + 1));
        lengths[entry->file] = std::max(lengths[entry->file], entry->sector + entry->sectors);
    }
    std::uint64_t spare = disk_sectors;
    for (const std::uint64_t length : lengths) {
        if (length > spare) {
            throw BadInput(
                fmt::format("{} reaches beyond the disk's {}: give a profile with a larger capacity", name,
                            to_text(bytes(static_cast<double>(disk_sectors * sector_bytes)))));
        }
        spare -= length;
    }
    std::vector<std::uint64_t> starts{0};
    for (const std::uint64_t length : lengths) {
        starts.push_back(starts.back() + length + spare / lengths.size());
    }
    return starts;
}

class Replay final : public Source {
public:
    Replay(const std::filesystem::path& trace, char action, std::uint64_t disk_sectors)
        : file_starts_(lay_out_files(trace, action, disk_sectors)), reader_(trace, action) {}

    void start(Engine& engine) override {
        waited_for_ = engine.add_group("replay", RONDO_DISCRETE);
        writeback_ = engine.add_group("replay writeback", RONDO_BULK);
        await_entry(engine, 0);
    }

    void alarm(Engine& engine, unsigned /*client*/) override {
        const Ask ask{.source = this,
                      .client = entry_.thread,
                      .group = (entry_.flags & RONDO_ASYNC) != 0 ? writeback_ : waited_for_,
                      .sector = file_starts_.at(entry_.file) + entry_.sector,
                      .sectors = entry_.sectors,
                      .flags = entry_.flags};
        if (outstanding_ < largest_buffer) {
            ++outstanding_;
            engine.issue(ask);
        } else {
            engine.refuse(ask);
        }
        if (reader_.is_timed()) {
            await_entry(engine, 0);
        }
    }

    void done(Engine& engine, unsigned /*client*/) override {
        --outstanding_;
        if (!reader_.is_timed()) {
            await_entry(engine, engine.now() + turnaround);
        }
    }

private:
    void await_entry(Engine& engine, Nanos earliest) {
        if (const auto entry = reader_.next()) {
            entry_ = *entry;
            engine.alarm(std::max(entry_.time, earliest), this, 0);
        }
    }

    std::vector<std::uint64_t> file_starts_;
    TraceReader reader_;
    TraceEntry entry_;
    std::size_t waited_for_ = 0;
    std::size_t writeback_ = 0;
    unsigned outstanding_ = 0;
};

}  // namespace

std::unique_ptr<Source> make_replay(const std::filesystem::path& trace, std::uint64_t disk_sectors) {
    return std::make_unique<Replay>(trace, action_to_replay(trace), disk_sectors);
}

}  // namespace rondo::sim
