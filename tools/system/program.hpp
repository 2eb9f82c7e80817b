// SPDX-License-Identifier: GPL-2.0
// Runs other programs, never through a shell.
#pragma once

#include "system/system.hpp"

namespace rondo {

/// Where one of the system's programs really is. PATH is not asked: under `su` it lacks sbin.
std::optional<std::string> find_program(const System& system, const std::string& name);

struct ProgramRun {
    bool succeeded = false;
    std::string output;  ///< All that it said, in English.
};

/// The first word is the program's path.
ProgramRun run_program(std::vector<std::string> command);

/// Replaces this process, and returns only if that fails. The first word is looked for in PATH.
std::error_code become_program(std::vector<std::string> command);

}  // namespace rondo
