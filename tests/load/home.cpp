// SPDX-License-Identifier: GPL-2.0
// Runs a household's programs on a file system, and measures what their users would see.
#include <fcntl.h>
#include <fmt/format.h>
#include <libaio.h>
#include <sys/sendfile.h>
#include <sys/wait.h>

#include <atomic>
#include <deque>
#include <nlohmann/json.hpp>
#include <random>

#include "actor.hpp"
#include "common/toml.hpp"
#include "formats/household/household.hpp"
#include "pool.hpp"
#include "verbs.hpp"

namespace rondo::load {
namespace {

struct HomeOptions {
    enum class Part { all, service, others };
    std::filesystem::path directory;
    std::vector<std::filesystem::path> files;
    bool prepare = false, needs = false, buffers = false;
    unsigned seed = 1;
    Part only = Part::all;
    std::optional<unsigned> viewers;
    std::optional<Duration> duration;
};

off_t length_of(Bytes size) {
    return static_cast<off_t>(size.whole_bytes());
}

class HomeRun {
public:
    HomeRun(const HomeOptions& options, const Household& household)
        : options_(options), household_(household) {}

    void prepare() const {
        create_file(path("library", 0), Household::library);
        each_of(household_.viewers, [&](const ViewerGroup& group, unsigned index) {
            create_file(path("film", index), film_part(group) * (group.seeks ? 2 : 1));
        });
        each_of(household_.neighbours, [&](const NeighbourGroup& group, unsigned index) {
            if (group.kind != NeighbourGroup::Kind::unpack) {
                create_file(path(group.name(), 0) += std::to_string(index), group.area());
            }
        });
    }

    Json run() {
        using enum HomeOptions::Part;
        // Finding the files is not what is measured.
        for (const auto& entry : std::filesystem::recursive_directory_iterator(options_.directory)) {
            require(std::filesystem::exists(entry.path()), "find " + entry.path().string());
        }
        start_ = Clock::now() + milliseconds(200);
        if (options_.only != others) {
            each_of(household_.viewers, [&](const ViewerGroup& group, unsigned index) {
                add(index, [=, this](Random& random) { view(group, index, random); });
            });
            each_of(household_.recorders, [&](const RecorderGroup& group, unsigned index) {
                add(1000 + index, [=, this](Random& random) { record(group, index, random); });
            });
            add(2000, [this](Random& random) { browse(random); });
        }
        each_of(household_.neighbours, [&](const NeighbourGroup& group, unsigned index) {
            if (options_.only != (group.in_service ? others : service)) {
                add(3000 + index, [=, this](Random& random) { neighbour(group, index, random); });
            }
        });
        threads_.clear();
        if (options_.only != others) {
            result_["discrete"] = small_.summary(household_.duration);
            result_["segments"] = recorded_.summary(household_.duration);
        }
        return result_;
    }

private:
    using Random = std::mt19937_64;

    template <class Groups, class Visit>
    static void each_of(const Groups& groups, Visit visit) {
        unsigned index = 0;
        for (const auto& group : groups) {
            for (unsigned i = 0; i < group.count; ++i) {
                visit(group, index++);
            }
        }
    }

    void add(unsigned sequence, std::function<void(Random&)> actor) {
        threads_.emplace_back([random = Random(options_.seed * 100'003ULL + sequence),
                               actor = std::move(actor)]() mutable { actor(random); });
    }

    static double uniform(Random& random) { return std::uniform_real_distribution()(random); }
    static off_t place(Bytes area, Bytes size, Random& random) {
        return static_cast<off_t>(random() % static_cast<std::uint64_t>(area / size)) * length_of(size);
    }
    bool running() const { return since(start_) < household_.duration; }
    Bytes film_part(const ViewerGroup& group) const {
        return group.rate * (household_.duration + group.buffer) + mebibytes(20);
    }

    /// Each directory is placed apart from the others by the file system.
    std::filesystem::path path(const std::string& kind, unsigned index) const {
        const auto directory = options_.directory / fmt::format("{}{}", kind, index);
        std::filesystem::create_directories(directory);
        return directory / "data";
    }

    void call(Threads threads, const std::function<void()>& body) {
        threads == Threads::pool || threads == Threads::one ? pool_.run(body) : body();
    }

    /// Reads through the page cache as nginx does. Copying the data would take most of the VM's time.
    void send(const Descriptor& file, Bytes size, Threads threads) {
        call(threads, [&] {
            require(sendfile(sink_.get(), file.get(), nullptr, size.whole_bytes()) == length_of(size),
                    "read on in a file");
        });
    }

    void note(const std::string& kind, const std::string& key, double value, bool add) {
        const std::lock_guard guard(mutex_);
        const double before = result_[kind].is_null() ? 0.0 : result_[kind].value(key, 0.0);
        result_[kind][key] = add ? before + value : std::max(before, value);
    }

    void view(const ViewerGroup& group, unsigned index, Random& random) {
        const Duration end = household_.duration;
        Duration next = household_.starts * uniform(random);
        Duration seeks_at = group.seeks ? end * (0.5 + uniform(random) / 4) : end;
        const Descriptor film = open_file(path("film", index), O_RDONLY);
        Playback playback(group, next);
        for (; next < end; next = std::min(next, seeks_at)) {
            if (next > since(start_)) {
                std::this_thread::sleep_until(start_ + next);
            }
            if (next >= seeks_at) {
                playback.seek(since(start_));
                lseek(film.get(), length_of(film_part(group)) & ~off_t{0xffff}, SEEK_SET);
                seeks_at = end;
            }
            send(film, Household::viewer_read, household_.service);
            next = playback.received(Household::viewer_read, std::min(since(start_), end));
            if (options_.buffers) {
                note(fmt::format("buffer {}", index),
                     fmt::format("{:.1f}", std::min(since(start_), end).seconds()), playback.held().seconds(),
                     false);
            }
        }
        note("viewers", "count", 1, true);
        note("viewers", "frozen_s", playback.frozen().seconds(), true);
        note("viewers", "first_picture_s", playback.first_picture().seconds(), false);
    }

    void record(const RecorderGroup& group, unsigned index, Random& random) {
        const bool synced = group.kind == RecorderGroup::Kind::synced;
        const Bytes size = group.rate * group.period(), piece = kibibytes(64);
        const char* data = io_buffer(piece.whole_bytes());
        Descriptor file;
        unsigned number = 0;
        for (Duration due = group.period() * uniform(random); due < household_.duration;
             due += group.period()) {
            std::this_thread::sleep_until(start_ + due);
            if (!file || !synced) {
                file = open_file(path("made-camera", index) += std::to_string(number++),
                                 O_WRONLY | O_CREAT | O_TRUNC);
            }
            for (Bytes left = size; left >= bytes(1); left -= piece) {
                require(write(file.get(), data, std::min(left, piece).whole_bytes()) > 0, "record");
            }
            require(!synced || fdatasync(file.get()) == 0, "sync a recording");
            const Duration took = since(start_ + due);
            recorded_.add({took, size.bytes(), took > group.allowance() ? 1U : 0U});
        }
    }

    void browse(Random& random) {
        if (household_.small_reads == Frequency()) {
            return;
        }
        const Descriptor library = open_file(path("library", 0), O_RDONLY | O_DIRECT);
        const off_t size = length_of(Household::small_read);
        char* buffer = io_buffer(size);
        std::vector<std::jthread> readers;
        std::exponential_distribution gap(household_.small_reads.per_second());
        for (Duration meant = seconds(gap(random)); meant < household_.duration;
             meant += seconds(gap(random))) {
            std::this_thread::sleep_until(start_ + meant);
            readers.emplace_back(
                [&, meant, offset = place(Household::library, Household::small_read, random)] {
                    call(household_.service,
                         [&] { require(pread(library.get(), buffer, size, offset) == size, "browse"); });
                    small_.add({since(start_ + meant), Household::small_read.bytes()});
                });
        }
    }

    /// One thread keeps several reads under way. Returns how many ended.
    double scan_deeply(const NeighbourGroup& group, int file, char* buffer, Random& random) {
        io_context_t context{};
        std::vector<iocb> reads(group.outstanding);
        const auto submit = [&](iocb* read) {
            io_prep_pread(read, file, buffer, group.size().whole_bytes(),
                          place(group.area(), group.size(), random));
            require(io_submit(context, 1, &read) == 1, "start a read");
        };
        require(io_setup(static_cast<int>(reads.size()), &context) == 0, "set up AIO");
        std::ranges::for_each(reads, [&](iocb& read) { submit(&read); });
        double done = 0;
        for (io_event event{}; io_getevents(context, 1, 1, &event, nullptr) == 1 && running(); ++done) {
            require(event.res == group.size().whole_bytes(), "scan");
            submit(event.obj);
        }
        io_destroy(context);
        return done;
    }

    /// Makes one call, or those of one process. Returns how many it made.
    double scan(const NeighbourGroup& group, int file, char* buffer, Random& random) {
        const auto read = [&] {
            const off_t size = length_of(group.size());
            require(pread(file, buffer, size, place(group.area(), group.size(), random)) == size, "scan");
            std::this_thread::sleep_until(Clock::now() + group.think);
        };
        if (group.outstanding > 1) {
            return scan_deeply(group, file, buffer, random);
        }
        if (group.threads != Threads::processes) {
            call(group.threads, read);
            return 1;
        }
        int status = -1;
        const pid_t child = fork();
        if (child == 0) {
            for (unsigned i = 0; i < Household::reads_per_file; ++i) {
                read();
            }
            _exit(0);
        }
        require(waitpid(child, &status, 0) == child && status == 0, "scan in a new process");
        random.discard(Household::reads_per_file);
        return Household::reads_per_file;
    }

    void neighbour(const NeighbourGroup& group, unsigned index, Random& random) {
        using enum NeighbourGroup::Kind;
        const int flags =
            std::array{O_RDONLY | O_DIRECT, O_RDONLY, O_WRONLY | O_CREAT | O_TRUNC, O_WRONLY}.at(
                static_cast<std::size_t>(group.kind));
        const Descriptor file = open_file(
            path(group.kind == unpack ? "made-unpack" : group.name(), 0) += std::to_string(index), flags);
        const off_t size = length_of(group.size());
        char* buffer = io_buffer(size);
        double calls = 0;
        for (std::this_thread::sleep_until(start_); running(); ++calls) {
            if (group.kind == NeighbourGroup::Kind::scan) {
                calls += this->scan(group, file.get(), buffer, random) - 1;
            } else if (group.kind == backup) {
                // It reads one file again and again, and forgets it in between, as if it were a larger one.
                if (lseek(file.get(), 0, SEEK_CUR) == length_of(group.area())) {
                    posix_fadvise(file.get(), 0, 0, POSIX_FADV_DONTNEED);
                    lseek(file.get(), 0, SEEK_SET);
                }
                send(file, group.size(), group.threads);
            } else if (group.kind == unpack) {
                require(write(file.get(), buffer, size) == size, "unpack");
            } else {
                require(pwrite(file.get(), buffer, size, place(group.area(), group.size(), random)) == size &&
                            fsync(file.get()) == 0,
                        "commit");
            }
        }
        // What is only in the cache has not been written.
        require(group.kind != unpack || fsync(file.get()) == 0, "sync what was unpacked");
        const double rate = calls / since(start_).seconds();
        for (const std::string& kind : {group.name(), std::string("neighbours")}) {
            note(kind, "calls_per_s", rate, true);
            note(kind, "bytes_per_s", rate * group.size().bytes(), true);
        }
    }

    const HomeOptions& options_;
    const Household& household_;
    const Descriptor sink_ = open_file("/dev/null", O_WRONLY);
    Time start_;
    Tally small_, recorded_;
    std::mutex mutex_;
    Json result_ = Json::object();
    Pool pool_;
    std::vector<std::jthread> threads_;
};

/// What a reservation for these groups has to hold.
template <class Groups>
Json needs_of(const Groups& groups) {
    unsigned streams = 0;
    ByteRate rate;
    for (const auto& group : groups) {
        streams += group.count;
        rate += group.rate * group.count;
    }
    return {{"streams", streams}, {"bytes_per_s", std::llround(rate.bytes_per_second())}};
}

}  // namespace

void add_home(Command& program) {
    auto options = std::make_shared<HomeOptions>();
    Command verb =
        program.verb("home", "Run untagged viewers, recorders and their neighbours in a directory",
                     "rondo-load home /mnt tests/scenarios/home/films.toml,tests/scenarios/home/scan.toml");
    verb.option("directory", options->directory, "Where the files are; those it writes are in made-*")
        .required();
    verb.option("households", options->files, "Files that together describe the load").required();
    verb.toggle("--prepare", options->prepare, "Only create the files that the load reads");
    verb.toggle("--needs", options->needs, "Only print what to reserve for the service");
    verb.toggle("--buffers", options->buffers, "Also print the seconds that each viewer holds, over time");
    verb.option("--seed", options->seed, "Decides starts, places and arrivals");
    verb.option("--viewers", options->viewers, "The number of viewers in each group");
    verb.option("--duration", options->duration, "In place of the files'");
    verb.choice("--only", options->only, {"all", "service", "others"}, "Run one part, to give it a cgroup");
    verb.action([options](Context& context) {
        Household household;
        for (const auto& file : options->files) {
            // A mix of the search for losses also says what to run it on.
            read_household(household, read_toml(file), {"seed", "read_ahead", "extent", "reserved", "disk"});
        }
        household.duration = options->duration.value_or(household.duration);
        for (ViewerGroup& group : household.viewers) {
            group.count = options->viewers.value_or(group.count);
        }
        if (options->prepare) {
            HomeRun(*options, household).prepare();
            return;
        }
        const Json result = options->needs ? Json{{"read", needs_of(household.viewers)},
                                                  {"write", needs_of(household.recorders)}}
                                           : HomeRun(*options, household).run();
        context.print(result, result.dump() + "\n");
    });
}

}  // namespace rondo::load
