// SPDX-License-Identifier: GPL-2.0
// The running containers of Docker, Podman and LXC, by the names that people give them.
#pragma once

#include <map>

#include "system/system.hpp"

namespace rondo {

struct Container {
    /// USER/NAME for one that a user runs without root, so that nobody can pass for root's. The start of
    /// the id, if the engine does not tell.
    std::string name;
    std::string id;
    std::filesystem::path cgroup;  ///< From the root of the hierarchy.
};

/// It finds containers in the cgroup tree, and asks for the name of each only once.
class Containers {
public:
    explicit Containers(const System& system) : system_(&system) {}

    std::vector<Container> running();

    /// By name, or by at least 12 digits of its id. Throws BadInput.
    Container find(const std::string& name);

    /// The one that a cgroup, given from the root of the hierarchy, belongs to.
    std::optional<Container> around(const std::filesystem::path& cgroup);

private:
    struct Name {
        std::string text;
        unsigned attempts = 0;
    };

    const System* system_;
    std::map<std::filesystem::path, Name> names_;
};

/// Names by id, from the Docker engine that listens on `socket`. None if it does not answer within 2 s.
std::map<std::string, std::string> ask_docker_for_names(const std::filesystem::path& socket);

}  // namespace rondo
