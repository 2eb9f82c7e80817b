// SPDX-License-Identifier: GPL-2.0
// Quantities to and from the text that people type.
// Every parser throws BadInput for what is negative, ambiguous, too large or not a number.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "common/units.hpp"

namespace rondo {

/// 8.33ms, 1 s, 2min, 1h30m. Only zero may go without a unit. At most about 30 years.
Duration parse_duration(std::string_view text);

/// 4096, 64KiB, 8 TB, 1M. kB and MB are decimal; KiB, MiB and the bare k and M of dd and fio are binary.
Bytes parse_bytes(std::string_view text);

/// 1.5MiB/s, 4 MB/s, 8Mbit/s, 8 Mbps, 2GB/h.
ByteRate parse_byte_rate(std::string_view text);

/// 80/s, 10/min, 10 per hour, 25Hz, 100 IOPS, 7200rpm.
Frequency parse_frequency(std::string_view text);

/// A probability or a share from 0 to 1: 1%, 0.01, 1e-4.
double parse_share(std::string_view text);

/// A number with no unit.
double parse_number(std::string_view text);

/// A whole number from `least` to `most`.
std::uint64_t parse_count(std::string_view text, std::uint64_t least = 0, std::uint64_t most = UINT64_MAX);

/// For people to read: three significant digits and a space, as in "8.33 ms".
std::string to_text(Duration value);
std::string to_text(Bytes value);
std::string to_text(ByteRate value);
std::string to_text(Frequency value);
std::string share_text(double share);

/// For files: text that parses back to the same value, to twelve digits.
std::string to_exact_text(Duration value);
std::string to_exact_text(Bytes value);
std::string to_exact_text(ByteRate value);
std::string to_exact_text(Frequency value);
std::string exact_share_text(double share);

}  // namespace rondo
