// SPDX-License-Identifier: GPL-2.0
// Threads that make calls for whoever asks, in turn, as those of Samba, nfsd and FUSE do.
#pragma once

#include <semaphore.h>

#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

namespace rondo::load {

class Pool {
public:
    ~Pool() {
        for (const auto& worker : workers_) {
            worker->body = nullptr;
            worker->asked.release();
        }
    }

    /// Returns when the thread that has been idle longest has run `body`.
    void run(const std::function<void()>& body) {
        Worker& worker = take();
        worker.body = &body;
        worker.asked.release();
        worker.done.acquire();
        const std::lock_guard guard(mutex_);
        idle_.push_back(&worker);
    }

private:
    /// The standard one spins before it sleeps, which the VM's clock would count.
    struct Semaphore {
        sem_t value{};
        Semaphore() { sem_init(&value, 0, 0); }
        void acquire() { sem_wait(&value); }
        void release() { sem_post(&value); }
    };

    struct Worker {
        const std::function<void()>* body = nullptr;
        Semaphore asked, done;
        std::jthread thread{[this] {
            for (asked.acquire(); body != nullptr; asked.acquire()) {
                (*body)();
                done.release();
            }
        }};
    };

    Worker& take() {
        const std::lock_guard guard(mutex_);
        if (idle_.size() < spare) {
            return *workers_.emplace_back(std::make_unique<Worker>());
        }
        Worker& worker = *idle_.front();
        idle_.pop_front();
        return worker;
    }

    static constexpr std::size_t spare = 16;
    std::mutex mutex_;
    std::vector<std::unique_ptr<Worker>> workers_;
    std::deque<Worker*> idle_;
};

}  // namespace rondo::load
