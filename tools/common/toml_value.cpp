// SPDX-License-Identifier: GPL-2.0
// Typed access to the values of a TOML file.
#include <fmt/format.h>

#include <algorithm>

#include "common/error.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"
#include "common/toml.hpp"

namespace rondo {
namespace {

template <class Parser>
auto parse_in_place(const TomlValue& value, Parser parse) {
    const std::string& text = value.text();
    try {
        return parse(text);
    } catch (const BadInput& error) {
        value.refuse(error.what());
    }
}

}  // namespace

void TomlValue::refuse(std::string_view why) const {
    throw BadInput(fmt::format("{}: {}{}{}", where_, printable(key_), key_.empty() ? "" : ": ", why));
}

void TomlValue::require(bool holds, std::string_view why) const {
    if (!holds) {
        refuse(why);
    }
}

const std::vector<TomlValue>& TomlValue::entries() const {
    require(kind_ == Kind::table, fmt::format("must be one table: start it with [{}]", printable(key_)));
    return children_;
}

void TomlValue::allow(const std::vector<std::string>& known) const {
    for (const TomlValue& entry : entries()) {
        if (std::ranges::find(known, entry.key_) == known.end()) {
            entry.refuse("unknown key: " + suggestion(entry.key_, known));
        }
    }
}

const TomlValue* TomlValue::find(std::string_view key) const {
    const auto found = std::ranges::find(entries(), key, &TomlValue::key_);
    return found == children_.end() ? nullptr : &*found;
}

bool TomlValue::has(std::string_view key) const {
    return find(key) != nullptr;
}

const TomlValue& TomlValue::operator[](std::string_view key) const {
    const TomlValue* value = find(key);
    if (value == nullptr) {
        refuse(fmt::format("\"{}\" is missing: add it", key));
    }
    return *value;
}

std::vector<TomlValue> TomlValue::list(std::string_view key) const {
    const TomlValue* value = find(key);
    if (value == nullptr) {
        return {};
    }
    return value->kind_ == Kind::list ? value->children_ : std::vector{*value};
}

const std::string& TomlValue::text() const {
    require(kind_ == Kind::scalar, "must be a single value, not a list or a table");
    return text_;
}

// clang-format off
Duration TomlValue::duration() const { return parse_in_place(*this, parse_duration); }
Bytes TomlValue::size() const { return parse_in_place(*this, parse_bytes); }
ByteRate TomlValue::byte_rate() const { return parse_in_place(*this, parse_byte_rate); }
Frequency TomlValue::frequency() const { return parse_in_place(*this, parse_frequency); }
double TomlValue::share() const { return parse_in_place(*this, parse_share); }
double TomlValue::number() const { return parse_in_place(*this, parse_number); }
bool TomlValue::boolean() const { return choice({"false", "true", "no", "yes", "off", "on"}) % 2 == 1; }
// clang-format on

std::uint64_t TomlValue::count(std::uint64_t least, std::uint64_t most) const {
    return parse_in_place(*this, [&](std::string_view typed) { return parse_count(typed, least, most); });
}

std::size_t TomlValue::choice(const std::vector<std::string>& known) const {
    return parse_in_place(*this, [&](std::string_view typed) { return parse_choice(typed, known); });
}

}  // namespace rondo
