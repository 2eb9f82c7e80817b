// SPDX-License-Identifier: GPL-2.0
// Runs a sweep, and prints answers as text, CSV or JSON.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "common/error.hpp"
#include "common/table.hpp"
#include "rondoctl/model/model.hpp"

namespace rondo::model_verb {
namespace {

constexpr int text_digits = 6;
constexpr int csv_digits = 10;

bool holds_rows(const Json& value) {
    return value.is_array() && !value.empty() && value.front().is_object();
}

std::string cell_text(const Json& value, int digits) {
    if (value.is_array()) {
        std::string text;
        for (const Json& each : value) {
            text += (text.empty() ? "" : " ") + cell_text(each, digits);
        }
        return text;
    }
    if (value.is_number_float()) {
        return fmt::format("{:.{}g}", value.get<double>(), digits);
    }
    if (value.is_null()) {
        return "";
    }
    return value.is_string() ? value.get<std::string>() : value.dump();
}

/// One line for each object. Refusals go in the last column.
Table rows_table(const Json& rows, int digits) {
    Table::Row keys;
    for (const Json& row : rows) {
        for (const auto& [key, value] : row.items()) {
            if (!holds_rows(value) && std::ranges::count(keys, key) == 0) {
                keys.push_back(key);
            }
        }
    }
    std::stable_partition(keys.begin(), keys.end(), [](const std::string& key) { return key != "refused"; });
    Table table(keys);
    for (const Json& row : rows) {
        Table::Row cells;
        for (const std::string& key : keys) {
            cells.push_back(row.contains(key) ? cell_text(row[key], digits) : "");
        }
        table.add(std::move(cells));
    }
    return table;
}

/// One line for each key, with the unit moved from the key to the value.
std::string answer_text(const Json& answer) {
    Table table;
    std::string tables;
    for (const auto& [key, value] : answer.items()) {
        std::string name = key;
        std::string text = cell_text(value, text_digits);
        if (holds_rows(value)) {
            tables += "\n" + rows_table(value, text_digits).text();
            continue;
        }
        if (name.ends_with("_per_s")) {
            name.resize(name.size() - 6);
            text += "/s";
        } else if (name.ends_with("_s")) {
            name.resize(name.size() - 2);
            const bool short_time = value.is_number() && value.get<double>() < 1;
            text = short_time ? cell_text(value.get<double>() * 1e3, text_digits) : text;
            text += short_time ? " ms" : " s";
        }
        table.add({replace_all(name, "_", " "), value.is_null() ? "none" : text});
    }
    return table.text() + tables;
}

void require_finite(const Json& value) {
    if (value.is_structured()) {
        std::for_each(value.begin(), value.end(), require_finite);
    } else if (value.is_number_float() && !std::isfinite(value.get<double>())) {
        throw BadInput("these inputs are too far apart for double precision: check their units");
    }
}

Json finite_answer(const Model& model, const Inputs& inputs) {
    Json answer = model.answer(inputs);
    require_finite(answer);
    return answer;
}

/// A row for each combination of the ranges. A refused point keeps its row, unless all are refused.
Json sweep_rows(const Model& model, Inputs& inputs) {
    double points = 1;
    for (const Axis& axis : inputs.axes()) {
        points *= static_cast<double>(axis.values.size());
    }
    if (points > most_sweep_points) {
        throw BadInput(fmt::format("the ranges give {:g} points, and the limit is {}: take larger steps",
                                   points, most_sweep_points));
    }
    Json rows = Json::array();
    for (std::size_t point = 0; point < static_cast<std::size_t>(points); ++point) {
        Json row;
        auto stride = static_cast<std::size_t>(points);
        for (const Axis& axis : inputs.axes()) {
            stride /= axis.values.size();
            const double value = axis.values[point / stride % axis.values.size()];
            inputs.set(axis, value);
            row[inputs.key(axis)] = axis.kind == Kind::count ? Json(std::llround(value)) : Json(value);
        }
        try {
            row.update(finite_answer(model, inputs));
        } catch (const BadInput& refusal) {
            row["refused"] = refusal.what();
        }
        rows.push_back(std::move(row));
    }
    if (std::all_of(rows.begin(), rows.end(), [](const Json& row) { return row.contains("refused"); })) {
        throw BadInput(rows.front()["refused"].get<std::string>());
    }
    return rows;
}

}  // namespace

void run_model(const Model& model, Inputs& inputs, bool csv, const Context& context) {
    if (inputs.axes().empty()) {
        const Json answer = finite_answer(model, inputs);
        context.print(answer,
                      csv ? rows_table(Json::array({answer}), csv_digits).csv() : answer_text(answer));
        return;
    }
    const Json rows = sweep_rows(model, inputs);
    context.print({{"rows", rows}},
                  csv ? rows_table(rows, csv_digits).csv() : rows_table(rows, text_digits).text());
}

}  // namespace rondo::model_verb
