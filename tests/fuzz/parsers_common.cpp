// SPDX-License-Identifier: GPL-2.0
// Quantities, text encodings and TOML.
#include "common/number.cpp"
#include "common/quantity_parse.cpp"
#include "common/text.cpp"
#include "common/text_file.cpp"
#include "common/toml_parse.cpp"
#include "common/toml_screen.cpp"
#include "common/toml_value.cpp"
#include "common/unit_names.cpp"
#include "parsers.hpp"

namespace {

using namespace rondo;

/// What is accepted is finite, not negative, and the same after it is written and read again.
template <auto parse, auto value_of>
void round_trip(const std::string& text) {
    decltype(parse(text)) quantity;
    try {
        quantity = parse(text);
    } catch (const BadInput&) {
        return;
    }
    const double value = (quantity.*value_of)();
    REQUIRE(std::isfinite(value) && value >= 0 && !to_text(quantity).empty());
    try {
        REQUIRE(std::abs((parse(to_exact_text(quantity)).*value_of)() - value) <= 1e-9 * value + 1e-300);
    } catch (const BadInput& error) {
        fuzz_broken(__FILE__, __LINE__, error.what());
    }
}

const fuzz::Parser quantity("quantity", [](const std::string& text) {
    round_trip<parse_duration, &Duration::seconds>(text);
    round_trip<parse_bytes, &Bytes::bytes>(text);
    round_trip<parse_byte_rate, &ByteRate::bytes_per_second>(text);
    round_trip<parse_frequency, &Frequency::per_second>(text);
    if (text.size() % 2 == 0) {
        const double share = parse_share(text);
        REQUIRE(share >= 0 && share <= 1);
    } else {
        REQUIRE(parse_count(text, 1) >= 1);
    }
});

const fuzz::Parser lines("lines", [](const std::string& content) {
    LineReader reader(fuzz::as_file(content));
    while (const auto line = reader.next()) {
        REQUIRE(line->find_first_of(std::string_view("\r\n\0", 3)) == std::string_view::npos);
        REQUIRE(printable(*line).find('\x1b') == std::string::npos && in_quotes(*line).size() < 1000);
    }
});

}  // namespace
