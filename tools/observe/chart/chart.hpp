// SPDX-License-Identifier: GPL-2.0
// Line charts as self-contained SVG.
#pragma once

#include <string>
#include <vector>

namespace rondo {

struct ChartPoint {
    double x = 0;
    double y = 0;
    double margin = 0;  ///< Drawn as a bar above and below.
};

enum class ChartStyle { marked_line, line, dots };

struct ChartSeries {
    std::string name;
    unsigned colour = 0;  ///< In a palette of seven that colour-blind readers can tell apart.
    bool dashed = false;
    std::vector<ChartPoint> points;
    ChartStyle style = ChartStyle::marked_line;
};

struct ChartAxis {
    std::string label;
    bool logarithmic = false;  ///< Points at zero are then left out.
};

struct Chart {
    std::string title;
    std::string source;  ///< Where the figures come from; set below the title.
    ChartAxis x;
    ChartAxis y;
    std::vector<ChartSeries> series;
};

/// The x axis is marked at the points, if they are few. The legend says so if a series is all left out.
/// All text is escaped.
std::string chart_svg(const Chart& chart);

}  // namespace rondo
