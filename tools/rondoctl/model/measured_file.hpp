// SPDX-License-Identifier: GPL-2.0
// Reads measured sizes or times from a table in text, or from JSON. docs/internals/models/README.md gives the forms.
#pragma once

#include <filesystem>
#include <optional>

#include "predict/models/distribution.hpp"

namespace rondo::model_verb {

enum class Measure { sizes, times };

/// In bytes or seconds. `column` counts from 1. Throws BadInput with the file and the line.
models::Distribution read_measured_file(const std::filesystem::path& file, Measure measure,
                                        std::optional<int> column);

}  // namespace rondo::model_verb
