// SPDX-License-Identifier: GPL-2.0
// Gives up root.
#pragma once

#include <sys/types.h>

#include <string>

namespace rondo {

struct User {
    std::string name;
    std::string home;
    uid_t id = 0;
    gid_t group = 0;
};

/// By name or number. Throws BadInput.
User find_user(const std::string& name);

/// Whoever ran sudo, or else nobody. Never root.
User unprivileged_user();

/// Takes the user's ids and groups for good. False, with errno set, if that fails.
bool become(const User& user);

}  // namespace rondo
