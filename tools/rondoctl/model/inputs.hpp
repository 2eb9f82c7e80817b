// SPDX-License-Identifier: GPL-2.0
// A model's flags, and their values once parsed. Every number is kept in its base unit, so that a sweep can
// vary any of them without knowing what it means.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "predict/models/disk_timing.hpp"

namespace rondo::model_verb {

enum class Kind {
    count,
    number,
    share,
    time,
    turn,  ///< A time, or revolutions a minute.
    size,
    byte_rate,
    frequency,
    rate,  ///< A frequency that may go without its "/s".
    random_time,
    random_size,
    choice,
    path,
};

enum class Arity { one, list, repeated };

struct FlagSpec {
    std::string name;  ///< Without the dashes.
    Kind kind;
    std::string help;
    /// Nothing makes the flag required, and empty text makes it optional with no default.
    std::optional<std::string> fallback{};
    Arity arity = Arity::one;
    std::vector<std::string> choices{};
};

inline const std::string optional_flag;

enum class Shape { exponential, constant, uniform, gamma, measured };

/// One value of a flag.
struct Item {
    std::vector<double> numbers;  ///< A distribution may have two. A choice has its index.
    Shape shape = Shape::exponential;
    std::string path{};
};

/// A number that was given as a range.
struct Axis {
    std::string flag;
    std::size_t item = 0;
    std::size_t number = 0;
    Kind kind = Kind::number;
    std::vector<double> values;
};

class Inputs {
public:
    /// Parses one use of a flag.
    void add(const FlagSpec& flag, const std::string& text);

    const std::vector<Axis>& axes() const { return axes_; }
    void set(const Axis& axis, double value);
    /// The axis as a JSON key or a column's heading.
    std::string key(const Axis& axis) const;

    bool has(const std::string& flag) const { return items_.contains(flag); }
    std::size_t items(const std::string& flag) const { return has(flag) ? items_.at(flag).size() : 0; }
    /// Refuses a flag that has neither one item nor as many as `leader`.
    void require_in_step(const std::string& leader, const std::vector<std::string>& flags) const;

    // A flag with one item gives it for every index.
    double number(const std::string& flag, std::size_t index = 0) const;
    int count(const std::string& flag, std::size_t index = 0) const;
    Duration time(const std::string& flag, std::size_t index = 0) const;
    Frequency frequency(const std::string& flag, std::size_t index = 0) const;
    ByteRate byte_rate(const std::string& flag) const { return ByteRate(number(flag)); }
    Bytes size(const std::string& flag) const { return Bytes(number(flag)); }
    template <class Enum>
    Enum choice(const std::string& flag) const {
        return static_cast<Enum>(count(flag));
    }

    /// A measured file holds times, or else sizes if --disk-rate is given.
    models::RandomTime random_time(const std::string& flag, std::size_t index = 0) const;
    models::RandomSize random_size(const std::string& flag, std::size_t index = 0) const;
    /// From --profile and --position.
    models::DiskTiming disk() const;

private:
    const Item& item(const std::string& flag, std::size_t index) const;
    void add_item(const FlagSpec& flag, std::string_view text);
    void add_number(const std::string& flag, Kind kind, std::string_view text);
    void add_distribution(const FlagSpec& flag, std::string_view text);
    models::Distribution distribution(const std::string& flag, std::size_t index, bool sizes) const;

    std::map<std::string, std::vector<Item>> items_;
    std::vector<Axis> axes_;
    // Each file is read once, since a sweep asks often and a pipe answers once.
    mutable std::map<std::pair<std::string, int>, models::Distribution> measured_;
    mutable std::shared_ptr<const Profile> profile_;
};

/// The help's word for a flag's value.
std::string value_name(const FlagSpec& flag);

}  // namespace rondo::model_verb
