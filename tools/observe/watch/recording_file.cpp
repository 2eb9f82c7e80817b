// SPDX-License-Identifier: GPL-2.0
// Opens a recording with care, since root writes it and the disk's own name is on the same command line.
#include "observe/watch/recording_file.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "common/error.hpp"
#include "common/text.hpp"

namespace rondo::watch {
namespace {

bool holds_other_data(const std::filesystem::path& file) {
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(file, ignored)) {
        return std::filesystem::is_block_file(file, ignored);
    }
    constexpr std::string_view opening = R"({"type":"start")";
    std::string found(opening.size(), '\0');
    std::ifstream input(file);
    return input.read(found.data(), std::ssize(found)).gcount() > 0 && found != opening;
}

}  // namespace

RecordingFile::RecordingFile(std::filesystem::path file) : file_(std::move(file)) {
    if (holds_other_data(file_)) {
        throw BadInput(fmt::format("--record would overwrite {}, which is not a recording: name a new file",
                                   printable(file_.string())));
    }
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
