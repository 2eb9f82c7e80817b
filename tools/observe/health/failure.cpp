// SPDX-License-Identifier: GPL-2.0
// One small file for each disk that could not be set up.
#include "observe/health/failure.hpp"

#include "common/text.hpp"
#include "system/queue_state.hpp"

namespace rondo {
namespace {

std::filesystem::path failure_file(const Disk& disk) {
    return "/run/rondo/failed/" + disk.name() + "@" + disk.identity();
}

}  // namespace

void note_failure(const Disk& disk, const std::string& reason) {
    write_state_file(disk.system(), failure_file(disk), reason + "\n");
}

void clear_failure(const Disk& disk) {
    std::error_code ignored;
    std::filesystem::remove(disk.system().locate(failure_file(disk)), ignored);
}

std::optional<std::string> noted_failure(const Disk& disk) {
    const auto reason = disk.system().read(failure_file(disk));
    return reason ? std::optional(printable(*reason)) : std::nullopt;
}

}  // namespace rondo
