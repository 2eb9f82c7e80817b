// SPDX-License-Identifier: GPL-2.0
// What sysfs, /proc and the cgroup tree add to the probes' numbers.
#pragma once

#include "observe/watch/journal.hpp"
#include "observe/watch/sources.hpp"

namespace rondo::watch {

class LiveDisks {
public:
    /// There is at least one.
    explicit LiveDisks(std::vector<Disk> disks);

    std::vector<std::uint32_t> numbers() const;

    /// The overruns are those since the last call.
    std::vector<DiskState> states();

    StreamName name(const watch_stream& stream);

    SourceNames& sources() { return sources_; }

private:
    struct Entry {
        Disk disk;
        std::uint32_t number;
        std::uint64_t overruns;
    };

    StreamName reservation_name(const watch_stream& stream);

    std::vector<Entry> entries_;
    OwnerNames owners_;
    SourceNames sources_;
};

}  // namespace rondo::watch
