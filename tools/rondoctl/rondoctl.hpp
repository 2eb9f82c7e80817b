// SPDX-License-Identifier: GPL-2.0
// The whole program as a function, so that tests can run a command line in-process.
#pragma once

#include <string>
#include <vector>

#include "rondoctl/command.hpp"

namespace rondo {

/// Runs the arguments that follow the program's name, and returns the exit status.
int run_rondoctl(const std::vector<std::string>& arguments, Context context);

}  // namespace rondo
