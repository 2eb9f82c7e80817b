// SPDX-License-Identifier: GPL-2.0
// Draws the README's picture: the buffer of the viewer who fares worst, under each contender.
// It reads what `tests/compare/home ... --buffers` prints, and prints SVG.
#include <fmt/format.h>

#include <algorithm>
#include <iostream>
#include <map>
#include <nlohmann/json.hpp>

#include "observe/chart/chart.hpp"

namespace {

using Points = std::vector<rondo::ChartPoint>;

Points emptiest_buffer(const nlohmann::json& run) {
    std::map<double, Points> by_mean;
    for (const auto& viewer : run.items()) {
        if (!viewer.key().starts_with("buffer ")) {
            continue;
        }
        Points points;
        for (const auto& sample : viewer.value().items()) {
            points.push_back({std::stod(sample.key()), sample.value().get<double>()});
        }
        std::ranges::sort(points, {}, &rondo::ChartPoint::x);
        double area = 0;
        for (std::size_t i = 1; i < points.size(); ++i) {
            area += (points[i].x - points[i - 1].x) * (points[i].y + points[i - 1].y) / 2;
        }
        by_mean[area / (points.back().x - points.front().x)] = points;
    }
    return by_mean.empty() ? throw std::runtime_error("a run has no buffers: give it --buffers")
                           : by_mean.begin()->second;
}

}  // namespace

int main() try {
    const std::map<std::string, std::string> names{
        {"mq-deadline", "Linux's default"}, {"bfq", "BFQ"}, {"rondo+enabled", "Rondo"}};
    rondo::Chart chart{
        "Six people watch films while a database writes. At zero, the film freezes.",
        "The emptiest buffer, and the freezes of all six. Emulated 8 TB disk, default settings.",
        {"Seconds"},
        {"Seconds of film in the player's buffer"},
        {}};
    for (std::string line; std::getline(std::cin, line);) {
        const auto run = nlohmann::json::parse(line);
        chart.series.push_back({fmt::format("{}: {:.0f} s frozen", names.at(run.at("contender")),
                                            run.at("viewers").at("frozen_s").get<double>()),
                                static_cast<unsigned>(chart.series.size()), false, emptiest_buffer(run),
                                rondo::ChartStyle::line});
    }
    std::cout << rondo::chart_svg(chart);
} catch (const std::exception& error) {
    std::cerr << "rondo-picture: " << error.what() << '\n';
    return 1;
}
