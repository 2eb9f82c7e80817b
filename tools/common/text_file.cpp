// SPDX-License-Identifier: GPL-2.0
// Decodes text files.
#include "common/text_file.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstring>
#include <utility>

#include "common/error.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"

namespace rondo {

LineReader::LineReader(std::filesystem::path file) : file_(std::move(file)) {
    const std::string name = printable(file_.string());
    std::error_code ignored;
    if (std::filesystem::is_directory(file_, ignored)) {
        throw BadInput(fmt::format("{} is a directory: name a file", name));
    }
    if (input_.open(file_, std::ios::in | std::ios::binary) == nullptr) {
        throw BadInput(fmt::format("cannot read {}: {}; check the path", name, std::strerror(errno)));
    }
    ahead_.resize(3);
    ahead_.resize(static_cast<std::size_t>(input_.sgetn(ahead_.data(), 3)));
    if (ahead_ == "\xef\xbb\xbf") {
        ahead_.clear();
    } else if (ahead_.starts_with("\xff\xfe") || ahead_.starts_with("\xfe\xff")) {
        encoding_ = ahead_[0] == '\xff' ? Encoding::utf16_little : Encoding::utf16_big;
        ahead_.erase(0, 2);
    } else if (ahead_.size() > 1 && (ahead_[0] == 0) != (ahead_[1] == 0)) {
        encoding_ = ahead_[1] == 0 ? Encoding::utf16_little : Encoding::utf16_big;
    }
}

int LineReader::next_byte() {
    if (ahead_.empty()) {
        return input_.sbumpc();
    }
    const auto byte = static_cast<unsigned char>(ahead_.front());
    ahead_.erase(0, 1);
    return byte;
}

int LineReader::next_unit() {
    const int first = next_byte();
    if (encoding_ == Encoding::utf8 || first == EOF) {
        return first;
    }
    const int second = next_byte();
    if (second == EOF) {
        throw BadInput(
            fmt::format("{}: the UTF-16 text is cut short: save the file again as UTF-8", where()));
    }
    return encoding_ == Encoding::utf16_little ? second << 8 | first : first << 8 | second;
}

void LineReader::append_utf16(int unit) {
    int code = unit;
    if (unit >= 0xd800 && unit < 0xe000) {
        const int low = next_unit();
        if (unit >= 0xdc00 || low < 0xdc00 || low >= 0xe000) {
            throw BadInput(
                fmt::format("{}: the UTF-16 text is damaged: save the file again as UTF-8", where()));
        }
        code = 0x10000 + ((unit - 0xd800) << 10) + (low - 0xdc00);
    }
    const int trailing = 1 + (code >= 0x800 ? 1 : 0) + (code >= 0x10000 ? 1 : 0);
    line_ += static_cast<char>(0xff80 >> trailing | code >> 6 * trailing);
    for (int i = trailing - 1; i >= 0; --i) {
        line_ += static_cast<char>(0x80 | (code >> 6 * i & 0x3f));
    }
}

std::optional<std::string_view> LineReader::next() {
    line_.clear();
    ++number_;
    int unit = next_unit();
    if (after_return_ && unit == '\n') {
        unit = next_unit();
    }
    if (unit == EOF) {
        return std::nullopt;
    }
    for (; unit != EOF && unit != '\n' && unit != '\r'; unit = next_unit()) {
        if (unit == 0 || line_.size() >= longest_line) {
            throw BadInput(fmt::format("{}: this is not a text file: name one saved as UTF-8", where()));
        }
        if (encoding_ == Encoding::utf8 || unit < 0x80) {
            line_ += static_cast<char>(unit);
        } else {
            append_utf16(unit);
        }
    }
    after_return_ = unit == '\r';
    return line_;
}

std::string LineReader::where() const {
    return fmt::format("{}:{}", printable(file_.string()), number_);
}

std::string read_text_file(const std::filesystem::path& file, Bytes limit) {
    LineReader reader(file);
    std::string text;
    while (const auto line = reader.next()) {
        text.append(*line).push_back('\n');
        if (text.size() > limit.whole_bytes()) {
            throw BadInput(fmt::format("{} is larger than the limit of {}: check that it is the right file",
                                       printable(file.string()), to_text(limit)));
        }
    }
    return text;
}

}  // namespace rondo
