// SPDX-License-Identifier: GPL-2.0
// Why a disk is not as its configuration wants it. The daemon leaves the reason in /run/rondo for `status`.
#pragma once

#include "system/disk.hpp"

namespace rondo {

void note_failure(const Disk& disk, const std::string& reason);
void clear_failure(const Disk& disk);

/// Nothing, if the note was left for an earlier disk of the same name.
std::optional<std::string> noted_failure(const Disk& disk);

}  // namespace rondo
