// SPDX-License-Identifier: GPL-2.0
// Keeps from toml++ 3.3 the text on which it overflows the stack or has undefined behaviour.
#pragma once

#include <optional>
#include <string_view>

namespace rondo {

struct TomlFault {
    std::size_t offset = 0;
    const char* cause = "";
};

/// Finds only those faults. All others are left to the parser.
std::optional<TomlFault> screen_toml(std::string_view text);

}  // namespace rondo
