// SPDX-License-Identifier: GPL-2.0
// The kinds of page. A reader is at its first object.
#pragma once

#include "observe/report/recording.hpp"
#include "observe/report/report.hpp"

namespace rondo::report {

Report recording_report(const Recording& recording);
Report simulation_report(ObjectReader& reader);
Report benchmark_report(ObjectReader& reader);
Report comparison_report(ObjectReader& reader);

}  // namespace rondo::report
