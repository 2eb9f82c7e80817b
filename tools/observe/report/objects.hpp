// SPDX-License-Identifier: GPL-2.0
// Reads JSON objects from a file, and checked values from them.
#pragma once

#include <nlohmann/json.hpp>
#include <stdexcept>

#include "common/text_file.hpp"

namespace rondo::report {

using Object = nlohmann::json;

/// A fault in the object last read. Whoever catches it adds the place and the remedy.
class Malformed : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Takes an object to a line, or objects spread over lines as jq prints them.
class ObjectReader {
public:
    explicit ObjectReader(const std::filesystem::path& file) : lines_(file) {}

    /// False at the end. Throws BadInput for what is not an object, unless the file just breaks off in it.
    bool next();

    const Object& object() const { return *object_; }
    bool broke_off() const { return broke_off_; }
    std::string where() const { return where_; }

private:
    std::optional<std::string> next_text();

    LineReader lines_;
    std::optional<Object> object_;
    std::string where_;
    bool broke_off_ = false;
};

/// These throw Malformed if the key is missing or of another type.
double signed_at(const Object& object, const char* key);
double number_at(const Object& object, const char* key);
std::uint64_t count_at(const Object& object, const char* key);
std::string text_at(const Object& object, const char* key);
const Object& object_at(const Object& object, const char* key);
const Object& list_at(const Object& object, const char* key);

/// A list of exactly `size` numbers that are not negative.
std::vector<double> numbers_in(const Object& list, std::size_t size, const char* key);

}  // namespace rondo::report
