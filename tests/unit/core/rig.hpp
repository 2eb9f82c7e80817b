// SPDX-License-Identifier: GPL-2.0
// The core in front of a drive that takes one request at a time, each for the same time.
#pragma once

#include <gtest/gtest.h>

#include <deque>
#include <map>
#include <memory>
#include <string>

#include "core/rondo.h"

namespace rondo {

constexpr s64 ms = RONDO_MS;

class Rig {
public:
    /// Places run from 0 to 1000.
    static constexpr u64 place_sectors = 1 << 22;
    static constexpr s64 service = 10 * ms;

    struct Request : rondo_request {
        char name;
        s64 done_ns;
    };

    explicit Rig(const std::map<std::string, u32>& settings = {}) {
        rondo_init(core.get(), 1000 * place_sectors, 1, 256, now);
        for (const auto& [name, value] : settings) {
            set(name, value);
        }
        events.clear();
        core->order.observer = [](rondo_order*, rondo_event event, const rondo_request* rq, s64) {
            if (rq != nullptr) {
                events[event] += static_cast<const Request*>(rq)->name;
            }
        };
    }

    void set(const std::string& name, u32 value) {
        for (const rondo_setting& setting : rondo_setting_table) {
            if (name == setting.name) {
                ASSERT_TRUE(rondo_configure(core.get(), &setting, value, now)) << name;
                return;
            }
        }
        FAIL() << "no setting " << name;
    }

    /// A read of 16 KiB, not yet inserted.
    Request& make(char name, u64 place, u32 flags = 0) {
        Request& rq = requests_.emplace_back();
        rq.name = name;
        rq.sector = place * place_sectors;
        rq.sectors = 32;
        rq.flags = flags;
        rq.owner = static_cast<unsigned char>(name);
        rq.family = rq.owner;
        rq.level = 4;
        rq.asked_ns = now;
        return rq;
    }

    Request& insert(Request& rq) {
        rondo_insert(core.get(), &rq, now);
        return rq;
    }

    Request& small(char name, u64 place, u32 sectors = 32) {
        Request& rq = make(name, place);
        rq.sectors = sectors;
        return insert(rq);
    }

    Request& bulk(char name, u64 place) { return insert(make(name, place, RONDO_IDLE)); }

    Request& stream(char name, u64 place, s64 due_in = 1000 * ms, u8 level = 4) {
        Request& rq = make(name, place, RONDO_REALTIME);
        rq.due_ns = now + due_in;
        rq.level = level;
        return insert(rq);
    }

    /// Serves until `until` or until nothing waits. Returns the names in order, with "." for an idle drive.
    std::string serve(s64 until = RONDO_NEVER) {
        std::string order;
        while (core->queued != 0 && now < until) {
            if (auto* rq = static_cast<Request*>(rondo_dispatch(core.get(), now))) {
                order += rq->name;
                rq->done_ns = now += service;
                rondo_complete(core.get(), rq, now);
            } else if (core->order.wake_ns == RONDO_NEVER) {
                return order + " stranded";
            } else {
                order += order.ends_with('.') ? "" : ".";
                now = std::min(core->order.wake_ns, until);
            }
        }
        return order;
    }

    std::unique_ptr<rondo_sched> core = std::make_unique<rondo_sched>();
    s64 now = 0;
    static inline std::map<rondo_event, std::string> events;

private:
    std::deque<Request> requests_;
};

}  // namespace rondo
