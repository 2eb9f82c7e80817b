// SPDX-License-Identifier: GPL-2.0
#include "async_disk.hpp"

#include <fcntl.h>

#include <array>

namespace rondo::load {

/// More than any scheduler has tags.
constexpr int most_outstanding = 8192;

AsyncDisk::AsyncDisk(const std::filesystem::path& device, bool writes, std::size_t largest)
    : descriptor_(open_file(device, O_DIRECT | (writes ? O_RDWR : O_RDONLY))),
      capacity_(lseek(descriptor_.get(), 0, SEEK_END)),
      buffer_(io_buffer(largest)) {
    errno = -io_setup(most_outstanding, &context_);
    require(errno == 0, "set up asynchronous I/O");
    reaper_ = std::jthread([this](const std::stop_token& stop) { reap(stop); });
}

AsyncDisk::~AsyncDisk() {
    reaper_ = {};
    io_destroy(context_);
}

void AsyncDisk::submit(const Request& request) {
    iocb control{};
    (request.direction == Direction::read ? io_prep_pread : io_prep_pwrite)(
        &control, descriptor_.get(), buffer_, request.size, static_cast<long long>(request.offset));
    control.data = new Request(request);
    ++outstanding_;
    iocb* list = &control;
    errno = -io_submit(context_, 1, &list);
    require(errno == -1, "submit a request");
}

void AsyncDisk::drain() {
    for (unsigned left = outstanding_; left != 0; left = outstanding_) {
        outstanding_.wait(left);
    }
}

void AsyncDisk::reap(const std::stop_token& stop) {
    std::array<io_event, 64> events{};
    while (!stop.stop_requested()) {
        timespec patience{0, 200'000'000};
        const int count = io_getevents(context_, 1, events.size(), events.data(), &patience);
        for (int i = 0; i < count; ++i) {
            const std::unique_ptr<Request> request(static_cast<Request*>(events[i].data));
            errno = -static_cast<int>(events[i].res);
            require(events[i].res == request->size, "complete a request");
            const Duration latency = since(request->meant);
            request->tally->add({latency,
                                 Clock::now() <= end_.load() ? static_cast<double>(request->size) : 0,
                                 request->deadline && latency > *request->deadline ? request->cost : 0});
            if (request->slots != nullptr) {
                request->slots->release();
            }
            --outstanding_;
            outstanding_.notify_one();
        }
    }
}

}  // namespace rondo::load
