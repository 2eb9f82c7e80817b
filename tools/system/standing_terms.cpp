// SPDX-License-Identifier: GPL-2.0
// All of those files hold the same [[reserve]] tables.
#include "system/standing_terms.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "common/error.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"
#include "system/cgroups.hpp"
#include "system/owners.hpp"
#include "system/queue_state.hpp"

namespace rondo {
namespace {

constexpr const char* published_file = "/run/rondo/standing/daemon.toml";

StandingTerms standing_terms_in(const TomlValue& table) {
    const auto count = [&](const char* key, std::uint64_t most) {
        return table.has(key) ? static_cast<unsigned>(table[key].count(1, most)) : 1;
    };
    table.require(table.has("cgroup") != table.has("container"), "needs either a container or a cgroup");
    const TomlValue& name = table[table.has("cgroup") ? "cgroup" : "container"];
    StandingTerms standing{
        {std::string(trimmed(name.text())), table.has("container")}, table["path"].text(), {}};
    name.require(!standing.service.name.empty(),
                 table.has("cgroup") ? "must name a service or a cgroup, as in \"jellyfin.service\""
                                     : "must name a container, as `docker ps` does");
    table["path"].require(standing.path.starts_with('/') || standing.path.find('=') != std::string::npos,
                          "must start with /, UUID= or LABEL=");
    standing.terms.rate = table["rate"].byte_rate();
    standing.terms.streams = count("streams", most_reservations);
    standing.terms.cost = count("cost", most_cost);
    standing.terms.write = table.has("write") && table["write"].boolean();
    standing.terms.burst = table.has("burst") ? table["burst"].duration() : Duration();
    try {
        check_terms(standing.terms);
    } catch (const BadInput& error) {
        table.refuse(error.what());
    }
    return standing;
}

std::string reserve_table(const StandingTerms& standing) {
    const Reservation& terms = standing.terms;
    return fmt::format(
        "\n[[reserve]]\n{} = {}\npath = {}\nrate = {}\nstreams = {}\nwrite = {}\ncost = {}\nburst = {}\n",
        standing.service.is_container ? "container" : "cgroup", toml_string(standing.service.name),
        toml_string(standing.path), toml_string(to_exact_text(terms.rate)), terms.streams, terms.write,
        terms.cost, toml_string(to_exact_text(terms.burst)));
}

}  // namespace

std::filesystem::path Service::cgroup(const System& system, Containers& containers) const {
    return find_cgroup(system, is_container ? containers.find(name).cgroup.string() : name);
}

std::vector<StandingTerms> read_standing_terms(const TomlValue& file) {
    std::vector<StandingTerms> all;
    for (const TomlValue& table : file.list("reserve")) {
        table.allow({"container", "cgroup", "path", "rate", "streams", "write", "cost", "burst"});
        const StandingTerms standing = standing_terms_in(table);
        const auto same = [&](const StandingTerms& other) { return other.same_holder(standing); };
        table.require(std::ranges::none_of(all, same),
                      "a cgroup has one reservation on a disk in each direction: add the rates up in one");
        all.push_back(standing);
    }
    return all;
}

std::vector<StandingTerms> load_standing_terms(const System& system, const std::filesystem::path& file) {
    return system.exists(file) ? read_standing_terms(read_toml(system.locate(file)))
                               : std::vector<StandingTerms>();
}

void save_standing_terms(const System& system, const std::filesystem::path& file,
                         const std::vector<StandingTerms>& all) {
    std::string text = all.empty() ? "" : "# Kept by `rondoctl reserve` and `release`.\nversion = 1\n";
    for (const StandingTerms& standing : all) {
        text += reserve_table(standing);
    }
    write_state_file(system, file, text);
}

std::vector<StandingTerms> with_kept_terms(const System& system, std::vector<StandingTerms> configured) {
    for (const char* file : {permanent_reservations_file, passing_reservations_file}) {
        for (const StandingTerms& kept : load_standing_terms(system, file)) {
            std::erase_if(configured, [&](const StandingTerms& other) { return other.same_holder(kept); });
            configured.push_back(kept);
        }
    }
    return configured;
}

void publish_standing(const System& system, const std::vector<StandingState>& states) {
    std::string text = fmt::format("version = 1\nprocess = {}\n", ::getpid());
    for (const StandingState& state : states) {
        text += fmt::format("{}reservation = {}\nobstacle = {}\n", reserve_table(state.wanted),
                            toml_string(state.reservation), toml_string(printable(state.obstacle)));
    }
    if (system.read(published_file) != trimmed(text)) {
        write_state_file(system, published_file, text);
    }
}

void withdraw_standing(const System& system) {
    write_state_file(system, published_file, "");
}

std::optional<std::vector<StandingState>> published_standing(const System& system) {
    const auto text = system.read(published_file);
    if (!text) {
        return std::nullopt;
    }
    const TomlValue file = parse_toml(*text, published_file);
    if (!process_exists(system, file["process"].count())) {
        return std::nullopt;
    }
    std::vector<StandingState> states;
    for (const TomlValue& table : file.list("reserve")) {
        states.push_back({standing_terms_in(table), table["reservation"].text(), table["obstacle"].text()});
    }
    return states;
}

}  // namespace rondo
