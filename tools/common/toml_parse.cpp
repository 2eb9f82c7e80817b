// SPDX-License-Identifier: GPL-2.0
// Parses TOML with toml++, which no other file sees.
#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <set>

#include "common/error.hpp"
#include "common/text.hpp"
#include "common/text_file.hpp"
#include "common/toml.hpp"
#include "common/toml_screen.hpp"

namespace rondo {

class TomlConverter {
public:
    explicit TomlConverter(const std::string& name) : name_(printable(name)) {}

    TomlValue convert_file(const toml::table& table) const {
        TomlValue top = convert(table, "");
        top.where_ = name_;
        top.require(top.has("version"), "\"version\" is missing: start the file with version = 1");
        top["version"].require(top["version"].number() == 1, "only version 1 is known: use a newer rondoctl");
        std::erase_if(top.children_, [](const TomlValue& entry) { return entry.key_ == "version"; });
        return top;
    }

private:
    TomlValue convert(const toml::node& node, const std::string& key) const {
        TomlValue value;
        value.where_ = fmt::format("{}:{}", name_, node.source().begin.line);
        value.key_ = key;
        if (const auto* table = node.as_table()) {
            value.kind_ = TomlValue::Kind::table;
            convert_entries(*table, value);
        } else if (const auto* items = node.as_array()) {
            value.kind_ = TomlValue::Kind::list;
            for (const toml::node& item : *items) {
                value.children_.push_back(convert(item, key));
            }
        } else if (const auto* text = node.as_string()) {
            value.text_ = text->get();
        } else if (const auto* whole = node.as_integer()) {
            value.text_ = fmt::to_string(whole->get());
        } else if (const auto* real = node.as_floating_point()) {
            value.text_ = fmt::to_string(real->get());
        } else if (const auto* truth = node.as_boolean()) {
            value.text_ = fmt::to_string(truth->get());
        } else {
            value.refuse("a date or a time of day has no meaning here: write a duration like \"90s\"");
        }
        return value;
    }

    void convert_entries(const toml::table& table, TomlValue& parent) const {
        std::set<std::string> seen;
        for (const auto& [typed, node] : table) {
            const std::string key = replace_all(lower_case(trimmed(typed.str())), "-", "_");
            parent.children_.push_back(convert(node, key));
            parent.children_.back().require(seen.insert(key).second, "is given in two spellings: keep one");
        }
    }

    std::string name_;
};

namespace {

std::string_view syntax_remedy(std::string_view description) {
    if (lower_case(description).find("utf-8") != std::string::npos) {
        return "save the file as UTF-8";
    }
    if (description.find("redefine") != std::string_view::npos) {
        return "keep one of the two";
    }
    return "write key = value, with words and quantities in straight quotes, as in rate = \"4MB/s\"";
}

}  // namespace

TomlValue parse_toml(std::string_view text, const std::string& name) {
    if (const auto fault = screen_toml(text)) {
        throw BadInput(fmt::format("{}:{}: {}; {}", printable(name),
                                   std::ranges::count(text.substr(0, fault->offset), '\n') + 1, fault->cause,
                                   syntax_remedy(fault->cause)));
    }
    try {
        return TomlConverter(name).convert_file(toml::parse(text));
    } catch (const toml::parse_error& error) {
        throw BadInput(fmt::format("{}:{}: {}; {}", printable(name), error.source().begin.line,
                                   printable(error.description()), syntax_remedy(error.description())));
    }
}

TomlValue read_toml(const std::filesystem::path& file) {
    return parse_toml(read_text_file(file), file.string());
}

std::string toml_string(std::string_view text) {
    std::string result = "\"";
    for (const char c : text) {
        const auto code = static_cast<unsigned char>(c);
        if (code < 0x20 || code == 0x7f) {
            result += fmt::format("\\u{:04x}", code);
        } else {
            result.append(c == '"' || c == '\\' ? "\\" : "").push_back(c);
        }
    }
    return result + '"';
}

}  // namespace rondo
