// SPDX-License-Identifier: GPL-2.0
// What a verb uses to declare its flags and to print. CLI11 stays behind it.
//
//     void add_wait(Command& program) {
//         auto time = std::make_shared<Duration>(seconds(1));
//         Command verb = program.verb("wait", "Wait a while", "rondoctl wait --time 2s");
//         verb.option("--time", *time, "How long").shows_default(to_text(*time));
//         verb.action([time](Context& context) { context.print({{"time_s", time->seconds()}}, "done\n"); });
//     }
#pragma once

#include <concepts>
#include <filesystem>
#include <functional>
#include <iosfwd>
#include <limits>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <vector>

#include "common/quantity.hpp"
#include "common/text.hpp"

namespace CLI {
class App;
class Option;
}  // namespace CLI

namespace rondo {

using Json = nlohmann::ordered_json;

/// Where a verb runs and prints.
struct Context {
    std::ostream& out;
    std::ostream& err;
    std::filesystem::path root = "/";  ///< Holds sys/, proc/, dev/ and run/.
    bool json = false;
    std::vector<std::string> command{};
    int status = 0;  ///< The exit status of a verb that prints its answer and still does not succeed.

    /// Prints `object` on one line under --json, and `text` otherwise.
    void print(const Json& object, std::string_view text) const;
};

/// A declared flag or positional argument.
class Flag {
public:
    explicit Flag(CLI::Option* option) : option_(option) {}
    Flag& required();
    Flag& shows_default(const std::string& text);
    /// It may be given many times, and its reader is called for each.
    Flag& repeatable();
    Flag& excludes(const Flag& other);

private:
    CLI::Option* option_;
};

/// The program, or one of its verbs. A name without dashes declares a positional argument.
/// Targets must live as long as the action does.
class Command {
public:
    using Action = std::function<void(Context&)>;
    using Reader = std::function<void(const std::string&)>;

    /// Adds a verb below this one, with --help and --json.
    Command verb(const std::string& name, const std::string& summary, const std::string& example);

    /// What to do once the command line has parsed. It fails by throwing a type of common/error.hpp.
    void action(Action run);

    /// `read` takes the typed text, or throws BadInput. `kind` stands for the value in the help.
    Flag custom(const std::string& name, const std::string& kind, Reader read, const std::string& help);

    /// The verb takes a command line after --, which it finds untouched in Context::command.
    void takes_command(const std::string& help);

    /// A flag that takes no value.
    Flag toggle(const std::string& name, bool& target, const std::string& help);

    /// For a quantity, a number, a string or a path; an optional one; or a comma-separated vector of them.
    template <class T>
    Flag option(const std::string& name, T& target, const std::string& help) {
        return custom(
            name, read_into(target, nullptr),
            [&target](const std::string& text) { read_into(target, &text); }, help);
    }

    /// For a probability or a share, into a double or an optional one.
    template <class T>
    Flag share(const std::string& name, T& target, const std::string& help) {
        return custom(
            name, "SHARE", [&target](const std::string& text) { target = parse_share(text); }, help);
    }

    /// For one of `names`, which are in the order of the enum's values.
    template <class Enum>
    Flag choice(const std::string& name, Enum& target, const std::vector<std::string>& names,
                const std::string& help) {
        const auto read = [&target, names](const std::string& text) {
            target = static_cast<Enum>(parse_choice(text, names));
        };
        return custom(name, alternatives(names), read, help);
    }

    /// Declares the verbs, parses `arguments` and runs the chosen action. Throws BadInput for bad usage.
    static void run(void (*declare)(Command&), const std::vector<std::string>& arguments, Context& context);

private:
    Command(CLI::App* app, Action* chosen) : app_(app), chosen_(chosen) {}

    static std::string alternatives(const std::vector<std::string>& names);

    /// Parses `text`, if there is one, and returns the help's word for the type.
    template <class T>
    static std::string read_into(T& target, const std::string* text) {
        const auto with = [&](const char* kind, auto parse) {
            if (text != nullptr) {
                target = static_cast<T>(parse(*text));
            }
            return kind;
        };
        if constexpr (std::same_as<T, Duration>) {
            return with("TIME", parse_duration);
        } else if constexpr (std::same_as<T, Bytes>) {
            return with("SIZE", parse_bytes);
        } else if constexpr (std::same_as<T, ByteRate>) {
            return with("RATE", parse_byte_rate);
        } else if constexpr (std::same_as<T, Frequency>) {
            return with("N/s", parse_frequency);
        } else if constexpr (std::floating_point<T>) {
            return with("NUMBER", parse_number);
        } else if constexpr (std::integral<T>) {
            return with("N",
                        [](auto& typed) { return parse_count(typed, 0, std::numeric_limits<T>::max()); });
        } else {
            return with(std::same_as<T, std::string> ? "TEXT" : "PATH", std::identity());
        }
    }

    template <class T>
    static std::string read_into(std::optional<T>& target, const std::string* text) {
        T unused{};
        return read_into(text == nullptr ? unused : target.emplace(), text);
    }

    template <class T>
    static std::string read_into(std::vector<T>& target, const std::string* text) {
        if (text != nullptr) {
            target.clear();
            for (const std::string_view piece : split(*text, ',')) {
                const std::string item(trimmed(piece));
                read_into(target.emplace_back(), &item);
            }
        }
        T unused{};
        return read_into(unused, nullptr) + ",...";
    }

    CLI::App* app_;
    Action* chosen_;
};

}  // namespace rondo
