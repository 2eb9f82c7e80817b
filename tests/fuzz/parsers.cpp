// SPDX-License-Identifier: GPL-2.0
// Feeds the parser named in PARSER, and checks how it refuses.
#include "parsers.hpp"

#include <algorithm>
#include <fstream>
#include <map>

#include "common/error.hpp"

namespace fuzz {
namespace {

auto& parsers() {
    static std::map<std::string, void (*)(const std::string&)> all;
    return all;
}

auto chosen_parser() {
    const char* name = std::getenv("PARSER");
    if (name == nullptr || !parsers().contains(name)) {
        for (const auto& entry : parsers()) {
            std::puts(entry.first.c_str());
        }
        std::fputs("Set PARSER to one of these.\n", stderr);
        std::exit(2);
    }
    return parsers().at(name);
}

}  // namespace

Parser::Parser(const char* name, void (*parse)(const std::string&)) {
    parsers()[name] = parse;
}

std::filesystem::path as_file(const std::string& content, const std::string& name) {
    const std::filesystem::path file = std::filesystem::absolute("scratch") / name;
    create_directories(file.parent_path());
    // Truncating would make ext4 write the old content out first.
    remove(file);
    REQUIRE((std::ofstream(file) << content).flush().good());
    return file;
}

}  // namespace fuzz

extern "C" int LLVMFuzzerInitialize(int* /*count*/, char*** /*arguments*/) {
    fuzz::chosen_parser();
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
    static const auto parse = fuzz::chosen_parser();
    try {
        parse({data, size});
    } catch (const rondo::BadInput& error) {
        // The message goes to a terminal.
        const std::string_view message = error.what();
        REQUIRE(!message.empty() && message.find('\x1b') == std::string_view::npos);
    }
    return 0;
}
