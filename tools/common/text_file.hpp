// SPDX-License-Identifier: GPL-2.0
// Reads text files as people save them, and writes files atomically.
#pragma once

#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <string_view>

#include "common/units.hpp"

namespace rondo {

/// Reads a file of any length a line at a time. Lines come as UTF-8, whether the file is UTF-8 or UTF-16,
/// with or without a byte-order mark, and whether they end in LF, CRLF or CR. Throws BadInput.
class LineReader {
public:
    static constexpr std::size_t longest_line = 1 << 20;

    explicit LineReader(std::filesystem::path file);

    /// The next line, without its end. It is valid until the next call.
    std::optional<std::string_view> next();

    /// "file:line" of the line last returned.
    std::string where() const;

private:
    enum class Encoding { utf8, utf16_little, utf16_big };

    int next_byte();
    int next_unit();
    void append_utf16(int unit);

    std::filesystem::path file_;
    std::filebuf input_;
    std::string ahead_;  ///< Bytes that were read to tell the encoding.
    Encoding encoding_ = Encoding::utf8;
    std::string line_;
    std::size_t number_ = 0;
    bool after_return_ = false;
};

/// The whole of a file as LineReader gives it, each line ended by LF. Throws BadInput above `limit`.
std::string read_text_file(const std::filesystem::path& file, Bytes limit = mebibytes(1));

/// Replaces `file` so that a reader, or a crash, sees the old content or the new and never a part.
/// Keeps its mode and follows a symbolic link. A pipe or a terminal is simply written to. Throws Failure.
void write_file_atomically(const std::filesystem::path& file, std::string_view content);

}  // namespace rondo
