// SPDX-License-Identifier: GPL-2.0
// rondoctl compare.
#include <fmt/format.h>

#include <memory>
#include <nlohmann/json.hpp>
#include <ostream>

#include "common/error.hpp"
#include "common/output_file.hpp"
#include "common/text_file.hpp"
#include "compare/trial/trial.hpp"
#include "observe/report/report.hpp"
#include "rondoctl/progress.hpp"
#include "rondoctl/verbs.hpp"
#include "system/find_disk.hpp"

namespace rondo {
namespace {

struct CompareFlags {
    std::string disk;
    TrialOptions trial;
    std::optional<std::filesystem::path> output;
};

void check_flags(const CompareFlags& flags) {
    if (flags.trial.viewers < 1 || flags.trial.viewers > 200) {
        throw BadInput("--viewers is out of range: give 1 to 200");
    }
    if (flags.trial.rate < bytes_per_second(4e3) || flags.trial.rate > bytes_per_second(125e6)) {
        throw BadInput("--rate is no viewer's: give 32kbit/s to 1Gbit/s");
    }
    if (flags.trial.duration < seconds(20) || flags.trial.duration > seconds(3600)) {
        throw BadInput("--duration is out of range: give 20s to 1h");
    }
    if (flags.output) {
        require_place_for("--output", *flags.output);
        require_replaceable("--output", *flags.output, report::page_kind());
    }
}

void run_compare(const CompareFlags& flags, const Context& context) {
    check_flags(flags);
    System system(context.root);
    const Disk disk = find_only_disk(system, flags.disk);
    const auto print = progress_printer(context.err, disk.name(), 20);
    bool begun = false;
    const auto progress = [&](double done, const std::string& what) {
        if (!std::exchange(begun, true)) {
            context.err << fmt::format("{} is only read, but it is slow for others for the next {}.\n",
                                       disk.name(), to_text(flags.trial.duration));
        }
        print(what, done);
    };
    const auto warn = [&](const std::string& text) { context.err << "rondoctl: " << text << std::endl; };
    const Comparison comparison = run_trial(disk, flags.trial, {progress, warn});

    Table table(comparison.header());
    std::ranges::for_each(comparison.rows(), [&table](const Table::Row& row) { table.add(row); });
    const std::string doubt = comparison.warning().empty() ? "" : comparison.warning() + "\n";
    context.print(comparison_json(comparison), fmt::format("{}\n\n{}\n{}{}\n", printable(comparison.method()),
                                                           table.text(), doubt, comparison.verdict()));
    if (flags.output) {
        write_file_atomically(*flags.output, report::comparison_report(comparison).html);
    }
}

}  // namespace

void add_compare(Command& program) {
    auto flags = std::make_shared<CompareFlags>();
    Command verb =
        program.verb("compare", "Try Rondo against a disk's scheduler, only by reading, in three minutes",
                     "sudo rondoctl compare /srv/media --output comparison.html");
    verb.option("disk", flags->disk, "A device, or any path on it").required();
    verb.option("-o,--output", flags->output, "Also write an HTML page");
    verb.option("--viewers", flags->trial.viewers, "How many films play")
        .shows_default(std::to_string(flags->trial.viewers));
    verb.option("--rate", flags->trial.rate, "Of each film").shows_default("25Mbit/s");
    verb.option("--duration", flags->trial.duration, "Of the four runs together")
        .shows_default(to_exact_text(flags->trial.duration));
    verb.action([flags](Context& context) { run_compare(*flags, context); });
}

}  // namespace rondo
