// SPDX-License-Identifier: GPL-2.0
// Looks names up among the files that were built in.
#include "formats/shipped/shipped.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/error.hpp"
#include "common/text.hpp"

namespace rondo {
namespace {

bool is_bare_word(const std::string& name) {
    return name.find_first_of("/.") == std::string::npos;
}

/// A folder does not hide a shipped name: many a media server has one called "library".
bool holds_file(const std::filesystem::path& path) {
    std::error_code ignored;
    return std::filesystem::exists(path, ignored) && !std::filesystem::is_directory(path, ignored);
}

}  // namespace

std::string ShippedFile::summary() const {
    return std::string(trimmed(split(text, '\n').front().substr(1)));
}

std::vector<ShippedFile> shipped_files(Shelf shelf) {
    std::vector<ShippedFile> files{
#include "shipped.inc"
    };
    std::erase_if(files, [&](const ShippedFile& file) { return file.shelf != shelf; });
    return files;
}

ShippedFile shipped_file(Shelf shelf, const std::string& name) {
    std::vector<std::string> names;
    for (const ShippedFile& file : shipped_files(shelf)) {
        if (file.name == lower_case(name)) {
            return file;
        }
        names.push_back(file.name);
    }
    throw BadInput(fmt::format("{} is neither a file nor a {} that comes with Rondo: {}", in_quotes(name),
                               shelf == Shelf::disks ? "disk" : "workload", suggestion(name, names)));
}

TomlValue read_file_or_shipped(Shelf shelf, const std::filesystem::path& name) {
    return is_bare_word(name) && !holds_file(name) ? shipped_file(shelf, name).read() : read_toml(name);
}

std::filesystem::path named_from(const std::filesystem::path& directory, const std::string& name) {
    return is_bare_word(name) && !holds_file(directory / name) ? std::filesystem::path(name)
                                                               : directory / name;
}

}  // namespace rondo
