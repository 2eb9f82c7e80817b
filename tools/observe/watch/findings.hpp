// SPDX-License-Identifier: GPL-2.0
// What the streams that `watch` found by itself say of the disk.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "observe/watch/finder.hpp"
#include "observe/watch/verdict.hpp"

namespace rondo::watch {

Judgement judge_findings(const Findings& findings);

/// The judgement, the streams with the worst off first, and the three who held the disk longest.
nlohmann::ordered_json findings_json(const Findings& findings);

}  // namespace rondo::watch
