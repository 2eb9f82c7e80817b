// SPDX-License-Identifier: GPL-2.0
// Looks users up, and changes to one.
#include "system/user.hpp"

#include <fmt/format.h>
#include <grp.h>
#include <pwd.h>
#include <unistd.h>

#include <charconv>
#include <cstdlib>
#include <optional>

#include "common/error.hpp"
#include "common/text.hpp"

namespace rondo {
namespace {

std::optional<User> look_up_user(const std::string& name) {
    uid_t id = 0;
    const auto [end, error] = std::from_chars(name.data(), name.data() + name.size(), id);
    const passwd* entry = error == std::errc() && *end == '\0' ? ::getpwuid(id) : ::getpwnam(name.c_str());
    if (entry == nullptr) {
        return std::nullopt;
    }
    return User{entry->pw_name, entry->pw_dir, entry->pw_uid, entry->pw_gid};
}

}  // namespace

User find_user(const std::string& name) {
    if (const auto user = look_up_user(name)) {
        return *user;
    }
    throw BadInput(
        fmt::format("there is no user {}: give a name that `getent passwd` lists", in_quotes(name)));
}

User unprivileged_user() {
    constexpr uid_t nobody = 65534;
    const char* caller = std::getenv("SUDO_UID");
    const auto user = look_up_user(caller == nullptr ? "nobody" : caller);
    return user && user->id != 0 ? *user : User{"nobody", "/", nobody, nobody};
}

bool become(const User& user) {
    return ::initgroups(user.name.c_str(), user.group) == 0 && ::setgid(user.group) == 0 &&
           ::setuid(user.id) == 0;
}

}  // namespace rondo
