// SPDX-License-Identifier: GPL-2.0
// Looks settings up in the core's own table.
#include "predict/sim/policy.hpp"

#include <fmt/format.h>

#include "common/error.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"

namespace rondo::sim {
namespace {

std::vector<std::string> words_of(const rondo_setting& setting) {
    return {setting.words, setting.words + setting.most + 1};
}

/// A setting in microseconds also takes a duration, and one in percent its sign.
std::uint32_t setting_value(const rondo_setting& setting, std::string text) {
    if (setting.words != nullptr) {
        return static_cast<std::uint32_t>(parse_choice(text, words_of(setting)));
    }
    const std::string_view name = setting.name;
    if (name.ends_with("_us") && lower_case(text).ends_with('s')) {
        text = std::to_string(parse_duration(text).whole_microseconds());
    } else if (name.ends_with("_pct") && text.ends_with('%')) {
        text.pop_back();
    }
    return static_cast<std::uint32_t>(parse_count(text, setting.least, setting.most));
}

void choose_policy(Policy& policy, const std::string& name) {
    const std::size_t index = parse_choice(replace_all(name, "_", "-"), policy_names());
    policy.baseline.reset();
    if (index < RONDO_POLICIES) {
        policy.core.policy = static_cast<std::uint32_t>(index);
    } else {
        policy.baseline = static_cast<Baseline>(index - RONDO_POLICIES);
    }
}

void apply_to(Policy& policy, const Setting& setting) {
    static constexpr rondo_setting window{"window_us", 0, 0, UINT32_MAX, 0, nullptr};
    std::vector<std::string> names;
    for (const rondo_setting& each : rondo_setting_table) {
        names.emplace_back(each.name);
    }
    names.insert(names.end(), {"drop", window.name});
    const std::size_t index = parse_choice(replace_all(setting.name, "-", "_"), names);

    if (index == RONDO_SETTING_policy) {
        choose_policy(policy, setting.value);
    } else if (index < RONDO_SETTING_COUNT) {
        const rondo_setting& entry = rondo_setting_table[index];
        rondo_setting_set(&policy.core, &entry, setting_value(entry, setting.value));
    } else if (names[index] == "drop") {
        policy.drop = static_cast<Drop>(parse_choice(setting.value, {"never", "expired", "hopeless"}));
    } else {
        policy.window = setting_value(window, setting.value) * RONDO_US;
    }
    if (index == RONDO_SETTING_max_depth) {
        policy.baseline_depth = policy.core.max_depth;
    }
}

}  // namespace

std::vector<std::string> policy_names() {
    std::vector<std::string> names = words_of(rondo_setting_table[RONDO_SETTING_policy]);
    names.insert(names.end(), {"fcfs", "scan", "c-scan", "edf", "scan-edf", "video-first"});
    return names;
}

std::string name_of(const Policy& policy) {
    return policy_names()[policy.baseline ? RONDO_POLICIES + static_cast<std::size_t>(*policy.baseline)
                                          : policy.core.policy];
}

Policy make_policy(const std::vector<Setting>& settings) {
    Policy policy;
    rondo_settings_init(&policy.core);
    for (const Setting& setting : settings) {
        try {
            apply_to(policy, setting);
        } catch (const BadInput& error) {
            throw BadInput(fmt::format("setting {}: {}", printable(setting.name), error.what()));
        }
    }
    return policy;
}

std::vector<Setting> parse_policy(std::string_view text) {
    const auto pieces = split(text, ':');
    std::vector<Setting> settings{{"policy", std::string(pieces.front())}};
    for (std::size_t i = 1; i < pieces.size(); ++i) {
        const auto sides = split(pieces[i], '=');
        if (sides.size() != 2) {
            throw BadInput(in_quotes(text) +
                           " is not a policy with settings: write it like edf:drop=hopeless");
        }
        settings.push_back({std::string(trimmed(sides[0])), std::string(trimmed(sides[1]))});
    }
    return settings;
}

}  // namespace rondo::sim
