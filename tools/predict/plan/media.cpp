// SPDX-License-Identifier: GPL-2.0
// Starts ffprobe without privilege, and reads its list of packets.
#include "predict/plan/media.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>
#include <numeric>
#include <optional>

#include "common/descriptor.hpp"
#include "common/error.hpp"
#include "common/text.hpp"
#include "system/user.hpp"

namespace rondo::planning {
namespace {

constexpr int exit_still_root = 126;
constexpr int exit_not_found = 127;

std::optional<double> packet_field(std::string_view line, std::string_view key) {
    for (const std::string_view field : split(line, '|')) {
        double value = 0;
        if (field.starts_with(key) &&
            std::from_chars(field.data() + key.size(), field.data() + field.size(), value).ec ==
                std::errc() &&
            std::isfinite(value)) {
            return value;
        }
    }
    return std::nullopt;
}

/// The file is its standard input, so no name can be taken for an option or an address.
[[noreturn]] void become_ffprobe(const Descriptor& media, const Descriptor& output,
                                 const Descriptor& errors) {
    ::dup2(media.get(), STDIN_FILENO);
    ::dup2(output.get(), STDOUT_FILENO);
    ::dup2(errors.get(), STDERR_FILENO);
    ::setsid();
    ::prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
    if ((::geteuid() == 0 || ::getuid() == 0) && !become(unprivileged_user())) {
        ::_exit(exit_still_root);
    }
    // Only a file that it may open itself can be sought in, which some containers need.
    const char* input = ::access("/proc/self/fd/0", R_OK) == 0 ? "file:/proc/self/fd/0" : "pipe:0";
    ::execlp("ffprobe", "ffprobe", "-v", "error", "-protocol_whitelist", "file,pipe", "-show_entries",
             "packet=pts_time,dts_time,size", "-of", "compact=p=0", "-i", input, nullptr);
    ::_exit(exit_not_found);
}

void read_packets(const Descriptor& from, PacketTrace& trace) {
    constexpr std::size_t longest_line = 4096;
    std::array<char, 65536> block{};
    std::string line;
    for (ssize_t length = 0; (length = ::read(from.get(), block.data(), block.size())) > 0;) {
        for (const char letter : std::string_view(block.data(), static_cast<std::size_t>(length))) {
            if (letter == '\n') {
                trace.add(std::exchange(line, {}));
            } else if (line.size() < longest_line) {
                line += letter;
            }
        }
    }
}

std::string first_complaint(const Descriptor& errors) {
    std::array<char, 200> block{};
    const ssize_t length = std::max<ssize_t>(::pread(errors.get(), block.data(), block.size(), 0), 0);
    const std::string_view line = split({block.data(), static_cast<std::size_t>(length)}, '\n').front();
    return printable(
        replace_all(replace_all(std::string(line), "file:/proc/self/fd/0: ", ""), "pipe:0: ", ""));
}

}  // namespace

void PacketTrace::add(std::string_view line) {
    // Tracks are interleaved within seconds. A longer leap is a splice, as in a recorded broadcast.
    constexpr double longest_leap = 30;
    constexpr double longest_film = 48 * 3600;
    const auto size = packet_field(line, "size=");
    if (!size || *size <= 0) {
        return;
    }
    const auto decoded = packet_field(line, "dts_time=");
    if (const auto stamp = decoded ? decoded : packet_field(line, "pts_time=")) {
        if (!std::exchange(started_, true) || std::abs(*stamp - offset_ - clock_) > longest_leap) {
            offset_ = *stamp - clock_;
        }
        clock_ = std::max(clock_, *stamp - offset_);
    }
    if (clock_ < longest_film) {
        sizes_.resize(static_cast<std::size_t>(clock_ / step.seconds() + 1e-6) + 1);
        sizes_.back() += bytes(*size);
    }
}

StreamKind PacketTrace::finish(const std::string& name, Bytes file_size) const {
    const Duration length = step * static_cast<double>(sizes_.size());
    if (length < seconds(1)) {
        throw BadInput(fmt::format(
            "{} holds less than a second of sound or pictures: give a film or a recording", in_quotes(name)));
    }
    const Bytes total = std::accumulate(sizes_.begin(), sizes_.end(), Bytes());
    // More than that is no container's overhead, but an attachment or a part that was not listed.
    const double overhead = std::clamp(file_size / total, 1.0, 1.25);
    StreamKind kind{.name = name, .rate = total * overhead / length, .trace = sizes_, .step = step};
    std::ranges::for_each(kind.trace, [&](Bytes& size) { size = size * overhead; });
    return kind;
}

StreamKind probe_media(const std::filesystem::path& file) {
    const std::string shown = in_quotes(file.string());
    const Descriptor media(::open(file.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
    struct stat status {};
    if (!media || ::fstat(media.get(), &status) != 0) {
        throw BadInput(fmt::format("cannot read {} ({}): name a media file", shown, std::strerror(errno)));
    }
    if (!S_ISREG(status.st_mode)) {
        throw BadInput(fmt::format("{} is not a plain file: name a media file", shown));
    }
    std::array<int, 2> ends{-1, -1};
    const bool piped = ::pipe2(ends.data(), O_CLOEXEC) == 0;
    const Descriptor packets(ends[0]);
    Descriptor output(ends[1]);
    const Descriptor errors(::memfd_create("ffprobe", MFD_CLOEXEC));
    const pid_t child = piped && errors ? ::fork() : -1;
    if (child < 0) {
        throw Failure(
            fmt::format("cannot start ffprobe ({}): free some memory or processes", std::strerror(errno)));
    }
    if (child == 0) {
        become_ffprobe(media, output, errors);
    }
    output = Descriptor();
    PacketTrace trace;
    read_packets(packets, trace);
    int ended = 0;
    ::waitpid(child, &ended, 0);
    const int code = WIFEXITED(ended) ? WEXITSTATUS(ended) : -1;
    if (code == exit_not_found) {
        throw Failure("cannot run ffprobe: install ffmpeg, or give the stream's rate");
    }
    if (code == exit_still_root) {
        throw Failure("cannot give up root to run ffprobe: run this as an ordinary user");
    }
    const std::string complaint = first_complaint(errors);
    if (code != 0 || complaint.find("partial file") != std::string::npos) {
        throw BadInput(fmt::format(
            "ffprobe cannot read {} ({}): give a whole media file that users other than root may read", shown,
            complaint));
    }
    return trace.finish(file.filename(), bytes(static_cast<double>(status.st_size)));
}

}  // namespace rondo::planning
