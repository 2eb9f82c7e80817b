// SPDX-License-Identifier: GPL-2.0
// The flags of `rondoctl model`.
#include "parsers.hpp"
#include "rondoctl/model/inputs_parse.cpp"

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

}  // namespace
