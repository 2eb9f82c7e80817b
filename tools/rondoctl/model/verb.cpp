// SPDX-License-Identifier: GPL-2.0
// rondoctl model: one verb below it for each model.
#include <fmt/format.h>

#include "common/error.hpp"
#include "rondoctl/model/model.hpp"
#include "rondoctl/verbs.hpp"

namespace rondo {
namespace model_verb {
namespace {

std::string model_help(const Model& model) {
    std::string help = fmt::format(
        "rondoctl model {} {}\n\nAny number may be a range: FROM..TO, FROM..TO..STEP "
        "or FROM..TO..xFACTOR.",
        model.name, model.example);
    if (std::ranges::any_of(model.flags, [](const FlagSpec& flag) {
            return flag.kind == Kind::random_time || flag.kind == Kind::random_size;
        })) {
        help +=
            "\nTIMES and SIZES are MEAN (exponential), constant:VALUE, uniform:LOW:HIGH,\n"
            "gamma:MEAN:VARIATION or measured:FILE[:COLUMN].";
    }
    return help;
}

void declare_model(Command& parent, Model declared) {
    struct State {
        Model model;
        Inputs inputs{};
        bool csv = false;
    };
    const auto state = std::make_shared<State>(State{std::move(declared)});
    Command verb = parent.verb(state->model.name, state->model.summary, model_help(state->model));
    for (const FlagSpec& spec : state->model.flags) {
        const auto read = [state, &spec](const std::string& text) { state->inputs.add(spec, text); };
        Flag flag = verb.custom("--" + spec.name, value_name(spec), read, spec.help);
        if (spec.fallback) {
            flag.shows_default(*spec.fallback);
        } else {
            flag.required();
        }
        if (spec.arity == Arity::repeated) {
            flag.repeatable();
        }
    }
    verb.toggle("--csv", state->csv, "Print CSV, in seconds and bytes");
    verb.action([state](Context& context) {
        if (state->csv && context.json) {
            throw BadInput("--csv and --json are both given: keep one");
        }
        for (const FlagSpec& spec : state->model.flags) {
            if (!state->inputs.has(spec.name) && spec.fallback && !spec.fallback->empty()) {
                state->inputs.add(spec, *spec.fallback);
            }
        }
        run_model(state->model, state->inputs, state->csv, context);
    });
}

}  // namespace

FlagSpec profile_flag() {
    return {"profile", Kind::path, "The disk's profile"};
}

FlagSpec position_flag() {
    return {"position", Kind::share, "Where the data lies, from 0 (outside) to 100%; anywhere if not given",
            optional_flag};
}

FlagSpec disk_rate_flag() {
    return {"disk-rate", Kind::byte_rate, "Turns a measured file of sizes into times", optional_flag};
}

}  // namespace model_verb

void add_model(Command& program) {
    using namespace model_verb;
    Command verb = program.verb("model", "Evaluate an analytic model, or sweep it over a range",
                                "rondoctl model lateness --streams 10..20 --seek 123ms --rotation 15ms "
                                "--transfer 10ms --period 500ms");
    for (const auto family : {stream_models, period_models, cycle_models, device_models, reward_models}) {
        for (Model& model : family()) {
            declare_model(verb, std::move(model));
        }
    }
}

}  // namespace rondo
