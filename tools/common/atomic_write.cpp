// SPDX-License-Identifier: GPL-2.0
// Replaces a file by renaming a finished copy over it.
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>

#include <cerrno>
#include <cstring>
#include <random>

#include "common/descriptor.hpp"
#include "common/error.hpp"
#include "common/text.hpp"
#include "common/text_file.hpp"

namespace rondo {
namespace {

bool write_fully(const Descriptor& output, std::string_view content) {
    while (!content.empty()) {
        const ssize_t written = ::write(output.get(), content.data(), content.size());
        if (written < 0 && errno != EINTR) {
            return false;
        }
        content.remove_prefix(written < 0 ? 0 : static_cast<std::size_t>(written));
    }
    return true;
}

[[noreturn]] void refuse_write(const std::filesystem::path& file, std::string_view cause) {
    throw Failure(fmt::format("cannot write {}: {}; name a file in a directory that you can write to",
                              printable(file.string()), cause));
}

}  // namespace

void write_file_atomically(const std::filesystem::path& file, std::string_view content) {
    struct stat old {};
    const bool exists = ::stat(file.c_str(), &old) == 0;
    if (exists && S_ISBLK(old.st_mode)) {
        refuse_write(file, "it is a disk");
    }
    if (exists && !S_ISREG(old.st_mode)) {
        const Descriptor output(::open(file.c_str(), O_WRONLY | O_CLOEXEC));
        if (!output || !write_fully(output, content)) {
            refuse_write(file, std::strerror(errno));
        }
        return;
    }

    const auto target = exists ? std::filesystem::canonical(file) : std::filesystem::absolute(file);
    const auto draft = target.parent_path() / fmt::format(".rondo-{:08x}.tmp", std::random_device()());
    const Descriptor output(::open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
    if (!output) {
        refuse_write(file, std::strerror(errno));
    }
    if ((exists && ::fchmod(output.get(), old.st_mode & 0777) != 0) || !write_fully(output, content) ||
        ::fsync(output.get()) != 0 || ::rename(draft.c_str(), target.c_str()) != 0) {
        const int error = errno;
        ::unlink(draft.c_str());
        refuse_write(file, std::strerror(error));
    }
    if (const Descriptor directory{::open(target.parent_path().c_str(), O_RDONLY | O_CLOEXEC)}) {
        ::fsync(directory.get());
    }
}

}  // namespace rondo
