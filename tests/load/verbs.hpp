// SPDX-License-Identifier: GPL-2.0
// The verbs of rondo-load.
#pragma once

#include "rondoctl/command.hpp"

namespace rondo::load {

void add_device(Command& program);
void add_cpu(Command& program);
void add_files(Command& program);
void add_home(Command& program);
void add_emudisk(Command& program);

}  // namespace rondo::load
