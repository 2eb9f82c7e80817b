// SPDX-License-Identifier: GPL-2.0
// Looks at what an output would replace.
#include "common/output_file.hpp"

#include <fmt/format.h>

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

}  // namespace rondo
