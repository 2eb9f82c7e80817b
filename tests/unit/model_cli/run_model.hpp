// SPDX-License-Identifier: GPL-2.0
// Runs `rondoctl model` from a line of text, in which ~ stands for a space inside a value.
#pragma once

#include "common/text.hpp"
#include "support/run_rondoctl.hpp"
#include "support/scratch.hpp"

namespace rondo::test {

using testing::HasSubstr;

inline Outcome model(const std::string& line) {
    std::vector<std::string> arguments{"model"};
    for (const std::string_view word : split_words(line)) {
        const std::string argument = replace_all(std::string(word), "~", " ");
        arguments.push_back(argument.starts_with("tables/") ? RONDO_ROOT "/" + argument : argument);
    }
    return rondoctl(arguments);
}

inline Json answer(const std::string& line) {
    const Outcome outcome = model(line + " --json");
    EXPECT_EQ(outcome.status, 0) << line << "\n" << outcome.err;
    return outcome.json();
}

inline void expect_refusal(const std::string& line, const std::string& message) {
    const Outcome outcome = model(line);
    EXPECT_EQ(outcome.status, 2) << line;
    EXPECT_EQ(outcome.out, "") << line;
    EXPECT_THAT(outcome.err, HasSubstr(message)) << line;
}

inline void expect_value(const Json& object, const std::string& key, double expected,
                         double relative = 1e-4) {
    EXPECT_NEAR(object.at(key).get<double>(), expected, std::abs(expected) * relative) << key;
}

}  // namespace rondo::test
