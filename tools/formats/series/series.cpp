// SPDX-License-Identifier: GPL-2.0
// Tells the form of a file, and puts the file and the line before a refusal.
#include "formats/series/series.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/error.hpp"
#include "common/text.hpp"
#include "formats/series/forms.hpp"

namespace rondo {
namespace series {

const std::deque<Lines::Line>& Lines::ahead(std::size_t count) {
    constexpr std::size_t largest_file = 1 << 29;
    constexpr std::size_t longest_look = 1 << 22;
    while (ahead_.size() < count && bytes_ahead_ < longest_look) {
        decoding = true;
        const auto line = reader_.next();
        decoding = false;
        if (!line) {
            break;
        }
        ++lines_read_;
        bytes_read_ += line->size() + 1;
        if (bytes_read_ > largest_file) {
            throw BadInput("it is larger than the limit of 512 MiB: give a part of it");
        }
        if (!trimmed(*line).empty()) {
            bytes_ahead_ += line->size();
            ahead_.push_back({lines_read_, std::string(*line)});
        }
    }
    return ahead_;
}

std::optional<std::string> Lines::next() {
    if (ahead(1).empty()) {
        return std::nullopt;
    }
    Line line = std::move(ahead_.front());
    ahead_.pop_front();
    bytes_ahead_ -= line.text.size();
    number = line.number;
    return std::move(line.text);
}

}  // namespace series

Series read_series(const std::filesystem::path& file, const SeriesQuery& query) {
    const std::string name = printable(file.string());
    series::Lines lines(file);
    series::Collector collector(query);
    try {
        const std::string first(lines.ahead(1).empty() ? "" : trimmed(lines.ahead(1).front().text));
        if (series::is_ffprobe_text(first)) {
            series::read_ffprobe_text(lines, collector);
        } else if (first.starts_with('{') || first.starts_with('[')) {
            series::read_json(lines, collector);
        } else {
            series::read_columns(lines, collector);
        }
        lines.number = 0;
        Series read = collector.finish();
        read.name = name;
        return read;
    } catch (const BadInput& error) {
        if (lines.decoding) {
            throw;
        }
        throw BadInput(fmt::format("{}{}: {}", name,
                                   lines.number == 0 ? "" : fmt::format(":{}", lines.number), error.what()));
    }
}

bool is_text_file(const std::filesystem::path& file) {
    std::string opening(4096, '\0');
    opening.resize(static_cast<std::size_t>(
        std::ifstream(file, std::ios::binary).read(opening.data(), std::ssize(opening)).gcount()));
    // In UTF-16 every other byte of a table is zero.
    const auto zeros = static_cast<std::size_t>(std::ranges::count(opening, '\0'));
    const bool wide = zeros * 5 > opening.size() * 2 && zeros * 2 <= opening.size();
    return !opening.empty() && std::ranges::none_of(opening, [&](unsigned char byte) {
        return byte == 0 ? !wide : byte < '\t' || (byte > '\r' && byte < ' ');
    });
}

}  // namespace rondo
