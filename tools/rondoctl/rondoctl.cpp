// SPDX-License-Identifier: GPL-2.0
// Runs a command line, and turns its failure into a message and an exit status.
#include "rondoctl/rondoctl.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <ostream>

#include "common/error.hpp"
#include "rondoctl/verbs.hpp"

namespace rondo {
namespace {

enum ExitStatus { exit_done, exit_failed, exit_bad_input, exit_not_admitted };

void declare_verbs(Command& program) {
#define RONDO_ADD_VERB(name) add_##name(program);
    RONDO_VERBS(RONDO_ADD_VERB)
#undef RONDO_ADD_VERB
}

int report_failure(const Context& context, const std::exception& error, int status) {
    context.err << "rondoctl: " << error.what() << '\n';
    context.print({{"error", error.what()}, {"exit_status", status}}, "");
    return status;
}

}  // namespace

void Context::print(const Json& object, std::string_view text) const {
    if (json) {
        out << object.dump(-1, ' ', false, Json::error_handler_t::replace) << '\n';
    } else {
        out << text;
    }
    out.flush();
}

int run_rondoctl(const std::vector<std::string>& arguments, Context context) {
    // Looked for before parsing, so that a usage error is JSON too.
    const auto own_end = std::ranges::find(arguments, "--");
    context.json = std::find(arguments.begin(), own_end, "--json") != own_end;
    try {
        Command::run(declare_verbs, arguments, context);
        if (!context.out.flush()) {
            throw Failure("cannot write the output: check where it is redirected to");
        }
        return context.status;
    } catch (const BadInput& error) {
        return report_failure(context, error, exit_bad_input);
    } catch (const NotAdmitted& error) {
        return report_failure(context, error, exit_not_admitted);
    } catch (const std::exception& error) {
        return report_failure(context, error, exit_failed);
    }
}

}  // namespace rondo
