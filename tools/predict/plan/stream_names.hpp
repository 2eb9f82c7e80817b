// SPDX-License-Identifier: GPL-2.0
// Streams as their owners name them: "4k", "camera", or a rate in the unit that they think in.
#pragma once

#include <span>

#include "predict/plan/stream_kind.hpp"

namespace rondo::planning {

struct CommonStream {
    const char* name;
    const char* rate;
    const char* one;
    const char* many;
    bool recorded = false;
};

std::span<const CommonStream> common_streams();

/// A common stream's name, or a rate. Throws BadInput.
StreamKind parse_stream(const std::string& text);

/// Its mean rate in the unit that it was given in: "25 Mbit/s".
std::string rate_text(const StreamKind& kind);

/// "4 films in 4K at 25 Mbit/s", "1 recording of 2 MB/s".
std::string streams_text(const StreamKind& kind, int count);

}  // namespace rondo::planning
