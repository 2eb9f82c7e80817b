// SPDX-License-Identifier: GPL-2.0
// rondoctl report.
#include <memory>
#include <nlohmann/json.hpp>

#include "common/error.hpp"
#include "common/output_file.hpp"
#include "common/text_file.hpp"
#include "observe/report/report.hpp"
#include "rondoctl/verbs.hpp"

namespace rondo {
namespace {

struct ReportFlags {
    std::filesystem::path input;
    std::optional<std::filesystem::path> output;
};

void run_report(const ReportFlags& flags, const Context& context) {
    const report::Report made = report::make_report(flags.input);
    std::error_code ignored;
    if (!flags.output &&
        (!std::filesystem::is_regular_file(flags.input, ignored) || flags.input.parent_path() == "/dev")) {
        throw BadInput("the input is not a file, so the page cannot be named after it: add --output FILE");
    }
    const auto output = flags.output.value_or(std::filesystem::path(flags.input).replace_extension(".html"));
    require_replaceable("--output", output, report::page_kind(), {flags.input});
    write_file_atomically(output, made.html);
    context.print({{"kind", made.kind}, {"verdict", made.verdict}, {"output", output.string()}},
                  made.verdict + "\nThe page is " + printable(output.string()) + "\n");
}

}  // namespace

void add_report(Command& program) {
    auto flags = std::make_shared<ReportFlags>();
    Command verb = program.verb("report", "Turn a recording or other results into an HTML page",
                                "rondoctl simulate library --record evening.jsonl\n"
                                "rondoctl report evening.jsonl --output evening.html");
    verb.option("file", flags->input, "From --record, `simulate --json`, `compare --json` or `make bench`")
        .required();
    verb.option("--output", flags->output, "The page; the file's name with .html if not given");
    verb.action([flags](Context& context) { run_report(*flags, context); });
}

}  // namespace rondo
