// SPDX-License-Identifier: GPL-2.0
// A recording as it is written: a line at a time, so that a crash leaves all but the last.
#pragma once

#include <filesystem>
#include <fstream>

#include "observe/watch/journal.hpp"

namespace rondo::watch {

class RecordingFile {
public:
    /// Replaces an earlier recording, and refuses any other file that has content. Throws.
    explicit RecordingFile(std::filesystem::path file);

    void write(const Json& line);

private:
    void require_written() const;

    std::filesystem::path file_;
    std::ofstream output_;
};

}  // namespace rondo::watch
