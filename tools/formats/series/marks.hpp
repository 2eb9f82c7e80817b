// SPDX-License-Identifier: GPL-2.0
// Whether the point of 2.500 marks decimals or thousands, by all the values of its column.
#pragma once

#include <string>
#include <string_view>

namespace rondo::series {

/// It throws BadInput where the point may mark thousands, since a lone point is read as a decimal one.
class PointCheck {
public:
    /// `number` is a cell without its unit. Nobody measures thousandths of what is `indivisible`, as a byte
    /// is.
    void see(std::string_view number, bool indivisible);

    /// Spreadsheets that put semicolons between cells also put points between thousands.
    void finish(bool semicolons) const;

private:
    [[noreturn]] void refuse() const;

    std::string doubtful_;  ///< Such as 2.500.
    bool decimal_points_ = false;
    bool grouping_points_ = false;
    bool whole_numbers_ = false;
    bool trailing_zero_ = false;
};

}  // namespace rondo::series
