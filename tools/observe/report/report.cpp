// SPDX-License-Identifier: GPL-2.0
// Hands a file to the page for its kind.
#include "observe/report/report.hpp"

#include "common/error.hpp"
#include "common/text.hpp"
#include "observe/report/pages.hpp"

namespace rondo::report {

Report make_report(const std::filesystem::path& file) {
    const std::string wanted =
        "give what `rondoctl watch --record`, `simulate --json`, `compare --json` or `make bench` wrote";
    ObjectReader reader(file);
    if (!reader.next()) {
        throw BadInput(printable(file.string()) + " is empty: " + wanted);
    }
    try {
        const Object& first = reader.object();
        if (first.contains("type")) {
            return recording_report(read_recording(reader));
        }
        if (first.contains("results")) {
            return simulation_report(reader);
        }
        if (first.contains("contender")) {
            return benchmark_report(reader);
        }
        if (first.contains("comparison")) {
            return comparison_report(reader);
        }
        if (first.contains("error")) {
            throw Malformed("the command that wrote this failed with " + in_quotes(text_at(first, "error")));
        }
        throw Malformed("this is JSON of another kind");
    } catch (const Malformed& error) {
        throw BadInput(reader.where() + ": " + error.what() + "; " + wanted);
    }
}

}  // namespace rondo::report
