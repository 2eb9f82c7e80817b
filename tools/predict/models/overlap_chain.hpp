// SPDX-License-Identifier: GPL-2.0
// Builds the restricted overlap chain from its rules. Internal to the library.
#pragma once

#include "predict/models/level_chain.hpp"

namespace rondo::models {

struct OverlapChain {
    OpenChain chain;
    // For each phase, 1 if at most two disks are busy.
    Eigen::VectorXd idle_few_disks;
    Eigen::VectorXd busy_few_disks;
};

/// The wait for other sharers before a miss gets its disk.
struct SharerWait {
    double chance = 0;
    Duration mean;  ///< Of a wait that happens. It is exponential.
};

/// Every stage is Coxian or exponential.
OverlapChain build_overlap_chain(const CachedDevice& device, ArrayChain array, SharerWait wait);

/// A count of staging disks that is as good as never reached when `offered` would be the mean.
int staging_ceiling(double offered, int disks);

}  // namespace rondo::models
