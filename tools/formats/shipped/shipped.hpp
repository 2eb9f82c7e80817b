// SPDX-License-Identifier: GPL-2.0
// The disks and workloads of tables/, which are taken by name wherever a file of their kind is.
#pragma once

#include "common/toml.hpp"

namespace rondo {

enum class Shelf { disks, workloads };

struct ShippedFile {
    Shelf shelf;
    std::string name;
    std::string text;

    TomlValue read() const { return parse_toml(text, name); }
    /// The comment that it starts with.
    std::string summary() const;
};

std::vector<ShippedFile> shipped_files(Shelf shelf);

/// Throws BadInput, which suggests the names that there are.
ShippedFile shipped_file(Shelf shelf, const std::string& name);

/// The user's own file comes first. A bare word that names none is looked for on the shelf. Throws BadInput.
TomlValue read_file_or_shipped(Shelf shelf, const std::filesystem::path& name);

/// What `name` means in a file that lies in `directory`: a path from there, or still a shipped name.
std::filesystem::path named_from(const std::filesystem::path& directory, const std::string& name);

}  // namespace rondo
