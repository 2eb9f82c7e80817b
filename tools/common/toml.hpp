// SPDX-License-Identifier: GPL-2.0
// A strict reader for Rondo's TOML files. Keys match in any letter case, and every BadInput that it
// throws starts with the file, the line and the key.
//
//     const TomlValue file = read_toml(path);
//     file.allow({"name", "round", "streams"});
//     const Duration round = file.has("round") ? file["round"].duration() : seconds(1);
//     for (const TomlValue& stream : file.list("streams")) { ... }
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "common/units.hpp"

namespace rondo {

/// A table, a list or a single value.
class TomlValue {
public:
    /// Refuses any key of this table that is not in `known`. Call it first, so that a misspelt key is
    /// reported as such and not as a missing one.
    void allow(const std::vector<std::string>& known) const;
    bool has(std::string_view key) const;
    /// Refuses a missing key.
    const TomlValue& operator[](std::string_view key) const;
    /// The items under `key`: none if it is missing, and one if it is not a list.
    std::vector<TomlValue> list(std::string_view key) const;
    /// This table's values, each with its key().
    const std::vector<TomlValue>& entries() const;
    /// In lower case, with _ for -.
    const std::string& key() const { return key_; }

    /// A string as it stands, or a number or boolean as text.
    const std::string& text() const;
    Duration duration() const;
    Bytes size() const;
    ByteRate byte_rate() const;
    Frequency frequency() const;
    double share() const;
    double number() const;
    std::uint64_t count(std::uint64_t least = 0, std::uint64_t most = UINT64_MAX) const;
    bool boolean() const;
    /// The value's index in `known`.
    std::size_t choice(const std::vector<std::string>& known) const;

    /// Throws BadInput for this value.
    [[noreturn]] void refuse(std::string_view why) const;
    void require(bool holds, std::string_view why) const;

private:
    friend class TomlConverter;
    enum class Kind { scalar, list, table };

    const TomlValue* find(std::string_view key) const;

    Kind kind_ = Kind::scalar;
    std::string where_;
    std::string key_;
    std::string text_;
    std::vector<TomlValue> children_;
};

/// Reads a file of at most 1 MiB, checks `version = 1`, and returns the rest of its top table.
TomlValue read_toml(const std::filesystem::path& file);

/// The same for text in memory. `name` stands for the file in messages.
TomlValue parse_toml(std::string_view text, const std::string& name);

/// `text` as a TOML string, with its quotes.
std::string toml_string(std::string_view text);

}  // namespace rondo
