// SPDX-License-Identifier: GPL-2.0
// Keeps a file in /run/rondo for each layer that was limited, with the bytes and the ratio that they became.
#include "system/dirty_limit.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/error.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"
#include "system/find_disk.hpp"
#include "system/queue_state.hpp"

namespace rondo {
namespace {

/// cryptsetup names its volumes so. The other two kinds have no such queue.
bool is_crypt(const System& system, const std::string& device) {
    const std::string uuid = system.read("/sys/class/block/" + device + "/dm/uuid").value_or("");
    return uuid.starts_with("CRYPT-") && !uuid.starts_with("CRYPT-VERITY") &&
           !uuid.starts_with("CRYPT-INTEGRITY");
}

bool is_encrypted(const System& system, std::vector<std::string> devices) {
    while (!devices.empty() && !is_crypt(system, devices.back())) {
        const auto members = system.list(whole_device(system, devices.back()) / "slaves");
        devices.pop_back();
        devices.insert(devices.end(), members.begin(), members.end());
    }
    return !devices.empty();
}

/// All volumes share 2% of the memory. A small limit would break writeback's runs up.
std::uint64_t wanted_dirty_bytes(const System& system) {
    constexpr std::uint64_t least_mib = 32;
    const auto volumes = std::ranges::count_if(
        system.list("/sys/class/block"), [&](const std::string& name) { return is_crypt(system, name); });
    const std::uint64_t all_mib = system.memory_kb().value_or(0) / 1024 / 64;
    return std::max(all_mib / std::max<std::uint64_t>(volumes, 1), least_mib) << 20;
}

std::filesystem::path dirty_record(const FileLayer& layer) {
    return "/run/rondo/dirty/" + layer.key;
}

void write_bdi(System& system, const FileLayer& layer, const std::string& name, const std::string& value) {
    if (const std::error_code error = system.write(layer.bdi / name, value)) {
        throw Failure(fmt::format("the kernel refused bdi/{} = {} for {} ({}): `dmesg` may have its reason",
                                  name, value, layer.name, error.message()));
    }
}

void limit_dirty(System& system, const FileLayer& layer) {
    const std::string wanted = std::to_string(wanted_dirty_bytes(system));
    // The kernel refuses a limit above the whole machine's, and then there is no need for one.
    if (system.write(layer.bdi / "max_bytes", wanted)) {
        return;
    }
    write_state_file(system, dirty_record(layer),
                     fmt::format("{} {}\n", wanted, system.read(layer.bdi / "max_ratio_fine").value_or("")));
    write_bdi(system, layer, "strict_limit", "1");
}

}  // namespace

std::optional<Bytes> dirty_limit(const FileLayer& layer) {
    const System& system = layer.disks.front().system();
    const std::string record = system.read(dirty_record(layer)).value_or("");
    const auto words = split_words(record);
    if (words.size() != 2 || system.read(layer.bdi / "max_ratio_fine") != words[1]) {
        return std::nullopt;
    }
    return bytes(static_cast<double>(parse_count(words[0])));
}

bool lacks_dirty_limit(const FileLayer& layer) {
    const System& system = layer.disks.front().system();
    return !system.exists(layer.bdi / "strict_limit") && is_encrypted(system, layer.devices);
}

void settle_dirty_limits(System& system) {
    for (const FileLayer& layer : file_layers(system)) {
        const bool ours = dirty_limit(layer).has_value();
        if (is_encrypted(system, layer.devices) && std::ranges::any_of(layer.disks, is_enabled)) {
            if (ours || (system.read(layer.bdi / "max_ratio") == "100" &&
                         system.read(layer.bdi / "strict_limit") == "0")) {
                limit_dirty(system, layer);
            }
        } else if (system.exists(dirty_record(layer))) {
            if (ours) {
                write_bdi(system, layer, "strict_limit", "0");
                write_bdi(system, layer, "max_ratio", "100");
            }
            std::filesystem::remove(system.locate(dirty_record(layer)));
        }
    }
}

}  // namespace rondo
