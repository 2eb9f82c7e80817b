// SPDX-License-Identifier: GPL-2.0
// The live table.
#include "rondoctl/watch/screen.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "common/table.hpp"
#include "observe/watch/journal.hpp"

namespace rondo {
namespace {

constexpr std::size_t misses_on_screen = 5;
constexpr const char* clear_screen = "\x1b[H\x1b[J";

std::string time_cell(const Json& object, const char* key) {
    return object.contains(key) ? watch::slack_text(seconds(object[key].get<double>())) : "";
}

std::string count_cell(const Json& object, const char* key) {
    return object.contains(key) ? object[key].dump() : "";
}

Table::Row figures_row(std::string name, const Json& figures, double length_s) {
    return {count_cell(figures, "requests"),
            to_text(bytes_per_second(figures["bytes_per_s"].get<double>())),
            fmt::format("{:.0f}%", 100 * figures["disk_time_s"].get<double>() / std::max(length_s, 1e-6)),
            time_cell(figures, "p50_s"),
            time_cell(figures, "p99_s"),
            time_cell(figures, "slack_min_s"),
            time_cell(figures, "slack_p50_s"),
            count_cell(figures, "late"),
            count_cell(figures, "cost_lost"),
            std::move(name)};
}

std::string disk_table(const Json& disk, double length_s, std::size_t most_streams) {
    std::string heading = disk["disk"].get<std::string>() + ": " + disk["scheduler"].get<std::string>();
    if (disk.contains("round_s")) {
        heading += fmt::format(", round {}, {} overrun", time_cell(disk, "round_s"),
                               count_cell(disk, "round_overruns"));
    }
    Table table({"requests", "rate", "disk", "p50", "p99", "least slack", "p50 slack", "late", "cost",
                 "class and stream"});
    bool idle = true;
    for (const std::string io_class : watch::class_names) {
        if (disk[io_class]["requests"] == 0) {
            continue;
        }
        idle = false;
        table.add(figures_row(io_class, disk[io_class], length_s));
        std::size_t count = 0;
        for (const Json& stream : disk["streams"]) {
            if (stream["class"] == io_class && ++count <= most_streams) {
                table.add(figures_row("  " + stream["stream"].get<std::string>(), stream, length_s));
            }
        }
        if (count > most_streams) {
            table.add(
                {"", "", "", "", "", "", "", "", "", fmt::format("  and {} more", count - most_streams)});
        }
        if (disk[io_class]["errors"] != 0) {
            heading += fmt::format(", {} {} requests FAILED", count_cell(disk[io_class], "errors"), io_class);
        }
    }
    return heading + (idle ? ", no request finished\n" : "\n" + table.text());
}

std::string found_table(const Json& found) {
    constexpr std::size_t most_rows = 20;
    Table table({"rate", "behind", "fared", "reader", "file"});
    for (std::size_t i = 0; i < std::min(found["streams"].size(), most_rows); ++i) {
        const Json& stream = found["streams"][i];
        table.add({watch::film_rate_text(bytes_per_second(stream["bytes_per_s"].get<double>())),
                   stream["paced"] == true ? time_cell(stream, "behind_s") : "never ahead",
                   stream["fate"].get<std::string>(), stream["reader"].get<std::string>(),
                   stream["file"].get<std::string>()});
    }
    return found["streams"].empty() ? "" : "Streams that were found\n" + table.text() + "\n";
}

std::string losses_text(const Json& lost) {
    std::string text;
    for (const auto& [key, what] : watch::losses) {
        if (lost[key] != 0) {
            text += fmt::format("note: {} {}\n", lost[key].dump(), what);
        }
    }
    return text;
}

std::string miss_text(const Json& miss) {
    const auto cause = std::ranges::find(watch::cause_names, miss["cause"].get<std::string>());
    std::vector<std::string> holders;
    for (const Json& holder : miss["held_by"]) {
        holders.push_back(holder["stream"].get<std::string>() + " " + time_cell(holder, "time_s"));
    }
    return fmt::format("miss at {:.3f} s on {}: {} {}, {}; held by {}\n", miss["time_s"].get<double>(),
                       miss["disk"].get<std::string>(), miss["stream"].get<std::string>(),
                       miss["failed"] == true ? "failed" : "late by " + time_cell(miss, "late_by_s"),
                       watch::cause_phrases[static_cast<std::size_t>(cause - watch::cause_names.begin())],
                       fmt::join(holders, ", "));
}

}  // namespace

std::string WatchScreen::show(const Json& line) {
    const std::string type = line["type"];
    if (type == "miss") {
        if (!terminal_) {
            return miss_text(line);
        }
        misses_.push_back(miss_text(line));
        if (misses_.size() > misses_on_screen) {
            misses_.pop_front();
        }
    }
    if (type != "interval" && type != "summary") {
        return "";
    }
    std::string text = fmt::format("{}{} {:.1f} s\n", terminal_ ? clear_screen : "",
                                   type == "summary" ? "In all of" : "At", line["time_s"].get<double>());
    for (const Json& disk : line["disks"]) {
        text += disk_table(disk, line["length_s"], most_streams_) + "\n";
    }
    text += fmt::format("{}{}", fmt::join(misses_, ""), losses_text(line["lost"]));
    if (type == "summary") {
        return text + (misses_.empty() ? "" : "\n") +
               (line.contains("found") ? found_table(line["found"]) : "") +
               line["verdict"].get<std::string>() + "\n";
    }
    if (line.contains("found")) {
        so_far_ = "So far: " + line["found"]["verdict"].get<std::string>() + "\n";
    }
    return text + (terminal_ || line.contains("found") ? so_far_ : "");
}

}  // namespace rondo
