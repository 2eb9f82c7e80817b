// SPDX-License-Identifier: GPL-2.0
// Opens a recording with care, since root writes it and the disk's own name is on the same command line.
#include "observe/watch/recording_file.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "common/error.hpp"
#include "common/output_file.hpp"
#include "common/text.hpp"

namespace rondo::watch {

RecordingFile::RecordingFile(std::filesystem::path file) : file_(std::move(file)) {
    require_replaceable("--record", file_, {"a recording", {R"({"type":"start")"}});
    output_.open(file_);
    require_written();
}

void RecordingFile::write(const Json& line) {
    output_ << line.dump(-1, ' ', false, Json::error_handler_t::replace) << '\n';
    if (line["type"] != "miss") {
        output_.flush();
    }
    require_written();
}

void RecordingFile::require_written() const {
    if (!output_) {
        throw Failure(
            fmt::format("cannot write {}: {}; name a file in a directory that you can write to, with room",
                        printable(file_.string()), std::strerror(errno)));
    }
}

}  // namespace rondo::watch
