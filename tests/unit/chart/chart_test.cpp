// SPDX-License-Identifier: GPL-2.0
// Charts put points where they belong, and keep text inert.
#include "observe/chart/chart.hpp"

#include <gmock/gmock.h>

namespace rondo {
namespace {

using testing::HasSubstr;
using testing::Not;

TEST(Chart, ALogarithmicAxisSpacesDecadesEvenlyAndBreaksTheLineAtZero) {
    const std::string svg =
        chart_svg({"", "", {"x"}, {"y", true}, {{"a", 0, false, {{0, 1}, {1, 10}, {2, 0}, {3, 100}}}}});
    EXPECT_THAT(svg, HasSubstr("M82.0 348.0L238.0 206.0M550.0 64.0"));
}

TEST(Chart, TextStaysText) {
    EXPECT_THAT(chart_svg({"<script>&", "", {}, {}, {}}), HasSubstr(">&lt;script&gt;&amp;<"));
}

TEST(Chart, AFlatOrSinglePointHasAPlace) {
    for (const bool logarithmic : {false, true}) {
        const std::string svg =
            chart_svg({"", "", {"", logarithmic}, {"", logarithmic}, {{"a", 0, false, {{1, 0}, {1, 1}}}}});
        EXPECT_THAT(svg, HasSubstr("<circle"));
        EXPECT_THAT(svg, Not(HasSubstr("nan")));
    }
}

}  // namespace
}  // namespace rondo
