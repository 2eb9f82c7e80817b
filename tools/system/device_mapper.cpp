// SPDX-License-Identifier: GPL-2.0
// Asks device-mapper what a volume is made of, which sysfs does not show.
#include <fcntl.h>
#include <fmt/format.h>
#include <linux/dm-ioctl.h>
#include <sys/ioctl.h>

#include <cerrno>
#include <cstring>

#include "common/descriptor.hpp"
#include "common/error.hpp"
#include "common/text.hpp"
#include "system/system.hpp"

namespace rondo {

// It asks for the status and not the table, which would hold dm-crypt's key.
std::vector<MapperTarget> System::mapper_targets(const std::string& name) const {
    constexpr std::size_t room = 1 << 20;
    std::vector<dm_ioctl> buffer(room / sizeof(dm_ioctl));
    dm_ioctl& request = buffer.front();
    request.version[0] = DM_VERSION_MAJOR;
    request.data_size = static_cast<std::uint32_t>(buffer.size() * sizeof(dm_ioctl));
    request.data_start = sizeof(dm_ioctl);
    request.flags = DM_NOFLUSH_FLAG;
    name.copy(request.name, sizeof(request.name) - 1);

    const Descriptor control(::open(locate("/dev/mapper/control").c_str(), O_RDWR | O_CLOEXEC));
    if (!control || ::ioctl(control.get(), DM_TABLE_STATUS, &request) != 0) {
        throw Failure(
            fmt::format("cannot ask device-mapper how {} is laid out ({}): run it as root, on the host",
                        printable(name), std::strerror(errno)));
    }
    if ((request.flags & DM_BUFFER_FULL_FLAG) != 0) {
        throw Failure(
            fmt::format("{} has too many segments to examine: name its member disks", printable(name)));
    }
    std::vector<MapperTarget> targets;
    const char* first = reinterpret_cast<const char*>(buffer.data()) + request.data_start;
    dm_target_spec spec{};
    for (std::uint32_t i = 0; i < request.target_count; ++i) {
        const char* entry = first + spec.next;
        std::memcpy(&spec, entry, sizeof(spec));
        targets.push_back({spec.target_type, entry + sizeof(spec)});
    }
    return targets;
}

}  // namespace rondo
