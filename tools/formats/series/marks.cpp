// SPDX-License-Identifier: GPL-2.0
// Gathers what each value tells of how its writer uses the point.
#include "formats/series/marks.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/error.hpp"
#include "common/text.hpp"

namespace rondo::series {

void PointCheck::see(std::string_view number, bool indivisible) {
    const std::size_t mark = number.find_last_of(".,");
    if (mark == std::string_view::npos) {
        whole_numbers_ = true;
        decimal_points_ = decimal_points_ || number.size() > 3;
        return;
    }
    const bool is_point = number[mark] == '.';
    if (std::ranges::count(number, number[mark]) > 1) {
        (is_point ? grouping_points_ : decimal_points_) = true;
    } else if (!is_point) {
        grouping_points_ = true;
    } else if (number.size() - mark == 4 && mark >= 1 && mark <= 3 && number[0] != '0' &&
               number.find_first_of("eE") == std::string_view::npos) {
        doubtful_ = number;
        trailing_zero_ = trailing_zero_ || number.ends_with('0');
        grouping_points_ = grouping_points_ || indivisible;
    } else {
        decimal_points_ = true;
    }
    if (grouping_points_ && !doubtful_.empty()) {
        refuse();
    }
}

void PointCheck::finish(bool semicolons) const {
    // Whoever writes 980 for 980.000 would write 2.5 for 2.500.
    if (!doubtful_.empty() && ((semicolons && !decimal_points_) || (whole_numbers_ && trailing_zero_))) {
        refuse();
    }
}

void PointCheck::refuse() const {
    throw BadInput(
        fmt::format("the point of {} may mark thousands or decimals: save the values without thousands "
                    "marks, and with other than three decimals",
                    in_quotes(doubtful_)));
}

}  // namespace rondo::series
