// SPDX-License-Identifier: GPL-2.0
// From typed text to items: numbers, ranges (FROM..TO..STEP), lists and distributions (SHAPE:A:B).
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "common/error.hpp"
#include "common/number.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"
#include "formats/profile/rotation.hpp"
#include "rondoctl/model/inputs.hpp"
#include "rondoctl/model/model.hpp"

namespace rondo::model_verb {
namespace {

double parse_value(Kind kind, std::string_view text) {
    switch (kind) {
        case Kind::count:
            return static_cast<double>(parse_count(text, 0, 1'000'000'000));
        case Kind::share:
            return parse_share(text);
        case Kind::time:
            return parse_duration(text).seconds();
        case Kind::turn:
            return parse_rotation(text).seconds();
        case Kind::size:
            return parse_bytes(text).bytes();
        case Kind::byte_rate:
            return parse_byte_rate(text).bytes_per_second();
        case Kind::frequency:
            return parse_frequency(text).per_second();
        case Kind::rate:
            return leading_number(text).rest.empty() ? parse_number(text)
                                                     : parse_frequency(text).per_second();
        default:
            return parse_number(text);
    }
}

std::vector<double> parse_range(Kind kind, std::string_view text) {
    const std::string marked = replace_all(std::string(text), "..", "\n");
    const std::vector<std::string_view> parts = split(marked, '\n');
    const auto require = [&](bool holds, std::string_view remedy) {
        if (!holds) {
            throw BadInput(fmt::format("{} is not a range: {}", in_quotes(text), remedy));
        }
    };
    require(parts.size() <= 3 && text.find("...") == std::string_view::npos &&
                std::ranges::none_of(parts, [](auto part) { return trimmed(part).empty(); }),
            "write FROM..TO, FROM..TO..STEP or FROM..TO..xFACTOR");
    const double from = parse_value(kind, trimmed(parts[0]));
    const double to = parse_value(kind, trimmed(parts[1]));
    require(from < to, "give the smaller end first");
    const std::string_view typed_step = parts.size() == 3 ? trimmed(parts[2]) : "";
    const bool multiplies = lower_case(typed_step).starts_with('x');
    double step = kind == Kind::count ? 1 : (to - from) / 10;
    if (!typed_step.empty()) {
        step = multiplies ? parse_number(typed_step.substr(1)) : parse_value(kind, typed_step);
    }
    require(multiplies ? step > 1 && from > 0 : step > 0,
            "give a step above zero, or a factor above one from a start above zero");
    const double steps =
        std::floor((multiplies ? std::log(to / from) / std::log(step) : (to - from) / step) + 1e-9);
    require(steps < most_sweep_points,
            fmt::format("take larger steps, for at most {} points", most_sweep_points));

    std::vector<double> values;
    for (int i = 0; i <= steps; ++i) {
        const double value = std::min(multiplies ? from * std::pow(step, i) : from + i * step, to);
        // Twelve digits, so that three steps of 0.1 give 0.3.
        values.push_back(kind == Kind::count ? std::round(value) : std::stod(fmt::format("{:.12g}", value)));
    }
    values.erase(std::unique(values.begin(), values.end()), values.end());
    return values;
}

}  // namespace

void Inputs::add(const FlagSpec& flag, const std::string& text) {
    if (flag.arity != Arity::list) {
        add_item(flag, flag.kind == Kind::path ? text : trimmed(text));
        return;
    }
    // Semicolons leave the comma free for decimals.
    for (const std::string_view piece : split(text, text.find(';') == std::string::npos ? ',' : ';')) {
        add_item(flag, trimmed(piece));
    }
}

void Inputs::add_item(const FlagSpec& flag, std::string_view text) {
    Item& added = items_[flag.name].emplace_back();
    if (flag.kind == Kind::path) {
        added.path = text;
    } else if (flag.kind == Kind::choice) {
        added.numbers.push_back(static_cast<double>(parse_choice(text, flag.choices)));
    } else if (flag.kind == Kind::random_time || flag.kind == Kind::random_size) {
        add_distribution(flag, text);
    } else {
        add_number(flag.name, flag.kind, text);
    }
}

void Inputs::add_number(const std::string& flag, Kind kind, std::string_view text) {
    std::vector<double>& numbers = items_[flag].back().numbers;
    if (text.find("..") == std::string_view::npos) {
        numbers.push_back(parse_value(kind, text));
        return;
    }
    axes_.push_back({flag, items(flag) - 1, numbers.size(), kind, parse_range(kind, text)});
    numbers.push_back(axes_.back().values.front());
}

void Inputs::add_distribution(const FlagSpec& flag, std::string_view text) {
    const Kind unit = flag.kind == Kind::random_time ? Kind::time : Kind::size;
    const std::vector<std::string_view> fields = split(text, ':');
    if (fields.size() == 1) {
        add_number(flag.name, unit, text);
        return;
    }
    Item& added = items_[flag.name].back();
    added.shape = static_cast<Shape>(
        parse_choice(trimmed(fields[0]), {"exponential", "constant", "uniform", "gamma", "measured"}));
    if (added.shape == Shape::measured) {
        added.path = text.substr(fields[0].size() + 1);
        if (fields.size() > 2 && fields.back().find_first_not_of("0123456789.") == std::string_view::npos) {
            added.path.resize(added.path.size() - fields.back().size() - 1);
            add_number(flag.name, Kind::count, fields.back());
        }
        return;
    }
    if (fields.size() != (added.shape == Shape::uniform || added.shape == Shape::gamma ? 3U : 2U)) {
        throw BadInput(
            fmt::format("{} is not a distribution: write MEAN, constant:VALUE, uniform:LOW:HIGH, "
                        "gamma:MEAN:VARIATION or measured:FILE[:COLUMN]",
                        in_quotes(text)));
    }
    add_number(flag.name, unit, trimmed(fields[1]));
    if (fields.size() == 3) {
        add_number(flag.name, added.shape == Shape::gamma ? Kind::number : unit, trimmed(fields[2]));
    }
}

std::string value_name(const FlagSpec& flag) {
    static const std::map<Kind, std::string> names{
        {Kind::count, "N"},           {Kind::number, "NUMBER"},     {Kind::share, "SHARE"},
        {Kind::time, "TIME"},         {Kind::turn, "TIME"},         {Kind::size, "SIZE"},
        {Kind::byte_rate, "RATE"},    {Kind::frequency, "N/s"},     {Kind::rate, "N/s"},
        {Kind::random_time, "TIMES"}, {Kind::random_size, "SIZES"}, {Kind::path, "PATH"}};
    if (flag.kind == Kind::choice) {
        return fmt::to_string(fmt::join(flag.choices, "|"));
    }
    return names.at(flag.kind) + (flag.arity == Arity::list ? ",..." : "");
}

}  // namespace rondo::model_verb
