// SPDX-License-Identifier: GPL-2.0
// The --set flag, which passes any of the scheduler's settings by name.
#pragma once

#include <utility>

#include "common/error.hpp"
#include "rondoctl/command.hpp"

namespace rondo {

/// Appends a {name, value} to `settings` for each --set.
template <class Settings>
void add_set_flag(Command& verb, Settings& settings) {
    const auto read = [&settings](const std::string& text) {
        const auto equals = text.find('=');
        const std::string value(equals == std::string::npos ? "" : trimmed(text.substr(equals + 1)));
        if (value.empty()) {
            throw BadInput(in_quotes(text) + " has no value: write it like max_depth=8");
        }
        settings.push_back({replace_all(lower_case(trimmed(text.substr(0, equals))), "-", "_"), value});
    };
    verb.custom("--set", "NAME=VALUE", read, "A setting of queue/iosched/; may be repeated").repeatable();
}

}  // namespace rondo
