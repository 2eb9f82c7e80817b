// SPDX-License-Identifier: GPL-2.0
// Borrows a disk's queue for a trial, and gives it back as it was.
#pragma once

#include "system/queue_state.hpp"

namespace rondo {

class Loan {
public:
    /// Loads the module if need be. Throws Failure, and changes nothing, if the disk cannot be lent.
    explicit Loan(const Disk& disk);

    /// The present scheduler or, under Rondo, the one that `disable` would put back.
    const std::string& rival() const { return rival_.scheduler; }

    void select_rival() const;
    /// As it was, or else as `enable` sets it up.
    void select_rondo() const;

    /// Throws Failure if the kernel refuses.
    void give_back() const;

private:
    void select(const QueueState& state) const;

    Disk disk_;
    QueueState before_, rival_;
    std::optional<QueueState> saved_;
    bool had_module_;
};

}  // namespace rondo
