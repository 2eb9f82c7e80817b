// SPDX-License-Identifier: GPL-2.0
// posix_spawn and exec.
#include "system/program.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>

#include "common/descriptor.hpp"
#include "common/text.hpp"

namespace rondo {
namespace {

std::vector<char*> pointers_to(std::vector<std::string>& words) {
    std::vector<char*> pointers(words.size() + 1);
    std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
    return pointers;
}

}  // namespace

std::optional<std::string> find_program(const System& system, const std::string& name) {
    for (const char* directory : {"/usr/sbin/", "/sbin/", "/usr/bin/", "/bin/"}) {
        if (system.exists(directory + name)) {
            return system.locate(directory + name);
        }
    }
    return std::nullopt;
}

ProgramRun run_program(std::vector<std::string> command) {
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) {
        return {false, std::strerror(errno)};
    }
    const Descriptor from_child(ends[0]);
    Descriptor to_parent(ends[1]);
    std::vector<std::string> environment{"LC_ALL=C", "PATH=/usr/sbin:/usr/bin:/sbin:/bin"};

    posix_spawn_file_actions_t actions;
    ::posix_spawn_file_actions_init(&actions);
    ::posix_spawn_file_actions_adddup2(&actions, to_parent.get(), STDOUT_FILENO);
    ::posix_spawn_file_actions_adddup2(&actions, to_parent.get(), STDERR_FILENO);
    pid_t child = 0;
    const int error = ::posix_spawn(&child, command.front().c_str(), &actions, nullptr,
                                    pointers_to(command).data(), pointers_to(environment).data());
    ::posix_spawn_file_actions_destroy(&actions);
    to_parent = Descriptor();
    if (error != 0) {
        return {false, fmt::format("cannot run {}: {}", command.front(), std::strerror(error))};
    }

    std::string said;
    std::array<char, 512> block{};
    for (ssize_t length = 0; (length = ::read(from_child.get(), block.data(), block.size())) > 0;) {
        said.append(block.data(), static_cast<std::size_t>(length));
    }
    int status = 0;
    return {::waitpid(child, &status, 0) == child && status == 0, std::string(trimmed(said))};
}

std::error_code become_program(std::vector<std::string> command) {
    ::execvp(command.front().c_str(), pointers_to(command).data());
    return {errno, std::generic_category()};
}

}  // namespace rondo
