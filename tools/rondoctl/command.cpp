// SPDX-License-Identifier: GPL-2.0
// Maps verbs and flags to CLI11, and its errors to ours.
#include "rondoctl/command.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "common/error.hpp"

namespace rondo {
namespace {

/// Turns a parse error into a message that points at the right help, or at the word that was meant.
std::string usage_message(const CLI::App& program, const std::string& cause) {
    const CLI::App* app = &program;
    std::string path = program.get_name();
    while (!app->get_subcommands().empty()) {
        app = app->get_subcommands().front();
        path += " " + app->get_name();
    }
    std::vector<std::string> verbs;
    for (const CLI::App* verb : app->get_subcommands({})) {
        verbs.push_back(verb->get_name());
    }
    const std::vector<std::string> extras = program.remaining(true);
    if (!extras.empty() && extras.front().starts_with("--")) {
        std::vector<std::string> flags;
        for (const CLI::Option* option : app->get_options()) {
            if (option->nonpositional()) {
                flags.push_back(option->get_name());
            }
        }
        const std::string typed = extras.front().substr(0, extras.front().find('='));
        return fmt::format("{} has no flag {}: {}", path, in_quotes(typed), suggestion(typed, flags));
    }
    if (verbs.empty()) {
        return fmt::format("{}: see {} --help", printable(cause), path);
    }
    if (extras.empty()) {
        return fmt::format("{} needs one of {}: see {} --help", path, fmt::join(verbs, ", "), path);
    }
    return fmt::format("{} has no {}: {}", path, in_quotes(extras.front()),
                       suggestion(extras.front(), verbs));
}

constexpr const char* command_argument = "command";

/// Takes a command line off the end before CLI11 sees it, which would split a word such as [a,b].
std::vector<std::string> without_command(const CLI::App& program, std::vector<std::string> words,
                                         Context& context) {
    const auto name =
        std::ranges::find_if(words, [](const std::string& word) { return !word.starts_with("-"); });
    const auto takers = program.get_subcommands([&](const CLI::App* verb) {
        return name != words.end() && verb->get_name() == *name &&
               verb->get_option_no_throw(command_argument) != nullptr;
    });
    const auto dashes = std::ranges::find(words, "--");
    if (!takers.empty() && dashes != words.end()) {
        context.command.assign(dashes + 1, words.end());
        words.erase(dashes, words.end());
    }
    return words;
}

/// `help plan` is `plan --help`.
std::vector<std::string> with_help_as_flag(const CLI::App& program, std::vector<std::string> words) {
    if (words.empty() || words.front() != "help") {
        return words;
    }
    words.erase(words.begin());
    if (!words.empty() && !words.front().starts_with("-") && words.front() != "help") {
        std::vector<std::string> verbs;
        std::ranges::transform(program.get_subcommands({}), std::back_inserter(verbs),
                               [](const CLI::App* verb) { return verb->get_name(); });
        words.front() = verbs[parse_choice(words.front(), verbs)];
    }
    words.emplace_back("--help");
    return words;
}

void group_verbs(CLI::App& program) {
    constexpr int everyday_verbs = 4;
    int place = 0;
    for (CLI::App* verb : program.get_subcommands({})) {
        verb->group(place++ < everyday_verbs ? "Everyday verbs" : "More verbs");
    }
}

void add_json_flag(CLI::App& app) {
    app.add_flag("--json")->description("Print JSON, in seconds and bytes")->disable_flag_override();
}

}  // namespace

Flag& Flag::required() {
    option_->required();
    return *this;
}

Flag& Flag::shows_default(const std::string& text) {
    option_->default_str(text);
    return *this;
}

Flag& Flag::repeatable() {
    option_->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    if (option_->get_positional()) {
        option_->expected(1, -1)->allow_extra_args();
    }
    return *this;
}

Flag& Flag::excludes(const Flag& other) {
    option_->excludes(other.option_);
    return *this;
}

Command Command::verb(const std::string& name, const std::string& summary, const std::string& example) {
    app_->require_subcommand(1);
    CLI::App* verb = app_->add_subcommand(name, summary);
    verb->require_subcommand(0, 0);
    verb->footer("Example:\n  " + replace_all(example, "\n", "\n  "));
    add_json_flag(*verb);
    return {verb, chosen_};
}

void Command::action(Action run) {
    app_->callback([chosen = chosen_, run = std::move(run)] { *chosen = run; });
}

Flag Command::custom(const std::string& name, const std::string& kind, Reader read, const std::string& help) {
    const auto read_all = [name, read = std::move(read)](const CLI::results_t& texts) {
        try {
            std::ranges::for_each(texts, read);
        } catch (const BadInput& error) {
            throw BadInput(fmt::format("{}: {}", name, error.what()));
        }
        return true;
    };
    return Flag(app_->add_option(name, CLI::callback_t(read_all), help)->type_name(kind));
}

void Command::takes_command(const std::string& help) {
    const auto refuse = [](const std::string&) { throw BadInput("put -- before it"); };
    custom(command_argument, "WORD...", refuse, help).repeatable();
}

Flag Command::toggle(const std::string& name, bool& target, const std::string& help) {
    return Flag(app_->add_flag(name, target, help));
}

std::string Command::alternatives(const std::vector<std::string>& names) {
    return fmt::to_string(fmt::join(names, "|"));
}

void Command::run(void (*declare)(Command&), const std::vector<std::string>& arguments, Context& context) {
    CLI::App app("Keeps films playing and cameras recording while a hard disk is busy.", "rondoctl");
    app.set_version_flag("--version", "rondoctl " RONDO_VERSION);
    app.footer(
        "`rondoctl help VERB` gives a verb's flags and an example.\n"
        "Exit status: 0 done, 1 failed, 2 bad usage or input, 3 the disk has no room.");
    app.get_formatter()->label("SUBCOMMAND", "VERB");
    add_json_flag(app);
    Action chosen;
    Command program(&app, &chosen);
    declare(program);
    group_verbs(app);
    try {
        const auto own = without_command(app, with_help_as_flag(app, arguments), context);
        app.parse(std::vector(own.rbegin(), own.rend()));
    } catch (const CLI::Success& request) {
        app.exit(request, context.out, context.err);
        return;
    } catch (const CLI::ParseError& error) {
        throw BadInput(usage_message(app, error.what()));
    }
    chosen(context);
}

}  // namespace rondo
