// SPDX-License-Identifier: GPL-2.0
// The line of commands that wait for room. A place is a locked file, so it goes when its holder dies.
// Call all of this under lock_states().
#pragma once

#include "common/descriptor.hpp"
#include "system/layout.hpp"

namespace rondo {

class WaitingLine {
public:
    WaitingLine(const System& system, const std::vector<Member>& members);

    /// How many wait for any of these disks: before us if we have joined, and otherwise in all.
    std::size_t ahead() const;

    /// Takes the last place, and holds it as long as this object lives.
    void join();
    bool joined() const { return static_cast<bool>(place_); }

private:
    const System* system_;
    std::vector<std::string> disks_;
    std::string name_;
    Descriptor place_;
};

}  // namespace rondo
