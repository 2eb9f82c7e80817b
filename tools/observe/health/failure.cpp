// SPDX-License-Identifier: GPL-2.0
// One small file for each disk that could not be set up.
#include "observe/health/failure.hpp"

#include "common/text.hpp"
#include "common/text_file.hpp"

namespace rondo {
namespace {

std::filesystem::path failure_file(const Disk& disk) {
    return "/run/rondo/failed/" + disk.name() + "@" + disk.identity();
}

}  // namespace

void note_failure(const Disk& disk, const std::string& reason) {
    using std::filesystem::perms;
    const auto file = disk.system().locate(failure_file(disk));
    std::filesystem::create_directories(file.parent_path());
    write_file_atomically(file, reason + "\n");
    // `status` reads it without privilege, whatever root's umask is.
    std::filesystem::permissions(file, perms(0644));
    std::filesystem::permissions(file.parent_path(), perms(0755));
    std::filesystem::permissions(file.parent_path().parent_path(), perms(0755));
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
