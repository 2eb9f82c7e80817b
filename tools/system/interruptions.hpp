// SPDX-License-Identifier: GPL-2.0
// Lets a verb finish in good order when it is told to stop.
#pragma once

#include <algorithm>
#include <csignal>
#include <cstdint>

namespace rondo {

/// While it lives, the signals that would end the process end a sleep instead.
class Interruptions {
public:
    /// `more` are treated as an interrupt is.
    explicit Interruptions(std::initializer_list<int> more = {}) {
        ::sigemptyset(&signals_);
        for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
            struct sigaction action {};
            // Under nohup, a hang-up is not meant for us.
            if (signal != SIGHUP ||
                (::sigaction(signal, nullptr, &action) == 0 && action.sa_handler != SIG_IGN)) {
                ::sigaddset(&signals_, signal);
            }
        }
        for (const int signal : more) {
            ::sigaddset(&signals_, signal);
        }
        ::sigprocmask(SIG_BLOCK, &signals_, &before_);
    }
    Interruptions(const Interruptions&) = delete;
    Interruptions& operator=(const Interruptions&) = delete;
    ~Interruptions() { ::sigprocmask(SIG_SETMASK, &before_, nullptr); }

    /// False if it was interrupted. At most a second.
    bool sleep(std::int64_t time_ns) const {
        const timespec limit{0, std::max<std::int64_t>(time_ns, 0)};
        return ::sigtimedwait(&signals_, nullptr, &limit) < 0;
    }

private:
    sigset_t signals_{};
    sigset_t before_{};
};

}  // namespace rondo
