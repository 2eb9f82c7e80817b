// SPDX-License-Identifier: GPL-2.0
// File access below the root directory.
#include "system/system.hpp"

#include <fcntl.h>
#include <linux/limits.h>
#include <sys/xattr.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <thread>

#include "common/descriptor.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"

namespace rondo {

namespace fs = std::filesystem;

System::System(fs::path root) : root_(std::move(root)) {}

fs::path System::locate(const fs::path& path) const {
    return root_ / fs::absolute(path).relative_path();
}

bool System::exists(const fs::path& path) const {
    std::error_code ignored;
    return fs::exists(locate(path), ignored);
}

std::optional<fs::path> System::resolve(const fs::path& path) const {
    std::error_code error;
    const fs::path real = fs::canonical(locate(path), error);
    if (error) {
        return std::nullopt;
    }
    return ("/" / real.lexically_relative(fs::canonical(root_))).lexically_normal();
}

std::vector<std::string> System::list(const fs::path& directory) const {
    std::vector<std::string> names;
    // A directory of /proc or /sys may go while it is read.
    std::error_code error;
    for (fs::directory_iterator entry(locate(directory), error), end; entry != end; entry.increment(error)) {
        names.push_back(entry->path().filename());
    }
    std::ranges::sort(names);
    return names;
}

std::optional<std::string> System::read(const fs::path& file) const {
    const Descriptor input(::open(locate(file).c_str(), O_RDONLY | O_CLOEXEC));
    if (!input) {
        return std::nullopt;
    }
    std::string content;
    std::array<char, 4096> block{};
    ssize_t length = 0;
    while ((length = ::read(input.get(), block.data(), block.size())) > 0) {
        content.append(block.data(), static_cast<std::size_t>(length));
    }
    return length < 0 ? std::nullopt : std::optional(std::string(trimmed(content)));
}

std::optional<std::uint64_t> System::memory_kb() const {
    const std::string text = read("/proc/meminfo").value_or("");
    const auto words = split_words(text);
    return words.size() > 1 ? std::optional(parse_count(words[1])) : std::nullopt;
}

std::optional<std::string> System::attribute(const fs::path& file, const std::string& name) const {
    std::string value(XATTR_SIZE_MAX, '\0');
    const ssize_t length = ::getxattr(locate(file).c_str(), name.c_str(), value.data(), value.size());
    return length < 0 ? std::nullopt : std::optional(value.substr(0, static_cast<std::size_t>(length)));
}

std::error_code System::write(const fs::path& file, const std::string& value) {
    const Descriptor output(::open(locate(file).c_str(), O_WRONLY | O_TRUNC | O_CLOEXEC));
    const std::string line = value + '\n';
    // Later kernels refuse these while a disk of the same controller is changed, which waits for its I/O.
    const bool contended = file.filename() == "scheduler" || file.filename() == "nr_requests";
    const auto limit = std::chrono::steady_clock::now() + std::chrono::minutes(1);
    while (!output || ::write(output.get(), line.data(), line.size()) < 0) {
        const std::error_code error(errno, std::generic_category());
        if (!output || !contended || error != std::errc::device_or_resource_busy ||
            std::chrono::steady_clock::now() > limit) {
            return error;
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
    return {};
}

std::error_code System::check_writable(const fs::path& file) const {
    if (::faccessat(AT_FDCWD, locate(file).c_str(), W_OK, AT_EACCESS) != 0) {
        return {errno, std::generic_category()};
    }
    return {};
}

}  // namespace rondo
