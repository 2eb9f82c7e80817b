// SPDX-License-Identifier: GPL-2.0
// Looks for loads on which Rondo gives somebody less than a fair share would.
#pragma once

#include "predict/sim/programs.hpp"

namespace rondo::losses {

/// A random disk and household. The same seed gives the same one.
sim::Home draw_mix(std::uint64_t seed);

/// A mix's file is a household's, with its seed, its host's settings and its disk's profile as text.
std::string mix_text(const sim::Home& home);
void read_mix(sim::Home& home, const std::filesystem::path& file);

struct Judgement {
    sim::HomeResult result;
    double streams_need = 0;       ///< The share of the disk that all but the neighbours take when alone.
    std::vector<double> fairness;  ///< By neighbour group: its worst client's part of a fair share.
    std::vector<std::string> losses;
};

Judgement judge(const sim::Home& home);

}  // namespace rondo::losses
