// SPDX-License-Identifier: GPL-2.0
// Stock programs on a file system: players, cameras, a copy, a database and small reads.
// All but the small reads go through the page cache, one synchronous call at a time.
#include <fcntl.h>
#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <random>

#include "compare/load/actor.hpp"
#include "verbs.hpp"
#include "writing.hpp"

namespace rondo::load {
namespace {

struct FileOptions {
    std::filesystem::path directory;
    bool prepare = false, untagged = false, copy = false, database = false, cold = false;
    unsigned seed = 1, players = 0, cameras = 0;
    ByteRate player_rate = bytes_per_second(4e6), camera_rate = bytes_per_second(1e6);
    Duration duration = seconds(20), buffer = seconds(2), segment = seconds(10);
    Frequency small_reads;
    std::string only;
};

constexpr off_t chunk = 64 << 10, small_read = 16 << 10, mebibyte = 1 << 20;
constexpr unsigned library_files = 16;
constexpr off_t library_file_size = 4 * mebibyte, copy_size = 128 * mebibyte;

class FileRun {
public:
    explicit FileRun(const FileOptions& options) : options_(options), random_(options.seed) {}

    /// Each file has a directory of its own, which the file system places apart from the others.
    void prepare() const {
        const Bytes film = options_.player_rate * (options_.duration + options_.buffer) + mebibytes(8);
        for (unsigned i = 0; i < options_.players; ++i) {
            create_file(path("film", i), film);
        }
        for (unsigned i = 0; i < library_files; ++i) {
            create_file(path("library", i), bytes(library_file_size));
        }
        create_file(path("original", 0), bytes(options_.copy ? copy_size : 0));
    }

    Json run() {
        // Finding the files is not what is measured.
        for (const auto& entry : std::filesystem::recursive_directory_iterator(options_.directory)) {
            require(std::filesystem::exists(entry.path()), "find " + entry.path().string());
        }
        start_ = Clock::now() + milliseconds(100);
        end_ = start_ + options_.duration;
        const std::optional<unsigned> level = options_.untagged ? std::nullopt : std::optional(4U);
        std::vector<std::jthread> threads;
        const auto add = [&](const std::string& kind, std::function<void()> actor) {
            if (options_.only.empty() || options_.only == kind) {
                threads.push_back(spawn(kind == "streams" ? level : std::nullopt, std::move(actor)));
            }
        };
        for (unsigned i = 0; i < options_.players; ++i) {
            add("streams", [=, this, phase = uniform()] { play(i, phase); });
        }
        for (unsigned i = 0; i < options_.cameras; ++i) {
            add("streams", [=, this, phase = uniform()] { record(i, phase); });
        }
        if (options_.copy) {
            add("bulk", [this] { copy(); });
        }
        if (options_.database) {
            add("discrete", [this] { commit(); });
        }
        add("discrete", [this] { browse(); });
        threads.clear();
        return {{"streams", players_.summary(options_.duration)},
                {"segments", segments_.summary(options_.duration)},
                {"discrete", small_.summary_with_tail(options_.duration)},
                {"commits", commits_.summary(options_.duration)},
                {"bulk", copied_.summary(options_.duration)}};
    }

private:
    double uniform() { return std::uniform_real_distribution()(random_); }

    std::filesystem::path path(const char* kind, unsigned index) const {
        const auto directory = options_.directory / fmt::format("{}{}", kind, index);
        std::filesystem::create_directories(directory);
        return directory / "data";
    }

    /// It reads as far ahead as its buffer holds, and starts playing when that could have filled.
    /// A cold player reads at its rate from the start. A read is late if the picture had to wait.
    void play(unsigned index, double phase) {
        const Descriptor film = open_file(path("film", index), O_RDONLY);
        const Duration each = bytes(chunk) / options_.player_rate;
        const Time first = start_ + seconds(phase);
        char* buffer = io_buffer(chunk);
        for (unsigned i = 0; first + each * i < end_; ++i) {
            const Time played = first + options_.buffer + each * i;
            std::this_thread::sleep_until(each * i < options_.buffer && !options_.cold ? first
                                                                                       : first + each * i);
            const Time asked = Clock::now();
            require(read(film.get(), buffer, chunk) == chunk, "read a film");
            players_.add({since(asked), chunk, Clock::now() > played ? 1U : 0U});
        }
    }

    /// A segment is written in one burst, and is late unless it is on the disk before the next is due.
    void record(unsigned index, double phase) {
        const auto size = static_cast<off_t>((options_.camera_rate * options_.segment).whole_bytes());
        const char* buffer = io_buffer(chunk);
        unsigned number = 0;
        for (Time due = start_ + options_.segment * phase; due < end_; due = due + options_.segment) {
            std::this_thread::sleep_until(due);
            const Descriptor out =
                open_file(path("camera", index) += std::to_string(number++), O_WRONLY | O_CREAT | O_TRUNC);
            for (off_t done = 0; done < size; done += chunk) {
                require(write(out.get(), buffer, chunk) == chunk, "write a segment");
            }
            require(fsync(out.get()) == 0, "sync a segment");
            segments_.add({since(due), static_cast<double>(size), since(due) > options_.segment ? 1U : 0U});
        }
    }

    /// Copies one file again and again, and forgets it in between, as if it were a larger one.
    void copy() {
        const Descriptor in = open_file(path("original", 0), O_RDONLY);
        char* buffer = io_buffer(2 * chunk);
        std::this_thread::sleep_until(start_);
        for (unsigned number = 0; Clock::now() < end_; ++number) {
            const Descriptor out =
                open_file(path("copy", 0) += std::to_string(number), O_WRONLY | O_CREAT | O_TRUNC);
            for (off_t done = 0; done < copy_size && Clock::now() < end_; done += 2 * chunk) {
                const Time asked = Clock::now();
                require(pread(in.get(), buffer, 2 * chunk, done) == 2 * chunk, "read the original");
                require(write(out.get(), buffer, 2 * chunk) == 2 * chunk, "write the copy");
                copied_.add({since(asked), 2 * chunk});
            }
            posix_fadvise(in.get(), 0, 0, POSIX_FADV_DONTNEED);
        }
    }

    /// Ten commits a second, or as many as it can make.
    void commit() {
        const Descriptor log = open_file(path("database", 0), O_WRONLY | O_CREAT | O_TRUNC);
        const char* buffer = io_buffer(small_read);
        for (Time asked = start_; asked < end_; asked = std::max(asked + milliseconds(100), Clock::now())) {
            std::this_thread::sleep_until(asked);
            require(write(log.get(), buffer, small_read) == small_read && fsync(log.get()) == 0, "commit");
            commits_.add({since(asked), small_read});
        }
    }

    /// Poisson arrivals, each in a thread of its own so that none waits for another.
    void browse() {
        if (options_.small_reads.per_second() == 0) {
            return;
        }
        std::vector<Descriptor> files;
        for (unsigned i = 0; i < library_files; ++i) {
            files.push_back(open_file(path("library", i), O_RDONLY | O_DIRECT));
        }
        char* buffer = io_buffer(small_read);
        std::vector<std::jthread> readers;
        std::exponential_distribution gap(options_.small_reads.per_second());
        for (Time meant = start_; meant < end_; meant = meant + seconds(gap(random_))) {
            const int file = files[random_() % library_files].get();
            const off_t offset =
                static_cast<off_t>(random_() % (library_file_size / small_read)) * small_read;
            std::this_thread::sleep_until(meant);
            readers.emplace_back([=, this] {
                require(pread(file, buffer, small_read, offset) == small_read, "read the library");
                small_.add({since(meant), small_read});
            });
        }
    }

    const FileOptions& options_;
    std::mt19937_64 random_;
    Time start_, end_;
    Tally players_, segments_, small_, commits_, copied_;
};

}  // namespace

void add_files(Command& program) {
    auto options = std::make_shared<FileOptions>();
    Command verb = program.verb("files", "Run stock programs' I/O in a directory",
                                "rondo-load files /mnt --players 8 --copy --small-reads 10/s");
    verb.option("directory", options->directory, "Where the files are").required();
    verb.toggle("--prepare", options->prepare, "Only create the files that these flags need");
    verb.toggle("--untagged", options->untagged, "Leave players and cameras out of the RT class");
    verb.option("--seed", options->seed, "Decides phases and arrivals");
    verb.option("--duration", options->duration, "How long");
    verb.option("--players", options->players, "Readers of 64 KiB at a time");
    verb.option("--player-rate", options->player_rate, "Of each player");
    verb.option("--buffer", options->buffer, "How much a player holds");
    verb.toggle("--cold", options->cold, "Players do not fill their buffers in a burst");
    verb.option("--cameras", options->cameras, "Writers of segments");
    verb.option("--camera-rate", options->camera_rate, "Of each camera");
    verb.option("--segment", options->segment, "The length of a camera's segment");
    verb.toggle("--copy", options->copy, "A buffered copy");
    verb.toggle("--database", options->database, "A writer that syncs ten times a second");
    verb.option("--small-reads", options->small_reads, "Arrivals of direct 16 KiB reads");
    verb.option("--only", options->only, "Run only the streams, discrete or bulk part, to give it a cgroup");
    verb.action([options](Context& context) {
        if (options->prepare) {
            FileRun(*options).prepare();
            return;
        }
        const Json result = FileRun(*options).run();
        context.print(result, result.dump() + "\n");
    });
}

}  // namespace rondo::load
