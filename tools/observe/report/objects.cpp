// SPDX-License-Identifier: GPL-2.0
// Splits a file into objects, and refuses values that a page could not show.
#include "observe/report/objects.hpp"

#include <fmt/format.h>

#include "common/error.hpp"
#include "common/text.hpp"

namespace rondo::report {
namespace {

constexpr std::size_t largest_object = 16 << 20;
constexpr double largest_number = 1e18;
constexpr double smallest_number = 1e-12;

[[noreturn]] void refuse_key(const char* key, const char* wanted) {
    throw Malformed(fmt::format("\"{}\" is missing or is not {}", key, wanted));
}

const Object& value_at(const Object& object, const char* key, bool (Object::*is)() const,
                       const char* wanted) {
    const auto found = object.find(key);
    if (found == object.end() || !((*found).*is)()) {
        refuse_key(key, wanted);
    }
    return *found;
}

double bounded(const Object& value, const char* key, double least) {
    const double number = value.is_number() ? value.get<double>() : NAN;
    if (!(number >= least && number <= largest_number)) {
        refuse_key(key, "a number in range");
    }
    return std::abs(number) < smallest_number ? 0 : number;
}

/// What the parser objects to, in brackets; nothing if it is JSON of another type, or no JSON at all.
std::string syntax_fault(const std::string& text) {
    try {
        std::ignore = Object::parse(trimmed(text).starts_with('{') ? text : "0");
        return "";
    } catch (const Object::exception& error) {
        const std::string said = error.what();
        const std::size_t from = said.find(' ') + 1;
        return " (" + printable(said.substr(from, said.find("; last read") - from)) + ")";
    }
}

}  // namespace

std::optional<std::string> ObjectReader::next_text() {
    auto line = lines_.next();
    while (line && trimmed(*line).empty()) {
        line = lines_.next();
    }
    if (!line) {
        return std::nullopt;
    }
    where_ = lines_.where();
    std::string text(*line);
    if (trimmed(text) == "{") {
        const std::string closing = text.substr(0, text.find('{')) + "}";
        while (text.size() < largest_object && !line->starts_with(closing) && (line = lines_.next())) {
            text += *line;
        }
    }
    return text;
}

bool ObjectReader::next() {
    const auto text = next_text();
    if (!text) {
        return false;
    }
    Object parsed = Object::parse(*text, nullptr, false);
    if (parsed.is_object()) {
        object_ = std::move(parsed);
        return true;
    }
    const std::string place = where_;
    broke_off_ = object_ && trimmed(*text).starts_with('{') && !next_text();
    if (!broke_off_) {
        throw BadInput(
            fmt::format("{}: {} is not a JSON object{}: give the file as rondoctl or `make bench` wrote it, "
                        "in UTF-8 or UTF-16",
                        place, in_quotes(*text), syntax_fault(*text)));
    }
    return false;
}

double signed_at(const Object& object, const char* key) {
    return bounded(value_at(object, key, &Object::is_number, "a number"), key, -largest_number);
}

double number_at(const Object& object, const char* key) {
    return bounded(value_at(object, key, &Object::is_number, "a number"), key, 0);
}

std::uint64_t count_at(const Object& object, const char* key) {
    const double number = number_at(object, key);
    if (number != std::floor(number)) {
        refuse_key(key, "a whole number");
    }
    return static_cast<std::uint64_t>(number);
}

std::string text_at(const Object& object, const char* key) {
    return value_at(object, key, &Object::is_string, "text");
}

const Object& object_at(const Object& object, const char* key) {
    return value_at(object, key, &Object::is_object, "an object");
}

const Object& list_at(const Object& object, const char* key) {
    return value_at(object, key, &Object::is_array, "a list");
}

std::vector<double> numbers_in(const Object& list, std::size_t size, const char* key) {
    if (!list.is_array() || list.size() != size) {
        refuse_key(key, "a list of points");
    }
    std::vector<double> numbers;
    for (const Object& item : list) {
        numbers.push_back(bounded(item, key, 0));
    }
    return numbers;
}

}  // namespace rondo::report
