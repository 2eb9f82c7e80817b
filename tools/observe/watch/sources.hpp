// SPDX-License-Identifier: GPL-2.0
// Names the program behind a request, with its container or service.
#pragma once

#include "bpf/watch.h"
#include "system/containers.hpp"
#include "system/owners.hpp"

namespace rondo::watch {

class SourceNames {
public:
    explicit SourceNames(const System& system);

    /// Such as "ffmpeg in container jellyfin". Writeback goes by the process that has written most.
    std::string of(const watch_source& source);

    /// " in container NAME" or nothing, for a cgroup's path from the root.
    std::string container_suffix(const std::filesystem::path& cgroup);

    /// Notes who has written how much. Call it often, since a process's count ends with it.
    void follow_writers();

private:
    struct Writer {
        std::uint64_t parent = 0;
        std::uint64_t counted = 0;
        std::uint64_t excused = 0;  ///< Of that: what came before the watch, or has another's name.
        bool ended = false;
        std::string program{};
        std::filesystem::path cgroup{};

        std::uint64_t written() const { return counted - std::min(counted, excused); }
    };

    std::string place_suffix(const std::filesystem::path& cgroup);
    void count_writers(bool from_now);
    void excuse_parents();

    const System* system_;
    OwnerNames owners_;
    Containers containers_;
    std::map<std::filesystem::path, std::string> container_suffixes_;
    std::map<std::uint64_t, Writer> writers_;
    bool saw_writeback_ = false;
};

}  // namespace rondo::watch
