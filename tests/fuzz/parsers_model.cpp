// SPDX-License-Identifier: GPL-2.0
// The flags of `rondoctl model`, and its files of measurements.
#include "parsers.hpp"
#include "rondoctl/model/inputs_parse.cpp"
#include "rondoctl/model/measured_file.cpp"

namespace {

using namespace rondo::model_verb;

// The first character chooses what is expected.
const fuzz::Parser flag("flag", [](const std::string& text) {
    const unsigned choice = text.empty() ? 0 : static_cast<unsigned char>(text[0]);
    const FlagSpec spec{.name = "flag",
                        .kind = static_cast<Kind>(choice % 16 % (static_cast<unsigned>(Kind::choice) + 1)),
                        .arity = choice / 16 % 2 == 0 ? Arity::one : Arity::list,
                        .choices = {"none", "full"}};
    Inputs inputs;
    inputs.add(spec, text.empty() ? text : text.substr(1));
    for (const Axis& axis : inputs.axes()) {
        REQUIRE(!axis.values.empty() && std::is_sorted(axis.values.begin(), axis.values.end()));
    }
});

const fuzz::Parser measured("measured", [](const std::string& text) {
    const Measure measure = text.size() % 2 == 0 ? Measure::sizes : Measure::times;
    const auto column = text.size() % 3 == 0 ? std::optional(2) : std::nullopt;
    const double mean = read_measured_file(fuzz::as_file(text), measure, column).mean();
    REQUIRE(std::isfinite(mean) && mean >= 0);
});

}  // namespace
