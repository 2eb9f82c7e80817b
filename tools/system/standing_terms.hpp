// SPDX-License-Identifier: GPL-2.0
// Reservations that a service or a container is to have whenever it runs, and the files that list them.
#pragma once

#include "common/toml.hpp"
#include "system/containers.hpp"
#include "system/reservations.hpp"

namespace rondo {

constexpr const char* usual_config = "/etc/rondo/rondo.toml";
/// `rondoctl reserve` keeps these two, with --permanent and without. A later file overrides an earlier.
constexpr const char* permanent_reservations_file = "/etc/rondo/reserved.toml";
constexpr const char* passing_reservations_file = "/run/rondo/standing/reserved.toml";

/// A container, a unit or a cgroup. Each start gives it a new cgroup.
struct Service {
    std::string name;
    bool is_container = false;

    bool operator==(const Service&) const = default;
    std::string text() const { return (is_container ? "container " : "") + name; }
    /// As find_cgroup() gives it. Throws BadInput if it does not run.
    std::filesystem::path cgroup(const System& system, Containers& containers) const;
};

struct StandingTerms {
    Service service;
    std::string path;
    Reservation terms;  ///< But for the owner.

    bool operator==(const StandingTerms&) const = default;
    /// Whether the kernel would take the two for one reservation.
    bool same_holder(const StandingTerms& other) const {
        return service == other.service && path == other.path && terms.write == other.terms.write;
    }
};

/// The [[reserve]] tables of a file. Throws BadInput.
std::vector<StandingTerms> read_standing_terms(const TomlValue& file);

/// None, if the file is missing.
std::vector<StandingTerms> load_standing_terms(const System& system, const std::filesystem::path& file);
void save_standing_terms(const System& system, const std::filesystem::path& file,
                         const std::vector<StandingTerms>& all);

/// `configured`, and those that `rondoctl reserve` keeps.
std::vector<StandingTerms> with_kept_terms(const System& system, std::vector<StandingTerms> configured);

/// What has become of one of them.
struct StandingState {
    StandingTerms wanted;
    std::string reservation{};  ///< The kernel's name for it, if its service runs.
    std::string obstacle{};
};

/// The daemon says in /run/rondo what it keeps, and that it runs.
void publish_standing(const System& system, const std::vector<StandingState>& states);
void withdraw_standing(const System& system);
/// Nothing, if no daemon runs.
std::optional<std::vector<StandingState>> published_standing(const System& system);

}  // namespace rondo
