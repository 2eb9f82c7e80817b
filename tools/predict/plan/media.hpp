// SPDX-License-Identifier: GPL-2.0
// The bytes that a media file needs, moment by moment.
#pragma once

#include <filesystem>
#include <string_view>

#include "predict/plan/stream_kind.hpp"

namespace rondo::planning {

/// Sorts the packets that ffprobe lists into spans of time.
class PacketTrace {
public:
    static constexpr Duration step = milliseconds(50);

    /// Takes a line such as "pts_time=1.5|dts_time=1.4|size=900", and ignores any other.
    void add(std::string_view line);

    /// Scaled up towards `file_size`, since a player reads the container and its padding too. Throws BadInput
    /// if there is under a second, or no timestamp.
    StreamKind finish(const std::string& name, Bytes file_size) const;

private:
    std::vector<Bytes> sizes_;
    double clock_ = 0;   ///< The latest packet's time, from the start.
    double offset_ = 0;  ///< What the file's timestamps are ahead of that.
    bool started_ = false;
    double first_byte_ = INFINITY;  ///< Of the part of the file that the packets lie in.
    double end_byte_ = 0;
};

/// Runs ffprobe, which parses untrusted data, and so never as root. A text file is read as a list of sizes
/// with their times. Throws BadInput or Failure.
StreamKind probe_media(const std::filesystem::path& file);

}  // namespace rondo::planning
