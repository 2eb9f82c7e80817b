// SPDX-License-Identifier: GPL-2.0
// Writes quantities, rounded for people or in full for files.
#include <fmt/format.h>

#include <array>
#include <span>

#include "common/quantity.hpp"

namespace rondo {
namespace {

struct Scale {
    const char* name;
    double factor;
};

constexpr std::array time_scales{Scale{"ns", 1e-9}, Scale{"us", 1e-6}, Scale{"ms", 1e-3}, Scale{"s", 1}};
constexpr std::array binary_scales{Scale{"B", 1}, Scale{"KiB", 0x1p10}, Scale{"MiB", 0x1p20},
                                   Scale{"GiB", 0x1p30}, Scale{"TiB", 0x1p40}};
constexpr std::array decimal_scales{Scale{"B", 1}, Scale{"kB", 1e3}, Scale{"MB", 1e6}, Scale{"GB", 1e9},
                                    Scale{"TB", 1e12}};

/// The largest scale in which `value` rounds to one or more.
Scale fitting_scale(double value, std::span<const Scale> scales) {
    Scale best = scales.front();
    for (const Scale& scale : scales) {
        if (std::abs(value) >= scale.factor * 0.9995 || (value == 0 && scale.factor == 1)) {
            best = scale;
        }
    }
    return best;
}

std::string three_digits(double value) {
    return std::abs(value) >= 100 ? fmt::format("{:.0f}", value) : fmt::format("{:.3g}", value);
}

std::string rounded_text(double value, std::span<const Scale> scales) {
    const Scale scale = fitting_scale(value, scales);
    return three_digits(value / scale.factor) + " " + scale.name;
}

std::string exact_text(double value, std::span<const Scale> scales) {
    const Scale scale = fitting_scale(value, scales);
    return fmt::format("{:.12g}{}", value / scale.factor, scale.name);
}

/// Binary or decimal, whichever is shorter; in plain bytes if twelve digits would lose some.
std::string exact_data_text(double value) {
    const std::string binary = exact_text(value, binary_scales);
    const std::string decimal = exact_text(value, decimal_scales);
    const std::string& shorter = binary.size() <= decimal.size() ? binary : decimal;
    return std::abs(parse_bytes(shorter).bytes() - value) < 0.5 ? shorter : fmt::format("{:.0f}B", value);
}

}  // namespace

// clang-format off
std::string to_text(Duration value) { return rounded_text(value.seconds(), time_scales); }
std::string to_text(Bytes value) { return rounded_text(value.bytes(), binary_scales); }
std::string to_text(ByteRate value) { return rounded_text(value.bytes_per_second(), binary_scales) + "/s"; }
std::string to_text(Frequency value) { return three_digits(value.per_second()) + "/s"; }
std::string share_text(double share) { return three_digits(share * 100) + "%"; }

std::string to_exact_text(Duration value) { return exact_text(value.seconds(), time_scales); }
std::string to_exact_text(Bytes value) { return exact_data_text(value.bytes()); }
std::string to_exact_text(ByteRate value) { return exact_data_text(value.bytes_per_second()) + "/s"; }
std::string to_exact_text(Frequency value) { return fmt::format("{:.12g}/s", value.per_second()); }
std::string exact_share_text(double share) { return fmt::format("{:.12g}%", share * 100); }
// clang-format on

}  // namespace rondo
