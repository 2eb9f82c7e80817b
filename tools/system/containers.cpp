// SPDX-License-Identifier: GPL-2.0
// An engine names a container's cgroup after its id. No engine's program is run, since that would read and
// write its store and so keep a disk awake.
#include "system/containers.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/error.hpp"
#include "common/text.hpp"
#include "system/cgroups.hpp"
#include "system/owners.hpp"
#include "system/user.hpp"

namespace rondo {
namespace {

constexpr std::size_t id_digits = 64;
constexpr std::size_t short_id_digits = 12;
/// An engine may not yet list a container that it is starting.
constexpr unsigned most_attempts = 10;

enum class Engine { docker, podman, lxc };

struct Sighting {
    Engine engine;
    std::string id;
    std::filesystem::path cgroup;
    std::string user;  ///< The number of the user whose tree it is in; empty for root's.
};

std::optional<std::pair<Engine, std::string>> engine_and_id(const std::filesystem::path& cgroup) {
    const std::string leaf = cgroup.extension() == ".scope" ? cgroup.stem() : cgroup.filename();
    constexpr std::string_view payload = "lxc.payload.";
    if (cgroup.parent_path() == "/lxc" || (cgroup.parent_path() == "/" && leaf.starts_with(payload))) {
        return std::pair(Engine::lxc, leaf.substr(leaf.starts_with(payload) ? payload.size() : 0));
    }
    const std::string prefix = leaf.substr(0, leaf.size() - std::min(leaf.size(), id_digits));
    const std::string id = leaf.substr(prefix.size());
    if (id.size() != id_digits || id.find_first_not_of("0123456789abcdef") != std::string::npos) {
        return std::nullopt;
    }
    if (prefix.empty() || prefix == "docker-") {
        return std::pair(Engine::docker, id);
    }
    return prefix == "libpod-" || prefix == "libpod-payload-" ? std::optional(std::pair(Engine::podman, id))
                                                              : std::nullopt;
}

/// The outermost container on the way to `cgroup`. What lies within one is that container's to name.
std::optional<Sighting> sight_container(const std::filesystem::path& cgroup) {
    std::filesystem::path above = "/";
    std::string user;
    for (const std::filesystem::path& part : cgroup.relative_path()) {
        above /= part;
        if (user.empty() && part.string().starts_with("user@") && part.extension() == ".service") {
            user = part.stem().string().substr(part.string().find('@') + 1);
        }
        if (const auto found = engine_and_id(above)) {
            return Sighting{found->first, found->second, above, user};
        }
    }
    return std::nullopt;
}

/// Podman has no daemon, but each container has a monitor, which is told its name.
std::string podman_name(const System& system, const Sighting& container) {
    for (const std::uint64_t process : all_processes(system)) {
        if (program_of(system, process) != "conmon" ||
            std::to_string(user_of(system, process)) != (container.user.empty() ? "0" : container.user)) {
            continue;
        }
        const auto words = command_line_of(system, process);
        const auto after = [&](const char* flag) {
            const auto at = std::ranges::find(words, flag);
            return words.end() - at > 1 ? at[1] : "";
        };
        if (after("-c") == container.id) {
            return after("-n");
        }
    }
    return "";
}

std::string engines_name_for(const System& system, const Sighting& container) {
    if (container.engine != Engine::docker) {
        return container.engine == Engine::lxc ? container.id : podman_name(system, container);
    }
    const std::string run = container.user.empty() ? "/run" : "/run/user/" + container.user;
    return ask_docker_for_names(system.locate(run + "/docker.sock"))[container.id];
}

std::string user_prefix(const std::string& user) {
    try {
        return user.empty() ? "" : find_user(user).name + "/";
    } catch (const BadInput&) {
        return user + "/";
    }
}

}  // namespace

std::optional<Container> Containers::around(const std::filesystem::path& cgroup) {
    const auto seen = sight_container(cgroup);
    if (!seen) {
        return std::nullopt;
    }
    Name& name = names_[seen->cgroup];
    if (name.text.empty() && name.attempts < most_attempts) {
        ++name.attempts;
        const std::string told = engines_name_for(*system_, *seen);
        name.text = told.empty() ? "" : user_prefix(seen->user) + told;
    } else if (name.text.empty() && ++name.attempts == 6 * most_attempts) {
        name.attempts = most_attempts - 1;
    }
    return Container{name.text.empty() ? seen->id.substr(0, short_id_digits) : name.text, seen->id,
                     seen->cgroup};
}

std::vector<Container> Containers::running() {
    std::vector<Container> all;
    const auto cgroups = all_cgroups(*system_);
    for (const std::filesystem::path& cgroup : cgroups) {
        if (const auto container = engine_and_id(cgroup) ? around(cgroup) : std::nullopt;
            container && container->cgroup == cgroup) {
            all.push_back(*container);
        }
    }
    std::erase_if(names_, [&](const auto& entry) { return std::ranges::count(cgroups, entry.first) == 0; });
    return all;
}

Container Containers::find(const std::string& name) {
    std::vector<Container> matches;
    std::vector<std::string> names;
    for (const Container& container : running()) {
        names.push_back(printable(container.name));
        if (container.name == name || (name.size() >= short_id_digits && container.id.starts_with(name))) {
            matches.push_back(container);
        }
    }
    if (matches.size() > 1) {
        throw BadInput(
            fmt::format("several containers are called {}: rename one, or give its id", in_quotes(name)));
    }
    if (matches.empty()) {
        throw BadInput(
            fmt::format("no container {} is running: {}", in_quotes(name),
                        names.empty() ? "start it first" : "start it, or " + suggestion(name, names)));
    }
    return matches.front();
}

}  // namespace rondo
