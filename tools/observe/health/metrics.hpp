// SPDX-License-Identifier: GPL-2.0
// Disks' health and counters in Prometheus's text format.
#pragma once

#include "observe/health/health.hpp"

namespace rondo {

/// Leaves out the disks where nobody asked for Rondo.
std::string metrics_text(const std::vector<Health>& disks);

/// Atomically, and readable by node_exporter whatever the umask is. Throws Failure.
void write_metrics(const std::filesystem::path& file, const std::string& text);

/// As write_metrics(), but keeps no disk awake: a file on a hard disk becomes a link to one in /run.
void publish_metrics(System& system, const std::filesystem::path& file, const std::string& text);

}  // namespace rondo
