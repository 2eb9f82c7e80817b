// SPDX-License-Identifier: GPL-2.0
// Tells a speed from a time.
#include "formats/profile/rotation.hpp"

#include <fmt/format.h>

#include "common/error.hpp"
#include "common/number.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"
#include "common/unit_names.hpp"

namespace rondo {

Duration parse_rotation(std::string_view text) {
    std::string speed = lower_case(trimmed(text));
    // No platter turns 7.2 times a minute, so here the mark of 7,200 and 7.200 sets off thousands.
    const std::size_t mark = speed.find_first_of(".,");
    if (mark <= 2 && speed.find_first_not_of("0123456789", mark + 1) == mark + 4 &&
        (speed.ends_with("rpm") || speed.ends_with("/min"))) {
        speed.erase(mark, 1);
    }
    const auto [number, unit] = leading_number(speed);
    const bool thousands = is_one_of(unit, "k rpm|krpm");
    if (number > 0 && (thousands || is_one_of(unit, "rpm|/min|u/min|rev/min"))) {
        return seconds(60 / (number * (thousands ? 1000 : 1)));
    }
    if (!time_unit(unit) && (number != 0 || !unit.empty())) {
        throw BadInput(fmt::format(
            "{} is not a platter's speed or the time of its turn: write it like 7200rpm or 8.33ms",
            in_quotes(text)));
    }
    return parse_duration(text);
}

}  // namespace rondo
