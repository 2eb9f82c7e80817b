// SPDX-License-Identifier: GPL-2.0
// Describes a disk in text and in JSON.
#include "rondoctl/disk_report.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <nlohmann/json.hpp>

#include "common/error.hpp"
#include "common/table.hpp"
#include "system/dirty_limit.hpp"
#include "system/module.hpp"
#include "system/permanent.hpp"
#include "system/zfs_window.hpp"

namespace rondo {
namespace {

constexpr std::array class_names{"continuous", "discrete", "bulk"};

bool is_permanent(const Disk& disk) {
    try {
        return PermanentDisks(disk.system()).settings_for(disk).has_value();
    } catch (const BadInput&) {
        return false;
    }
}

Bytes read_ahead_of(const Disk& disk) {
    return kibibytes(static_cast<double>(disk.number("read_ahead_kb")));
}

std::vector<std::string> disk_notes(const Disk& disk) {
    std::vector<std::string> notes;
    const std::string enable = fmt::format("run `rondoctl enable {}`", disk.name());
    if (!disk.runs_rondo()) {
        return notes;
    }
    if (disk.number("nr_requests") < least_requests) {
        notes.push_back(
            fmt::format("with nr_requests under {}, streams may wait for a tag: {}", least_requests, enable));
    }
    if (disk.number("read_ahead_kb") < least_read_ahead_kb) {
        notes.push_back("with so little read-ahead, buffered players cost many seeks: " + enable);
    }
    for (const FileLayer& layer : file_layers(disk)) {
        if (layer.read_ahead_kb() < least_read_ahead_kb) {
            notes.push_back(fmt::format("files on {} read ahead so little that players cost many seeks: {}",
                                        layer.name, enable));
        }
        if (lacks_dirty_limit(layer)) {
            notes.push_back(
                fmt::format("before Linux 6.2, large writes to {} hold its reads up: give its LUKS "
                            "volume `cryptsetup refresh --persistent --perf-no_read_workqueue`",
                            layer.name));
        }
    }
    if (const auto note = note_on_zfs_window(disk)) {
        notes.push_back(*note);
    }
    if (!disk.rotates()) {
        notes.emplace_back("this is not a rotating disk, so expect no gain");
    }
    return notes;
}

/// Numbers become numbers, and microseconds and KiB become seconds and bytes.
void put_attribute(Json& object, const std::string& name, const std::string& text) {
    std::uint64_t number = 0;
    const char* end = text.data() + text.size();
    if (text.empty() || std::from_chars(text.data(), end, number).ptr != end) {
        object[name] = text;
    } else if (name.ends_with("_us")) {
        object[name.substr(0, name.size() - 2) + "s"] = microseconds(static_cast<double>(number)).seconds();
    } else if (name.ends_with("_kb")) {
        object[name.substr(0, name.size() - 2) + "bytes"] = number * 1024;
    } else {
        object[name] = number;
    }
}

std::string take_counter(Attributes& counters, const std::string& name) {
    const auto node = counters.extract(name);
    return node ? node.mapped() : "";
}

}  // namespace

Json disk_json(const Disk& disk) {
    Json object{{"disk", disk.name()},
                {"scheduler", disk.scheduler()},
                {"enabled", disk.runs_rondo()},
                {"module_loaded", module_is_loaded(disk.system())},
                {"rotational", disk.rotates()},
                {"nr_requests", disk.number("nr_requests")},
                {"read_ahead_bytes", read_ahead_of(disk).whole_bytes()},
                {"permanent", is_permanent(disk)},
                {"layers", Json::array()},
                {"notes", disk_notes(disk)}};
    for (const FileLayer& layer : file_layers(disk)) {
        object["layers"].push_back(
            {{"layer", layer.name}, {"read_ahead_bytes", layer.read_ahead_kb() * 1024}});
        if (const auto limit = dirty_limit(layer)) {
            object["layers"].back()["dirty_limit_bytes"] = limit->whole_bytes();
        }
    }
    if (const auto width = zfs_window(disk)) {
        object["zfs_reads_at_once"] = *width;
    }
    if (!disk.runs_rondo()) {
        return object;
    }
    for (const auto& [name, value] : disk.settings()) {
        put_attribute(object["settings"], name, value);
    }
    for (const auto& [name, value] : disk.counters()) {
        const std::string prefix = name.substr(0, name.find('_'));
        if (name == "recognised_rate") {
            put_attribute(object[prefix], "rate_bytes_per_s", value);
        } else if (prefix != name &&
                   (prefix == "recognised" || std::ranges::count(class_names, prefix) != 0)) {
            put_attribute(object[prefix], name.substr(prefix.size() + 1), value);
        } else {
            put_attribute(object, name, value);
        }
    }
    return object;
}

std::string disk_summary(const Disk& disk) {
    std::string text = fmt::format("{}: {}", disk.name(), disk.scheduler());
    if (disk.runs_rondo()) {
        text += fmt::format(", policy {}, round {}", disk.get("iosched/policy").value_or("unknown"),
                            to_text(microseconds(static_cast<double>(disk.number("iosched/round_us")))));
    }
    text += fmt::format(", nr_requests {}, read-ahead {}", disk.number("nr_requests"),
                        to_text(read_ahead_of(disk)));
    for (const FileLayer& layer : disk.runs_rondo() ? file_layers(disk) : std::vector<FileLayer>()) {
        text += fmt::format(", {} on {}", to_text(kibibytes(static_cast<double>(layer.read_ahead_kb()))),
                            layer.name);
        if (const auto limit = dirty_limit(layer)) {
            text += fmt::format(" (at most {} unwritten)", to_text(*limit));
        }
    }
    if (const auto width = zfs_window(disk); width && disk.runs_rondo()) {
        text += fmt::format(", {} reads at once from ZFS", *width);
    }
    text += is_permanent(disk) ? "; Rondo is permanent here\n" : "\n";
    for (const std::string& note : disk_notes(disk)) {
        text += "  note: " + note + "\n";
    }
    return text;
}

std::string disk_traffic(const Disk& disk) {
    if (!disk.runs_rondo()) {
        return "";
    }
    const auto counter = [&](const std::string& name) {
        return static_cast<double>(disk.number("iosched/" + name));
    };
    const double small = counter("discrete_requests");
    return fmt::format(
        "  so far: {} for streams, {} for bulk work, and {:.0f} small requests{}\n",
        to_text(bytes(counter("continuous_bytes"))), to_text(bytes(counter("bulk_bytes"))), small,
        small == 0
            ? ""
            : " that took " + to_text(microseconds(counter("discrete_latency_us") / small)) + " on average");
}

std::string disk_details(const Disk& disk) {
    if (!disk.runs_rondo()) {
        return "";
    }
    Attributes counters = disk.counters();
    Table classes({"class", "requests", "data", "queued", "late"});
    for (const std::string name : class_names) {
        const std::string data = take_counter(counters, name + "_bytes");
        classes.add({name, take_counter(counters, name + "_requests"),
                     data.empty() ? "" : to_text(bytes(parse_number(data))),
                     take_counter(counters, name + "_queued"), take_counter(counters, name + "_late")});
    }
    std::string text = "\n" + classes.text();
    for (const auto& [heading, values] :
         {std::pair{"counter", counters}, std::pair{"setting", disk.settings()}}) {
        Table table({heading, "value"});
        for (const auto& [name, value] : values) {
            table.add({name, value});
        }
        text += "\n" + table.text();
    }
    return text;
}

}  // namespace rondo
