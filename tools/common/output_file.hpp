// SPDX-License-Identifier: GPL-2.0
// Keeps a slip on the command line from costing a file. Call it for each output that a user names, before
// any work is done.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace rondo {

struct FileKind {
    std::string name;                ///< With its article: "a recording".
    std::vector<std::string> marks;  ///< Text that stands near the start of every such file.
};

/// Passes a new or empty file, a pipe, a terminal, and an earlier file of `kind` that is not among `inputs`
/// under any name. Throws BadInput, which starts with `flag`, for anything else.
void require_replaceable(const std::string& flag, const std::filesystem::path& file, const FileKind& kind,
                         const std::vector<std::filesystem::path>& inputs = {});

/// For a verb that writes only after minutes of work. Throws BadInput unless `file` could be made.
void require_place_for(const std::string& flag, const std::filesystem::path& file);

}  // namespace rondo
