// SPDX-License-Identifier: GPL-2.0
// The running system's files below a root directory: "/", or a tree that a test has built.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <system_error>
#include <vector>

namespace rondo {

/// One segment of a device-mapper volume.
struct MapperTarget {
    std::string type;
    std::string status;
};

/// Paths given to it are as the system sees them, such as /sys/block/sda.
class System {
public:
    explicit System(std::filesystem::path root);
    virtual ~System() = default;

    /// Where `path` really is.
    std::filesystem::path locate(const std::filesystem::path& path) const;

    bool exists(const std::filesystem::path& path) const;

    /// `path` with its links followed, if it exists.
    std::optional<std::filesystem::path> resolve(const std::filesystem::path& path) const;

    /// The sorted names in a directory; none if it is missing.
    std::vector<std::string> list(const std::filesystem::path& directory) const;

    /// A file's trimmed content. The kernel refuses to read an attribute that does not apply.
    std::optional<std::string> read(const std::filesystem::path& file) const;

    /// All that the machine has.
    std::optional<std::uint64_t> memory_kb() const;

    /// An extended attribute of a file.
    virtual std::optional<std::string> attribute(const std::filesystem::path& file,
                                                 const std::string& name) const;

    /// Writes to an attribute in one call. Tests override these two to answer as a kernel does.
    virtual std::error_code write(const std::filesystem::path& file, const std::string& value);
    virtual std::error_code check_writable(const std::filesystem::path& file) const;

    /// The segments of the volume called `name`. Throws Failure.
    virtual std::vector<MapperTarget> mapper_targets(const std::string& name) const;

private:
    std::filesystem::path root_;
};

}  // namespace rondo
