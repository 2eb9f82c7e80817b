// SPDX-License-Identifier: GPL-2.0
// The fuzzer of all parsers. Each parsers_*.cpp includes the sources that it covers, so that they get the
// sanitizers for the price of one compilation.
#pragma once

#include <filesystem>
#include <string>

#include "require.hpp"

namespace fuzz {

/// Registers a parser under the name of its directory in seeds/. It may throw BadInput, and nothing else.
struct Parser {
    Parser(const char* name, void (*parse)(const std::string& input));
};

/// A file that holds `content` until the next call. Its directory holds nothing else.
std::filesystem::path as_file(const std::string& content, const std::string& name = "input");

}  // namespace fuzz
