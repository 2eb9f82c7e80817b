// SPDX-License-Identifier: GPL-2.0
// The list of verbs, in the order of the help. Each is declared by its own file or folder.
#pragma once

#include "rondoctl/command.hpp"

// clang-format off
#define RONDO_VERBS(VERB) \
    VERB(enable) \
    VERB(disable) \
    VERB(status) \
    VERB(calibrate) \
    VERB(plan) \
    VERB(run) \
    VERB(reserve) \
    VERB(release) \
    VERB(watch) \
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
