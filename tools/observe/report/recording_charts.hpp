// SPDX-License-Identifier: GPL-2.0
// The charts of one recorded disk. A scheduler has the same colour in all of them.
#pragma once

#include "observe/report/recording.hpp"

namespace rondo::report {

Chart slack_chart(const RecordedDisk& disk);
Chart latency_chart(const RecordedDisk& disk, watch_class io_class);
Chart head_chart(const Phase& phase);
Chart plan_chart(const RecordedDisk& disk);

}  // namespace rondo::report
