// SPDX-License-Identifier: GPL-2.0
// Makes a series of rows of cells, whatever form of file they came from.
#pragma once

#include "formats/series/heading.hpp"
#include "formats/series/marks.hpp"

namespace rondo::series {

using Cells = std::vector<std::string>;
using Record = std::vector<std::pair<std::string, std::string>>;

/// What is known of a table before its rows are read.
struct Layout {
    Cells heading;                   ///< Empty if there is none.
    Cells example;                   ///< A row, with a cell for each column.
    Cells remarks;                   ///< Titles and comments above it.
    bool may_be_one_number = false;  ///< The cells of a row could also be the groups of 1 400.
    bool semicolons = false;
};

/// Throws BadInput without the file or the line, which the caller knows.
class Collector {
public:
    explicit Collector(SeriesQuery query) : query_(std::move(query)) {}

    /// Chooses the columns and the unit.
    void start(const Layout& layout);
    void add(const Cells& cells);
    /// The first record's keys are the heading.
    void add(const Record& record);
    /// A check that only the last row needs.
    void check_last_row() const;
    Series finish();

    const SeriesQuery& query() const { return query_; }
    std::size_t rows() const { return series_.rows.size(); }

private:
    std::size_t choose_column(const Layout& layout) const;
    double value_of(const std::string& cell);
    bool is_total(const Cells& cells, double value);
    double time_of(const Cells& cells);

    SeriesQuery query_;
    Series series_;
    Cells heading_;
    std::size_t columns_ = 0;
    std::size_t value_ = 0;
    std::optional<std::size_t> count_;
    std::vector<std::size_t> clocks_;
    double clock_factor_ = 1;
    std::size_t untimed_ = 0;
    std::optional<ColumnUnit> unit_;
    ColumnUnit own_unit_;  ///< The last that a cell had.
    double sum_ = 0;
    double sum_at_total_ = 0;
    PointCheck points_;
    bool semicolons_ = false;
};

}  // namespace rondo::series
