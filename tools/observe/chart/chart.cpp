// SPDX-License-Identifier: GPL-2.0
// Scales, marks and draws a line chart.
#include "observe/chart/chart.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "common/text.hpp"

namespace rondo {
namespace {

constexpr double chart_width = 800;
constexpr double chart_height = 400;
constexpr double plot_left = 72;
constexpr double plot_right = 560;
constexpr double plot_top = 64;
constexpr double plot_bottom = 348;
constexpr std::size_t most_marks = 12;

/// Okabe and Ito's palette, less its yellow.
constexpr std::array palette{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"};

/// Maps values to pixels, from its first mark to its last.
struct AxisScale {
    std::vector<double> marks;
    bool logarithmic = false;
    double from = 0;
    double to = 0;

    bool shows(double value) const { return std::isfinite(value) && (!logarithmic || value > 0); }

    double pixel(double value) const {
        const auto warp = [&](double v) { return logarithmic ? std::log(v) : v; };
        const double clamped = std::clamp(value, marks.front(), marks.back());
        return from + (to - from) * (warp(clamped) - warp(marks.front())) /
                          (warp(marks.back()) - warp(marks.front()));
    }
};

/// At least two round values that enclose `values`. A linear axis includes zero.
std::vector<double> round_marks(const std::set<double>& values, bool logarithmic) {
    const double low = values.empty() ? 1 : *values.begin();
    const double high = values.empty() ? 1 : *values.rbegin();
    std::vector<double> marks;
    if (logarithmic) {
        for (int power = static_cast<int>(std::floor(std::log10(low)));
             marks.size() < 2 || marks.back() < high; ++power) {
            marks.push_back(std::pow(10.0, power));
        }
        return marks;
    }
    const double span = std::max(high, 0.0) - std::min(low, 0.0);
    const double rough = span > 0 ? span / 7 : 1;
    const double decade = std::pow(10.0, std::floor(std::log10(rough)));
    const double step = decade * (rough <= 2 * decade ? 2 : rough <= 5 * decade ? 5 : 10);
    for (int i = static_cast<int>(std::floor(std::min(low, 0.0) / step));
         marks.size() < 2 || marks.back() < high; ++i) {
        marks.push_back(i * step);
    }
    return marks;
}

std::string svg_text(double x, double y, const std::string& text, std::string_view attributes) {
    const std::string safe =
        replace_all(replace_all(replace_all(printable(text), "&", "&amp;"), "<", "&lt;"), ">", "&gt;");
    return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" {}>{}</text>\n", x, y, attributes, safe);
}

std::string svg_path(const std::string& path, std::string_view stroke, std::string_view attributes = "") {
    return fmt::format("<path d=\"{}\" fill=\"none\" stroke=\"{}\" {}/>\n", path, stroke, attributes);
}

std::string svg_axes(const Chart& chart, const AxisScale& x, const AxisScale& y) {
    std::string svg;
    for (const double mark : y.marks) {
        svg += svg_path(fmt::format("M{} {:.1f}H{}", plot_left, y.pixel(mark), plot_right),
                        mark == 0 ? "#888" : "#ddd");
        svg += svg_text(plot_left - 8, y.pixel(mark) + 4, fmt::format("{:g}", mark), "text-anchor=\"end\"");
    }
    for (const double mark : x.marks) {
        svg += svg_path(fmt::format("M{:.1f} {}v5", x.pixel(mark), plot_bottom), "#888");
        svg += svg_text(x.pixel(mark), plot_bottom + 19, fmt::format("{:g}", mark), "text-anchor=\"middle\"");
    }
    svg += svg_text((plot_left + plot_right) / 2, chart_height - 12, chart.x.label, "text-anchor=\"middle\"");
    return svg + svg_text(-(plot_top + plot_bottom) / 2, 20, chart.y.label,
                          "text-anchor=\"middle\" transform=\"rotate(-90)\"");
}

std::string svg_series(const ChartSeries& series, const AxisScale& x, const AxisScale& y, double legend_y) {
    const char* colour = palette[series.colour % palette.size()];
    std::string line;
    std::string marks;
    bool joined = false;
    for (const ChartPoint& point : series.points) {
        if (!x.shows(point.x) || !y.shows(point.y)) {
            joined = false;
            continue;
        }
        const double across = x.pixel(point.x);
        line += fmt::format("{}{:.1f} {:.1f}", joined ? 'L' : 'M', across, y.pixel(point.y));
        joined = series.style != ChartStyle::dots;
        if (series.style != ChartStyle::marked_line) {
            // A stroke of no length is drawn as its round cap.
            line += joined ? "" : "h0";
            continue;
        }
        if (point.margin > 0) {
            marks += svg_path(fmt::format("M{:.1f} {:.1f}V{:.1f}", across, y.pixel(point.y - point.margin),
                                          y.pixel(point.y + point.margin)),
                              colour);
        }
        marks += fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"2.5\" stroke=\"{}\" fill=\"{}\"/>\n",
                             across, y.pixel(point.y), colour, series.dashed ? "#fff" : colour);
    }
    const std::string name = series.name + (line.empty() ? ": 0" : "");
    const bool dots = series.style == ChartStyle::dots;
    line += fmt::format("M{} {}{}", plot_right + 20, legend_y, dots ? "m13 0h0" : "h26");
    return svg_path(line, colour,
                    dots            ? R"(stroke-width="5" stroke-linecap="round")"
                    : series.dashed ? R"(stroke-width="1.5" stroke-dasharray="5 4")"
                                    : R"(stroke-width="2")") +
           marks + svg_text(plot_right + 54, legend_y + 4, name, "");
}

}  // namespace

std::string chart_svg(const Chart& chart) {
    AxisScale x{{}, chart.x.logarithmic, plot_left + 10, plot_right - 10};
    AxisScale y{{}, chart.y.logarithmic, plot_bottom, plot_top};
    std::set<double> xs;
    std::set<double> ys;
    for (const ChartSeries& series : chart.series) {
        for (const ChartPoint& point : series.points) {
            if (x.shows(point.x) && y.shows(point.y)) {
                xs.insert(point.x);
                ys.insert(point.y);
            }
        }
    }
    x.marks = xs.size() > 1 && xs.size() <= most_marks ? std::vector(xs.begin(), xs.end())
                                                       : round_marks(xs, x.logarithmic);
    y.marks = round_marks(ys, y.logarithmic);

    std::string svg = fmt::format(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" viewBox=\"0 0 {0} {1}\" "
        "font-family=\"sans-serif\" font-size=\"12\" fill=\"#222\">\n<rect width=\"{0}\" height=\"{1}\" "
        "fill=\"#fff\"/>\n",
        chart_width, chart_height);
    svg += svg_text(plot_left, 26, chart.title, R"(font-size="15" font-weight="bold")");
    svg += svg_text(plot_left, 45, chart.source, "fill=\"#666\"") + svg_axes(chart, x, y);
    double legend_y = plot_top + 8;
    for (const ChartSeries& series : chart.series) {
        svg += svg_series(series, x, y, legend_y);
        legend_y += 22;
    }
    return svg + "</svg>\n";
}

}  // namespace rondo
