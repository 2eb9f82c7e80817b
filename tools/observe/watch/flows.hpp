// SPDX-License-Identifier: GPL-2.0
// Sorts reads into flows: the reads of one file in order, whichever processes or threads make them.
//
// A read through the page cache is placed by its file, and so stays in its flow over fragments and stripes.
// A direct read is placed by its sector.
#pragma once

#include <array>
#include <map>
#include <string>

#include "bpf/watch.h"

namespace rondo::watch {

struct Flow {
    std::uint64_t id = 0;
    bool buffered = false;
    watch_source source{};  ///< These two are known once it is sequential.
    std::string file{};
    std::uint64_t requests = 0;
    std::uint64_t in_order = 0;  ///< Those that touch one of the last few.
    std::uint64_t bytes = 0;
    std::uint64_t from = UINT64_MAX;  ///< What it spans.
    std::uint64_t to = 0;
    std::int64_t last_ns = 0;
    std::array<std::pair<std::uint64_t, std::uint64_t>, 8> recent{};

    bool is_sequential() const;
};

class Flows {
public:
    /// The reference holds until the next call.
    const Flow& add(const watch_completion& read);

    /// By id.
    std::map<std::uint64_t, const Flow*> sequential() const;

    void forget_idle(std::int64_t since_ns);

private:
    /// A file or a disk, and how far in it the flow has come.
    using Place = std::pair<std::uint64_t, std::uint64_t>;

    std::multimap<Place, Flow>::iterator nearest(const Place& place, std::uint64_t reach);
    void make_room();

    std::multimap<Place, Flow> flows_;
    std::uint64_t last_id_ = 0;
};

}  // namespace rondo::watch
