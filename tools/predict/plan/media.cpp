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
#include "formats/series/series.hpp"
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
             "packet=pts_time,dts_time,size,pos", "-of", "compact=p=0", "-i", input, nullptr);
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

/// ffprobe would take some text for sound, and answer with a rate that means nothing.
StreamKind listed_stream(const std::filesystem::path& file) {
    const std::string wanted =
        "give a film, or the list that `ffprobe -show_entries packet=pts_time,size` makes of one";
    Series series;
    try {
        series = read_series(file, {Measure::sizes, {}, "head them time_s and size"});
    } catch (const BadInput& error) {
        throw BadInput(fmt::format("{} is text and no media file: {} ({})", in_quotes(file.string()), wanted,
                                   error.what()));
    }
    if (series.clock < Series::Clock::seconds || series.rows.size() == 1) {
        throw BadInput(fmt::format(
            "{} is text and no media file, and its sizes have no times: {}, or name it as a workload's trace",
            in_quotes(file.string()), wanted));
    }
    StreamKind kind{.name = file.filename(),
                    .rate = {},
                    .trace = sizes_per_period(series, PacketTrace::step),
                    .step = PacketTrace::step};
    const Duration length = kind.step * static_cast<double>(kind.trace.size());
    kind.rate = std::accumulate(kind.trace.begin(), kind.trace.end(), Bytes()) / length;
    if (length < seconds(1) || kind.rate == ByteRate()) {
        throw BadInput(
            fmt::format("{} lists less than a second of data: {}", in_quotes(file.string()), wanted));
    }
    return kind;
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
        if (const auto position = packet_field(line, "pos=")) {
            first_byte_ = std::min(first_byte_, *position);
            end_byte_ = std::max(end_byte_, *position + *size);
        }
    }
}

StreamKind PacketTrace::finish(const std::string& name, Bytes file_size) const {
    const Duration length = step * static_cast<double>(sizes_.size());
    if (!started_ && !sizes_.empty()) {
        throw BadInput(
            fmt::format("{} has no timestamps, so its rate is not known: give --rate, or put it in a "
                        "container with `ffmpeg -r FRAMES_A_SECOND -i FILE -c copy OUT.mp4`",
                        in_quotes(name)));
    }
    if (length < seconds(1)) {
        throw BadInput(fmt::format(
            "{} holds less than a second of sound or pictures: give a film or a recording", in_quotes(name)));
    }
    const Bytes total = std::accumulate(sizes_.begin(), sizes_.end(), Bytes());
    // All that lies between packets is read, a tuner's padding too. Before and after them, more than a
    // quarter is no index but an attachment.
    const Bytes played = std::max(total, bytes(end_byte_ - first_byte_));
    const double overhead = std::max(std::min(file_size, played * 1.25) / total, 1.0);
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
    if (is_text_file(file)) {
        return listed_stream(file);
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
