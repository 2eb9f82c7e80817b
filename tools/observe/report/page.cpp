// SPDX-License-Identifier: GPL-2.0
// The page's markup and style.
#include "observe/report/page.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/quantity.hpp"
#include "common/text.hpp"
#include "observe/watch/verdict.hpp"

namespace rondo::report {
namespace {

constexpr const char* page_head = R"(<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Rondo report</title>
<style>
body { max-width: 860px; margin: 24px auto; padding: 0 16px; background: #fff; color: #222;
       font: 15px/1.45 system-ui, sans-serif; overflow-wrap: break-word }
h1 { margin: 0 0 8px; padding: 12px 16px; border-left: 6px solid #777; background: #f3f3f3; font-size: 20px }
h1.good { border-color: #009e73; background: #e9f7f2 }
h1.bad { border-color: #d55e00; background: #fdf0e7 }
h2 { margin: 26px 0 6px; font-size: 17px }
.source { margin-top: 0; color: #555; font-size: 13px }
.warning { padding: 6px 12px; background: #fff6d9 }
.wide { margin: 12px 0; overflow-x: auto }
table { width: 100%; border-collapse: collapse; font-size: 13px }
caption { padding-bottom: 4px; font-weight: bold; text-align: left }
th, td { padding: 3px 8px; border-bottom: 1px solid #e2e2e2; text-align: left; unicode-bidi: isolate }
th { color: #555; font-weight: normal; vertical-align: bottom }
.number { font-variant-numeric: tabular-nums; text-align: right }
td.number { white-space: nowrap }
td[style] { border-left: 8px solid #fff; background: linear-gradient(to left, #cfe5f3 var(--bar), transparent var(--bar)) }
svg { display: block; width: 100%; min-width: 560px; max-width: 800px; height: auto }
</style>
)";

std::string escaped(const std::string& text) {
    std::string result = printable(text);
    for (const auto& [from, to] : {std::pair{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}}) {
        result = replace_all(std::move(result), from, to);
    }
    return result;
}

/// A chart cannot wrap its text. The middle goes, since the end often tells two names apart.
void shorten(std::string& text, std::size_t most) {
    if (text.size() <= most) {
        return;
    }
    const auto character_at = [&](std::size_t at) {
        while (at > 0 && (text[at] & 0xc0) == 0x80) {
            --at;
        }
        return at;
    };
    const std::size_t from = character_at(most / 2);
    text.replace(from, character_at(text.size() - most / 2 + 1) - from, "\u2026");
}

}  // namespace

Cell count_cell(std::uint64_t count) {
    return {std::to_string(count), static_cast<double>(count)};
}

Cell time_cell(double time_s, bool with_bar) {
    return {watch::slack_text(seconds(time_s)), time_s, with_bar};
}

Cell rate_cell(double bytes_per_s, bool with_bar) {
    return {to_text(bytes_per_second(bytes_per_s)), bytes_per_s, with_bar};
}

Page::Page(const std::string& verdict, Tone tone, const std::string& source)
    : html_(fmt::format("{}<h1 class=\"{}\">{}</h1>\n<p class=\"source\">{}</p>\n", page_head,
                        std::array{"good", "bad", "neutral"}[static_cast<std::size_t>(tone)],
                        escaped(verdict), escaped(source))) {}

void Page::heading(const std::string& text) {
    html_ += "<h2>" + escaped(text) + "</h2>\n";
}

void Page::paragraph(const std::string& text) {
    html_ += "<p>" + escaped(text) + "</p>\n";
}

void Page::warning(const std::string& text) {
    html_ += "<p class=\"warning\">" + escaped(text) + "</p>\n";
}

void Page::table(const std::string& caption, const std::vector<std::string>& header,
                 const std::vector<Row>& rows) {
    if (rows.empty()) {
        return;
    }
    std::vector<std::optional<double>> largest(header.size());
    for (const Row& row : rows) {
        for (std::size_t i = 0; i < row.size(); ++i) {
            largest.at(i) = std::max(largest.at(i), row[i].value);
        }
    }
    const auto alignment = [&](std::size_t column) { return largest[column] ? " class=\"number\"" : ""; };
    html_ += "<div class=\"wide\"><table><caption>" + escaped(caption) + "</caption>\n<tr>";
    for (std::size_t i = 0; i < header.size(); ++i) {
        html_ += fmt::format("<th{}>{}</th>", alignment(i), escaped(header[i]));
    }
    for (const Row& row : rows) {
        html_ += "</tr>\n<tr>";
        for (std::size_t i = 0; i < row.size(); ++i) {
            const double value = row[i].bar ? row[i].value.value_or(0) : 0;
            const std::string bar =
                value > 0 ? fmt::format(" style=\"--bar:{:.0f}%\"", 100 * value / largest[i].value_or(value))
                          : "";
            html_ += fmt::format("<td{}{}>{}</td>", alignment(i), bar, escaped(row[i].text));
        }
    }
    html_ += "</tr></table></div>\n";
}

void Page::figure(Chart chart) {
    std::erase_if(chart.series, [](const ChartSeries& series) { return series.points.empty(); });
    shorten(chart.title, 70);
    shorten(chart.source, 100);
    for (ChartSeries& series : chart.series) {
        shorten(series.name, 22);
    }
    if (!chart.series.empty()) {
        html_ += fmt::format("<div class=\"wide\" role=\"img\" aria-label=\"{}\">\n{}</div>\n",
                             escaped(chart.title), chart_svg(chart));
    }
}

std::string Page::html() const {
    return html_ + "</html>\n";
}

}  // namespace rondo::report
