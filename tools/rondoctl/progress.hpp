// SPDX-License-Identifier: GPL-2.0
// Tells how far a verb that takes minutes has got.
#pragma once

#include <fmt/format.h>

#include <functional>
#include <ostream>
#include <string>
#include <utility>

namespace rondo {

/// Prints a line about `disk` each time that the share `done` reaches another of `steps`.
inline std::function<void(std::string_view what, double done)> progress_printer(std::ostream& out,
                                                                                std::string disk, int steps) {
    return [&out, disk = std::move(disk), steps, shown = -1](std::string_view what, double done) mutable {
        if (const int step = static_cast<int>(done * steps); step != std::exchange(shown, step)) {
            out << fmt::format("{}: {:2}% {}", disk, step * 100 / steps, what) << std::endl;
        }
    };
}

}  // namespace rondo
