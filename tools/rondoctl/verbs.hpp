// SPDX-License-Identifier: GPL-2.0
// The list of verbs, in the order of the help, which sets the first four apart.
// Each is declared by its own file or folder.
#pragma once

#include "rondoctl/command.hpp"

// clang-format off
#define RONDO_VERBS(VERB) \
    VERB(watch) \
    VERB(enable) \
    VERB(status) \
    VERB(plan) \
    VERB(compare) \
    VERB(disable) \
    VERB(calibrate) \
    VERB(run) \
    VERB(reserve) \
    VERB(release) \
    VERB(report) \
    VERB(simulate) \
    VERB(model) \
    VERB(tables) \
    VERB(daemon) \
    /* VERB(name) stands for add_name(). */
// clang-format on

namespace rondo {

#define RONDO_DECLARE_VERB(name) void add_##name(Command& program);
RONDO_VERBS(RONDO_DECLARE_VERB)
#undef RONDO_DECLARE_VERB

}  // namespace rondo
