// SPDX-License-Identifier: GPL-2.0
// Reads a block device with libaio.
#include "system/probe.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <libaio.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstring>
#include <thread>

#include "common/descriptor.hpp"
#include "common/error.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"
#include "system/disk_id.hpp"

namespace rondo {
namespace {

class DeviceProbe final : public Probe {
public:
    explicit DeviceProbe(const Disk& disk)
        : disk_(disk),
          device_(
              ::open(disk.system().locate("/dev/" + disk.name()).c_str(), O_RDONLY | O_DIRECT | O_CLOEXEC)) {
        if (!device_) {
            throw Failure(fmt::format("cannot read /dev/{} ({}): run it with sudo, on the host", disk.name(),
                                      std::strerror(errno)));
        }
        if (const int error = ::io_setup(deepest, &context_); error != 0) {
            throw Failure(fmt::format("cannot set up asynchronous reads ({}): raise fs.aio-max-nr",
                                      std::strerror(-error)));
        }
    }
    DeviceProbe(const DeviceProbe&) = delete;
    DeviceProbe& operator=(const DeviceProbe&) = delete;
    ~DeviceProbe() override { ::io_destroy(context_); }

    Facts facts() const override {
        const auto number = [this](const char* file, std::uint64_t otherwise) {
            const auto text = disk_.system().read(disk_.directory() / file);
            return text ? parse_count(*text) : otherwise;
        };
        const std::uint64_t largest = std::max(disk_.number("max_sectors_kb") * 1024, block);
        const std::uint64_t scattered = std::max<std::uint64_t>(disk_.number("max_segments"), 1) * block;
        const std::size_t ranges =
            disk_.system().list(disk_.directory() / "queue/independent_access_ranges").size();
        return {.name = model_of(disk_),
                .capacity = ranges != 0 ? number("queue/independent_access_ranges/0/nr_sectors", 0) * 512
                                        : disk_.capacity().whole_bytes(),
                .actuators = static_cast<unsigned>(std::max<std::size_t>(ranges, 1)),
                .depth = disk_.depth(),
                .largest_request = largest,
                .never_split = std::min({largest, scattered, largest_read}) / block * block,
                .caches_writes = disk_.get("write_cache") == "write back"};
    }

    Duration now() const override {
        return seconds(std::chrono::duration<double>(std::chrono::steady_clock::now() - opened_).count());
    }

    void pause(Duration time) override {
        std::this_thread::sleep_for(std::chrono::nanoseconds(time.whole_nanoseconds()));
    }

    void submit(std::uint64_t offset, std::uint64_t size) override {
        iocb request{};
        iocb* requests = &request;
        ::io_prep_pread(&request, device_.get(), buffer_->bytes.data(), size, static_cast<long long>(offset));
        Slot& slot = *std::ranges::find(slots_, 0U, &Slot::size);
        slot = {offset, size};
        request.data = &slot;
        if (const int result = ::io_submit(context_, 1, &requests); result != 1) {
            refuse_read(offset, -result);
        }
        ++own_;
    }

    std::uint64_t reap() override {
        io_event event{};
        int result = 0;
        do {
            result = ::io_getevents(context_, 1, 1, &event, nullptr);
        } while (result == -EINTR);
        if (result != 1) {
            refuse_read(0, -result);
        }
        const Slot slot = std::exchange(*static_cast<Slot*>(event.data), {});
        if (event.res != slot.size) {
            const auto error = static_cast<long>(event.res);
            refuse_read(slot.offset, error < 0 ? static_cast<int>(-error) : EIO);
        }
        return slot.offset;
    }

    std::int64_t foreign_requests() const override {
        return static_cast<std::int64_t>(disk_.activity().requests) - own_;
    }

private:
    struct Slot {
        std::uint64_t offset = 0;
        std::uint64_t size = 0;  ///< Zero while it is free.
    };
    struct alignas(block) Buffer {
        std::array<char, largest_read> bytes{};
    };

    [[noreturn]] void refuse_read(std::uint64_t offset, int error) const {
        throw Failure(
            fmt::format("reading {} at byte {} failed ({}): see `dmesg`, and check the disk's health",
                        disk_.name(), offset, std::strerror(error)));
    }

    Disk disk_;
    Descriptor device_;
    /// Nobody looks at the data, so all reads share it.
    std::unique_ptr<Buffer> buffer_ = std::make_unique<Buffer>();
    std::array<Slot, deepest> slots_{};
    io_context_t context_ = nullptr;
    std::chrono::steady_clock::time_point opened_ = std::chrono::steady_clock::now();
    std::int64_t own_ = 0;
};

}  // namespace

std::unique_ptr<Probe> open_probe(const Disk& disk) {
    return std::make_unique<DeviceProbe>(disk);
}

}  // namespace rondo
