// SPDX-License-Identifier: GPL-2.0
// Durations, sizes and rates as distinct types. Each is a double in its base unit.
#pragma once

#include <cmath>
#include <compare>
#include <cstdint>

namespace rondo {

/// The arithmetic that keeps a quantity's dimension.
template <class Self>
class Quantity {
public:
    constexpr Quantity() = default;
    constexpr explicit Quantity(double value) : value_(value) {}

    friend constexpr bool operator==(Self a, Self b) { return a.value_ == b.value_; }
    friend constexpr std::partial_ordering operator<=>(Self a, Self b) { return a.value_ <=> b.value_; }
    friend constexpr Self operator+(Self a, Self b) { return Self(a.value_ + b.value_); }
    friend constexpr Self operator-(Self a, Self b) { return Self(a.value_ - b.value_); }
    friend constexpr Self operator*(Self a, double factor) { return Self(a.value_ * factor); }
    friend constexpr Self operator*(double factor, Self a) { return a * factor; }
    friend constexpr Self operator/(Self a, double divisor) { return Self(a.value_ / divisor); }
    friend constexpr double operator/(Self a, Self b) { return a.value_ / b.value_; }
    friend constexpr Self& operator+=(Self& a, Self b) { return a = a + b; }
    friend constexpr Self& operator-=(Self& a, Self b) { return a = a - b; }

protected:
    double value_ = 0;
};

struct Duration : Quantity<Duration> {
    using Quantity::Quantity;
    constexpr double seconds() const { return value_; }
    std::int64_t whole_microseconds() const { return std::llround(value_ * 1e6); }
    std::int64_t whole_nanoseconds() const { return std::llround(value_ * 1e9); }
};

struct Bytes : Quantity<Bytes> {
    using Quantity::Quantity;
    constexpr double bytes() const { return value_; }
    std::uint64_t whole_bytes() const { return static_cast<std::uint64_t>(std::llround(value_)); }
};

struct ByteRate : Quantity<ByteRate> {
    using Quantity::Quantity;
    constexpr double bytes_per_second() const { return value_; }
};

/// Events a second.
struct Frequency : Quantity<Frequency> {
    using Quantity::Quantity;
    constexpr double per_second() const { return value_; }
};

// clang-format off
constexpr Duration seconds(double n) { return Duration(n); }
constexpr Duration milliseconds(double n) { return Duration(n / 1e3); }
constexpr Duration microseconds(double n) { return Duration(n / 1e6); }
constexpr Duration nanoseconds(double n) { return Duration(n / 1e9); }
constexpr Bytes bytes(double n) { return Bytes(n); }
constexpr Bytes kibibytes(double n) { return Bytes(n * 1024); }
constexpr Bytes mebibytes(double n) { return Bytes(n * 1024 * 1024); }
constexpr ByteRate bytes_per_second(double n) { return ByteRate(n); }
constexpr Frequency per_second(double n) { return Frequency(n); }

constexpr ByteRate operator/(Bytes size, Duration time) { return ByteRate(size.bytes() / time.seconds()); }
constexpr Duration operator/(Bytes size, ByteRate rate) { return Duration(size.bytes() / rate.bytes_per_second()); }
constexpr Bytes operator*(ByteRate rate, Duration time) { return Bytes(rate.bytes_per_second() * time.seconds()); }
constexpr double operator*(Frequency rate, Duration time) { return rate.per_second() * time.seconds(); }
constexpr Frequency operator/(double events, Duration time) { return Frequency(events / time.seconds()); }
constexpr Duration operator/(double events, Frequency rate) { return Duration(events / rate.per_second()); }
// clang-format on

}  // namespace rondo
