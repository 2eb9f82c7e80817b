// SPDX-License-Identifier: GPL-2.0
// Looks at what an output would replace.
#include "common/output_file.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "common/error.hpp"
#include "common/text.hpp"

namespace rondo {
namespace {

bool is_empty_or_of_kind(const std::filesystem::path& file, const FileKind& kind) {
    std::string opening(2048, '\0');
    std::ifstream input(file, std::ios::binary);
    opening.resize(static_cast<std::size_t>(input.read(opening.data(), std::ssize(opening)).gcount()));
    const auto found = [&](const std::string& mark) { return opening.find(mark) != std::string::npos; };
    return input.is_open() && (opening.empty() || std::ranges::all_of(kind.marks, found));
}

}  // namespace

void require_replaceable(const std::string& flag, const std::filesystem::path& file, const FileKind& kind,
                         const std::vector<std::filesystem::path>& inputs) {
    namespace fs = std::filesystem;
    const auto refuse = [&](const std::string& what) {
        throw BadInput(fmt::format("{} would overwrite {}, which is {}: name a new file", flag,
                                   printable(file.string()), what));
    };
    std::error_code ignored;
    const fs::file_status status = fs::status(file, ignored);
    if (fs::is_block_file(status) || fs::is_directory(status)) {
        refuse(fmt::format("a {} and not {}", fs::is_directory(status) ? "directory" : "disk", kind.name));
    }
    if (!fs::is_regular_file(status)) {
        return;
    }
    if (std::ranges::any_of(inputs,
                            [&](const fs::path& input) { return fs::equivalent(input, file, ignored); })) {
        refuse("its own input");
    }
    if (!is_empty_or_of_kind(file, kind)) {
        refuse("not " + kind.name);
    }
}

void require_place_for(const std::string& flag, const std::filesystem::path& file) {
    const auto directory = std::filesystem::absolute(file).parent_path();
    if (std::filesystem::is_block_file(file) || std::filesystem::is_directory(file) || !file.has_filename()) {
        throw BadInput(
            fmt::format("{}: {} is a device or a directory: name a file", flag, in_quotes(file.string())));
    }
    if (::access(directory.c_str(), W_OK) != 0 && !std::filesystem::is_other(file)) {
        throw BadInput(
            fmt::format("cannot write into {}: give {} a file in a directory that exists and that you may "
                        "write to",
                        in_quotes(directory.string()), flag));
    }
}

}  // namespace rondo
