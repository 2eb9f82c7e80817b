// SPDX-License-Identifier: GPL-2.0
// The papers' look-up tables, for any disk and demand.
#pragma once

#include <map>

#include "predict/plan/plan.hpp"

namespace rondo::planning {

/// The arrival rate of a table's row: 1/s for row 0, and ten rows to a decade.
Frequency row_arrivals(int row);
/// The first row whose rate is at least `arrivals`.
int row_for(Frequency arrivals);

/// Plans by arrival rate, all of one shape. A row is worked out when it is first looked up.
class PlanTable {
public:
    /// Throws BadInput.
    PlanTable(const Profile& profile, Demand demand);

    const Profile& profile() const { return profile_; }
    const Demand& demand() const { return demand_; }
    /// For the demand as it was given.
    const Plan& base() const { return base_; }
    const Plan& row(int index);

private:
    Profile profile_;
    Demand demand_;
    Plan base_;
    std::map<int, Plan> rows_;
};

struct Lookup {
    std::string name;
    std::vector<std::string> columns;
    std::vector<std::vector<double>> rows;
};

/// `discrete` and `streams`; or, for a demand with rewards, `streams` and `partition`.
std::vector<Lookup> lookup_tables(PlanTable& plans);

}  // namespace rondo::planning
