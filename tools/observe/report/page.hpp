// SPDX-License-Identifier: GPL-2.0
// Builds an HTML page. All that it is given is text, and stays text; the page runs no script.
#pragma once

#include <optional>

#include "observe/chart/chart.hpp"

namespace rondo::report {

enum class Tone { good, bad, neutral };

struct Cell {
    Cell(std::string words) : text(std::move(words)) {}
    Cell(const char* words) : text(words) {}
    Cell(std::string words, double number, bool with_bar = false)
        : text(std::move(words)), value(number), bar(with_bar) {}

    std::string text;
    std::optional<double> value;  ///< Sets the column flush right.
    bool bar = false;             ///< As a share of the column's largest value.
};

using Row = std::vector<Cell>;

Cell count_cell(std::uint64_t count);
Cell time_cell(double time_s, bool with_bar = false);
Cell rate_cell(double bytes_per_s, bool with_bar = false);

class Page {
public:
    /// `source` says where all the figures come from.
    Page(const std::string& verdict, Tone tone, const std::string& source);

    void heading(const std::string& text);
    void paragraph(const std::string& text);
    void warning(const std::string& text);
    /// Left out if it has no rows.
    void table(const std::string& caption, const std::vector<std::string>& header,
               const std::vector<Row>& rows);
    /// Left out if it has no points.
    void figure(Chart chart);

    std::string html() const;

private:
    std::string html_;
};

}  // namespace rondo::report
