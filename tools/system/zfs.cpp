// SPDX-License-Identifier: GPL-2.0
// Reads what `zpool list` prints for scripts. That comes from memory, and wakes no disk.
#include "system/zfs.hpp"

#include <fmt/format.h>

#include "common/error.hpp"
#include "common/text.hpp"
#include "system/program.hpp"

namespace rondo {

std::vector<std::string> devices_of_dataset(const System& system, const std::string& dataset) {
    const std::string pool = dataset.substr(0, dataset.find_first_of("/@"));
    const auto zpool = find_program(system, "zpool");
    if (!zpool) {
        throw Failure(
            fmt::format("there is no zpool to tell which disks the ZFS pool {} has: install "
                        "zfsutils-linux, or name the disks",
                        in_quotes(pool)));
    }
    const ProgramRun run = run_program({*zpool, "list", "-vHPL", "--", pool});
    if (!run.succeeded) {
        throw Failure(
            fmt::format("zpool cannot list the ZFS pool {} ({}): run it with sudo, or name the disks",
                        in_quotes(pool), printable(run.output)));
    }
    std::vector<std::string> devices;
    for (const std::string_view line : split(run.output, '\n')) {
        if (const auto words = split_words(line); !words.empty() && words.front().starts_with("/dev/")) {
            devices.emplace_back(words.front());
        }
    }
    return devices;
}

}  // namespace rondo
