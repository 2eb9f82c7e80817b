// SPDX-License-Identifier: GPL-2.0
// A plan as the kernel's settings.
#pragma once

#include "predict/plan/plan.hpp"
#include "system/reservations.hpp"
#include "system/switching.hpp"

namespace rondo::planning {

/// The kernel's linear test of admission, set so that it passes the plan's limit and not one stream more.
Room admission_terms(const Plan& plan);

SettingList plan_settings(const Profile& profile, const Demand& demand, const Plan& plan);
QueueNeeds queue_needs(const Plan& plan);

/// The profile that `calibrate` stored for the disk. Throws Failure if there is none.
Profile load_stored_profile(const Disk& disk);

}  // namespace rondo::planning
