// SPDX-License-Identifier: GPL-2.0
// The chance of at least `count` late rounds among a stream's `rounds`, each late with chance `late`.
//
// With Nerjes, Muth and Weikum's n_R = rounds, k = count and p = late, the bound for k > n_R p is
//   (n_R p / k)^k ((n_R - n_R p) / (n_R - k))^(n_R - k).
//
// At or below n_R p it is 1. The paper's example says "more than", but the bound covers "at least".
#pragma once

namespace rondo::models {

enum class GlitchMethod { bound, exact };

double glitch_probability(int rounds, int count, double late, GlitchMethod method);

/// The largest chance of a late round that keeps the glitch probability within `risk`. Use it as a
/// Guarantee's `late`.
double tolerable_lateness(int rounds, int count, double risk, GlitchMethod method);

}  // namespace rondo::models
