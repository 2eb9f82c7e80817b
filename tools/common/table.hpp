// SPDX-License-Identifier: GPL-2.0
// Rows of text, written as aligned columns or as CSV.
#pragma once

#include <string>
#include <vector>

namespace rondo {

class Table {
public:
    using Row = std::vector<std::string>;

    /// An empty header leaves the table without one.
    explicit Table(Row header = {});

    void add(Row row);

    /// Columns of numbers are set flush right. Control characters are escaped.
    std::string text() const;

    /// RFC 4180 with LF. A cell that a spreadsheet would run as a formula gets a leading apostrophe.
    std::string csv() const;

private:
    bool has_header_;
    std::vector<Row> rows_;
};

}  // namespace rondo
