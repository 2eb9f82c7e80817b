// SPDX-License-Identifier: GPL-2.0
// Reads the number at the start of a quantity, in any of the common national spellings.
#pragma once

#include <string>
#include <string_view>

namespace rondo {

struct LeadingNumber {
    double value = 0;
    std::string rest;  ///< What follows the number, trimmed.
};

/// Takes 1.5, 1,5, 1e-4, 1 000, 1_000, 1,000,000, 1,234.5 and 1.234,5. A lone point is a decimal point.
/// Throws BadInput for 1,000 (one, or a thousand?), and for what is negative, too large or no number.
LeadingNumber leading_number(std::string_view typed);

}  // namespace rondo
