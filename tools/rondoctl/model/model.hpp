// SPDX-License-Identifier: GPL-2.0
// A model as the command line sees it: flags in, and one JSON object out, from which all output is made.
#pragma once

#include "rondoctl/command.hpp"
#include "rondoctl/model/inputs.hpp"

namespace rondo::model_verb {

inline constexpr int most_sweep_points = 10'000;

struct Model {
    std::string name;
    std::string summary;
    std::string example;  ///< The flags alone.
    std::vector<FlagSpec> flags;
    /// A key ends in its unit: _s, _per_s or bytes. A value that does not exist at these inputs is null.
    Json (*answer)(const Inputs&);
};

std::vector<Model> stream_models();
std::vector<Model> period_models();
std::vector<Model> cycle_models();
std::vector<Model> device_models();
std::vector<Model> reward_models();

// Flags that several models share.
FlagSpec profile_flag();
FlagSpec position_flag();
FlagSpec disk_rate_flag();

/// Solves the model, once or over its sweep, and prints the result.
void run_model(const Model& model, Inputs& inputs, bool csv, const Context& context);

}  // namespace rondo::model_verb
