// SPDX-License-Identifier: GPL-2.0
// From items to the models' types.
#include "rondoctl/model/inputs.hpp"

#include <fmt/format.h>

#include "common/text.hpp"
#include "formats/profile/profile.hpp"
#include "formats/series/series.hpp"
#include "predict/models/refusal.hpp"

namespace rondo::model_verb {
namespace {

models::Distribution measured_in(const std::string& file, Measure measure, std::optional<int> column) {
    const Series series =
        without_rates(read_series(file, {measure, column, "choose one, as in measured:FILE:{}"}));
    std::vector<models::Distribution::Bar> bars;
    bars.reserve(series.rows.size());
    for (const Series::Row& row : series.rows) {
        bars.push_back({row.value, row.weight});
    }
    try {
        return models::Distribution::measured(std::move(bars));
    } catch (const BadInput& error) {
        throw BadInput(fmt::format("{}: {}", series.name, error.what()));
    }
}

}  // namespace

const Item& Inputs::item(const std::string& flag, std::size_t index) const {
    const std::vector<Item>& all = items_.at(flag);
    return all.at(all.size() == 1 ? 0 : index);
}

void Inputs::set(const Axis& axis, double value) {
    items_.at(axis.flag)[axis.item].numbers[axis.number] = value;
}

std::string Inputs::key(const Axis& axis) const {
    std::string name = replace_all(axis.flag, "-", "_");
    if (items(axis.flag) > 1) {
        name += fmt::format("_{}", axis.item + 1);
    }
    const Shape shape = item(axis.flag, axis.item).shape;
    if (shape == Shape::uniform) {
        name += axis.number == 0 ? "_low" : "_high";
    } else if (shape == Shape::measured || axis.number > 0) {
        name += shape == Shape::measured ? "_column" : "_variation";
    }
    static const std::map<Kind, std::string> units{
        {Kind::time, "_s"},          {Kind::turn, "_s"},
        {Kind::size, "_bytes"},      {Kind::byte_rate, "_bytes_per_s"},
        {Kind::frequency, "_per_s"}, {Kind::rate, "_per_s"}};
    return units.contains(axis.kind) ? name + units.at(axis.kind) : name;
}

void Inputs::require_in_step(const std::string& leader, const std::vector<std::string>& flags) const {
    for (const std::string& flag : flags) {
        if (items(flag) > 1 && items(flag) != items(leader)) {
            throw BadInput(
                fmt::format("--{} has {} values and --{} has {}: give one for each, or one for all", flag,
                            items(flag), leader, items(leader)));
        }
    }
}

double Inputs::number(const std::string& flag, std::size_t index) const {
    return item(flag, index).numbers.at(0);
}

int Inputs::count(const std::string& flag, std::size_t index) const {
    return static_cast<int>(number(flag, index));
}

Duration Inputs::time(const std::string& flag, std::size_t index) const {
    return Duration(number(flag, index));
}

Frequency Inputs::frequency(const std::string& flag, std::size_t index) const {
    return Frequency(number(flag, index));
}

models::Distribution Inputs::distribution(const std::string& flag, std::size_t index, bool sizes) const {
    using models::Distribution;
    const auto& [numbers, shape, path] = item(flag, index);
    switch (shape) {
        case Shape::exponential:
            return Distribution::exponential(numbers[0]);
        case Shape::constant:
            return Distribution::constant(numbers[0]);
        case Shape::uniform:
            return Distribution::uniform(numbers[0], numbers[1]);
        case Shape::gamma:
            return Distribution::gamma(numbers[0], numbers[1]);
        case Shape::measured:
            break;
    }
    const std::optional<int> column = numbers.empty() ? std::nullopt : std::optional(count(flag, index));
    const std::pair name(path, column.value_or(-1));
    if (!measured_.contains(name)) {
        measured_[name] = measured_in(path, sizes ? Measure::sizes : Measure::times, column);
    }
    return measured_[name];
}

models::RandomTime Inputs::random_time(const std::string& flag, std::size_t index) const {
    if (item(flag, index).shape != Shape::measured || !has("disk-rate")) {
        return models::RandomTime(distribution(flag, index, false));
    }
    return models::transfer_time({{}, {}, {byte_rate("disk-rate")}}, random_size(flag, index));
}

models::RandomSize Inputs::random_size(const std::string& flag, std::size_t index) const {
    return models::RandomSize(distribution(flag, index, true));
}

models::DiskTiming Inputs::disk() const {
    if (!profile_) {
        profile_ = std::make_shared<Profile>(load_profile(item("profile", 0).path));
    }
    return has("position") ? models::timing_of(*profile_, number("position")) : models::timing_of(*profile_);
}

}  // namespace rondo::model_verb
