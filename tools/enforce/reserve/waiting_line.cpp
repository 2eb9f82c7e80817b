// SPDX-License-Identifier: GPL-2.0
// Places are files in /run/rondo/waiting/, numbered in order, that list their disks.
#include "enforce/reserve/waiting_line.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "common/error.hpp"
#include "common/text.hpp"

namespace rondo {
namespace {

std::filesystem::path place_file(const std::string& name) {
    return "/run/rondo/waiting/" + name;
}

bool is_held(const std::filesystem::path& file) {
    const Descriptor place(::open(file.c_str(), O_RDONLY | O_CLOEXEC));
    return place && ::flock(place.get(), LOCK_SH | LOCK_NB) != 0;
}

}  // namespace

WaitingLine::WaitingLine(const System& system, const std::vector<Member>& members) : system_(&system) {
    for (const Member& member : members) {
        disks_.push_back(member.disk.name());
    }
}

std::size_t WaitingLine::ahead() const {
    std::size_t count = 0;
    for (const std::string& name : system_->list(place_file(""))) {
        if (name == name_) {
            break;
        }
        const auto file = system_->locate(place_file(name));
        if (!is_held(file)) {
            ::unlink(file.c_str());
            continue;
        }
        const std::string text = system_->read(place_file(name)).value_or("");
        const auto theirs = split_words(text);
        count += std::ranges::find_first_of(theirs, disks_) != theirs.end() ? 1 : 0;
    }
    return count;
}

void WaitingLine::join() {
    const auto places = system_->list(place_file(""));
    name_ = fmt::format("{:019}", places.empty() ? 0 : std::strtoull(places.back().c_str(), nullptr, 10) + 1);
    const auto file = system_->locate(place_file(name_));
    std::filesystem::create_directories(file.parent_path());
    const std::string text = fmt::to_string(fmt::join(disks_, " "));
    place_ = Descriptor(::open(file.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600));
    if (!place_ || ::flock(place_.get(), LOCK_EX) != 0 ||
        ::write(place_.get(), text.data(), text.size()) < 0) {
        throw Failure(
            fmt::format("cannot wait in /run/rondo/waiting ({}): make /run writable", std::strerror(errno)));
    }
}

}  // namespace rondo
