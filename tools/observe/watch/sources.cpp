// SPDX-License-Identifier: GPL-2.0
// Looks in /proc and the cgroup tree, and remembers what may be gone by the end.
#include "observe/watch/sources.hpp"

#include <algorithm>
#include <cstring>

#include "common/text.hpp"
#include "system/systemd.hpp"

namespace rondo::watch {
namespace {

constexpr std::size_t most_remembered = 4096;
/// Less is a log file, and no reason for writeback to hold a disk.
constexpr std::uint64_t least_written = 4 << 20;

/// The kernel's threads that write out what programs have left in memory.
bool writes_for_others(const watch_source& source, std::string_view program) {
    return source.kernel_write != 0 && (program.starts_with("kworker") || program.starts_with("dmcrypt") ||
                                        program.find("_raid") != std::string_view::npos);
}

}  // namespace

SourceNames::SourceNames(const System& system) : system_(&system), owners_(system), containers_(system) {
    count_writers(true);
}

std::string SourceNames::container_suffix(const std::filesystem::path& cgroup) {
    if (container_suffixes_.size() > most_remembered) {
        container_suffixes_.clear();
    }
    const auto [entry, is_new] = container_suffixes_.try_emplace(cgroup);
    if (const auto container = is_new ? containers_.around(cgroup) : std::nullopt) {
        entry->second = " in container " + printable(container->name);
    }
    return entry->second;
}

std::string SourceNames::place_suffix(const std::filesystem::path& cgroup) {
    const std::string container = container_suffix(cgroup);
    const std::string unit = unit_around(cgroup);
    return container.empty() && unit.ends_with(".service") && !unit.starts_with("user@")
               ? " in " + printable(unit)
               : container;
}

/// The kernel adds the count of a process that has ended to its parent's.
void SourceNames::excuse_parents() {
    for (auto entry = writers_.rbegin(); entry != writers_.rend(); ++entry) {
        auto& [process, writer] = *entry;
        if (writer.ended || process_exists(*system_, process)) {
            continue;
        }
        writer.ended = true;
        const auto parent = writers_.find(writer.parent);
        // What a child wrote too briefly to be named is best put down to its parent.
        const std::uint64_t known = writer.program.empty() ? writer.excused : writer.counted;
        if (parent != writers_.end() && !parent->second.ended) {
            parent->second.counted += known;
            parent->second.excused += known;
        }
    }
}

void SourceNames::count_writers(bool from_now) {
    excuse_parents();
    for (const std::uint64_t process : all_processes(*system_)) {
        const auto [entry, is_new] = writers_.try_emplace(process);
        Writer& writer = entry->second;
        if (is_new || writer.ended) {
            writer = {.parent = parent_of(*system_, process)};
        }
        writer.counted = bytes_moved_by(*system_, process, true).value_or(writer.counted);
        writer.excused = from_now ? writer.counted : writer.excused;
        if (writer.written() >= least_written && writer.program.empty()) {
            writer.program = program_of(*system_, process);
            writer.cgroup = cgroup_of(*system_, process);
            container_suffix(writer.cgroup);
        }
    }
    std::erase_if(writers_, [&](const auto& entry) {
        return entry.second.ended && (entry.second.program.empty() || writers_.size() > most_remembered);
    });
}

void SourceNames::follow_writers() {
    if (saw_writeback_) {
        count_writers(false);
    }
}

std::string SourceNames::of(const watch_source& source) {
    const std::string_view program(source.program, ::strnlen(source.program, sizeof source.program));
    const std::filesystem::path cgroup =
        source.cgroup == 0 ? "/" : owners_.of({Owner::Kind::cgroup, source.cgroup});
    if (!writes_for_others(source, program)) {
        return (program.starts_with("kworker") ? "the kernel's workers" : printable(program)) +
               place_suffix(cgroup);
    }
    saw_writeback_ = true;
    const Writer* busiest = nullptr;
    for (const auto& [process, writer] : writers_) {
        if (!writer.program.empty() && lies_within(writer.cgroup, cgroup) &&
            (busiest == nullptr || writer.written() > busiest->written())) {
            busiest = &writer;
        }
    }
    return busiest == nullptr ? "writeback" + place_suffix(cgroup)
                              : printable(busiest->program) + place_suffix(busiest->cgroup);
}

}  // namespace rondo::watch
