// SPDX-License-Identifier: GPL-2.0
#include "compare/load/home_run.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <libaio.h>
#include <sys/sendfile.h>
#include <sys/wait.h>

namespace rondo::load {
namespace {

/// Of what a viewer reads before a seek, and again after it.
Bytes film_part(const Household& household, const ViewerGroup& group) {
    return group.rate * (household.duration + group.buffer) + mebibytes(20);
}

double uniform(HomeRun::Random& random) {
    return std::uniform_real_distribution()(random);
}

void move_to(const Descriptor& file, Bytes place) {
    constexpr off_t alignment = 0xffff;
    require(lseek(file.get(), length_of(place) & ~alignment, SEEK_SET) >= 0, "seek");
}

}  // namespace

Bytes film_size(const Household& household, const ViewerGroup& group) {
    return film_part(household, group) * (group.seeks ? 2 : 1);
}

off_t random_place(const Region& region, Bytes size, std::mt19937_64& random) {
    const auto places = static_cast<std::uint64_t>(region.size / size);
    return length_of(region.first) + static_cast<off_t>(random() % places) * length_of(size);
}

HomeRun::HomeRun(const Household& household, unsigned seed, bool buffers)
    : household_(household),
      seed_(seed),
      buffers_(buffers),
      sink_(open_file("/dev/null", O_WRONLY)),
      start_(Clock::now() + milliseconds(200)) {}

void HomeRun::add(unsigned sequence, std::function<void(Random&)> program) {
    threads_.emplace_back([random = Random(seed_ * 100'003ULL + sequence),
                           body = std::move(program)]() mutable { body(random); });
}

void HomeRun::add_viewer(const ViewerGroup& group, unsigned index, const Region& film) {
    add(index, [=, this](Random& random) { view(group, index, film, random); });
}

void HomeRun::add_small_reads(const Region& library) {
    browsed_ = true;
    if (household_.small_reads > Frequency()) {
        add(2000, [=, this](Random& random) { browse(library, random); });
    }
}

void HomeRun::add_reader(const NeighbourGroup& group, unsigned index, const Region& area) {
    add(3000 + index, [=, this](Random& random) {
        count_calls(group, group.kind == NeighbourGroup::Kind::backup ? back_up(group, area)
                           : group.outstanding > 1                    ? scan_deeply(group, area, random)
                                                                      : scan(group, area, random));
    });
}

void HomeRun::count_calls(const NeighbourGroup& group, double calls) {
    const double rate = calls / since(start_).seconds();
    for (const std::string& kind : {group.name(), std::string("neighbours")}) {
        note(kind, "calls_per_s", rate, true);
        note(kind, "bytes_per_s", rate * group.size().bytes(), true);
    }
}

nlohmann::ordered_json HomeRun::finish() {
    threads_.clear();
    if (browsed_) {
        result_["discrete"] = small_.summary_with_tail(household_.duration);
    }
    return result_;
}

void HomeRun::call(Threads threads, const std::function<void()>& body) {
    threads == Threads::pool || threads == Threads::one ? pool_.run(body) : body();
}

/// Reads through the page cache as nginx does. Copying the data would take most of an emulated CPU's time.
void HomeRun::send(const Descriptor& file, Bytes size, Threads threads) {
    call(threads, [&] {
        require(sendfile(sink_.get(), file.get(), nullptr, size.whole_bytes()) == length_of(size), "read on");
    });
}

void HomeRun::note(const std::string& kind, const std::string& key, double value, bool add) {
    const std::lock_guard guard(mutex_);
    const double before = result_[kind].is_null() ? 0.0 : result_[kind].value(key, 0.0);
    result_[kind][key] = add ? before + value : std::max(before, value);
}

void HomeRun::view(const ViewerGroup& group, unsigned index, const Region& film, Random& random) {
    const Duration end = household_.duration;
    Duration next = household_.starts * uniform(random);
    Duration seeks_at = group.seeks ? end * (0.5 + uniform(random) / 4) : end;
    const Descriptor file = open_file(film.file, O_RDONLY);
    move_to(file, film.first);
    Playback playback(group, next);
    for (; next < end; next = std::min(next, seeks_at)) {
        if (next > since(start_)) {
            std::this_thread::sleep_until(start_ + next);
        }
        if (next >= seeks_at) {
            playback.seek(since(start_));
            move_to(file, film.first + film_part(household_, group));
            seeks_at = end;
        }
        send(file, Household::viewer_read, household_.service);
        next = playback.received(Household::viewer_read, std::min(since(start_), end));
        if (buffers_) {
            note(fmt::format("buffer {}", index),
                 fmt::format("{:.1f}", std::min(since(start_), end).seconds()), playback.held().seconds(),
                 false);
        }
    }
    note("viewers", "count", 1, true);
    note("viewers", "frozen_s", playback.frozen().seconds(), true);
    note("viewers", "first_picture_s", playback.first_picture().seconds(), false);
}

void HomeRun::browse(const Region& library, Random& random) {
    const Descriptor file = open_file(library.file, O_RDONLY | O_DIRECT);
    const off_t size = length_of(Household::small_read);
    char* buffer = io_buffer(size);
    std::vector<std::jthread> readers;
    std::exponential_distribution gap(household_.small_reads.per_second());
    for (Duration meant = seconds(gap(random)); meant < household_.duration; meant += seconds(gap(random))) {
        std::this_thread::sleep_until(start_ + meant);
        readers.emplace_back([&, meant, offset = random_place(library, Household::small_read, random)] {
            call(household_.service,
                 [&] { require(pread(file.get(), buffer, size, offset) == size, "read"); });
            small_.add({since(start_ + meant), Household::small_read.bytes()});
        });
    }
}

/// It reads its area again and again, and forgets it in between, as if it were a larger one.
double HomeRun::back_up(const NeighbourGroup& group, const Region& area) {
    const Descriptor file = open_file(area.file, O_RDONLY);
    move_to(file, area.first);
    double calls = 0;
    for (std::this_thread::sleep_until(start_); running(); ++calls) {
        if (lseek(file.get(), 0, SEEK_CUR) >= length_of(area.first + area.size)) {
            forget(area);
            move_to(file, area.first);
        }
        send(file, group.size(), group.threads);
    }
    return calls;
}

double HomeRun::scan(const NeighbourGroup& group, const Region& area, Random& random) {
    const Descriptor file = open_file(area.file, O_RDONLY | O_DIRECT);
    const off_t size = length_of(group.size());
    char* buffer = io_buffer(size);
    const auto read = [&] {
        require(pread(file.get(), buffer, size, random_place(area, group.size(), random)) == size, "read");
        std::this_thread::sleep_until(Clock::now() + group.think);
    };
    double calls = 0;
    for (std::this_thread::sleep_until(start_); running();) {
        if (group.threads != Threads::processes) {
            call(group.threads, read);
            ++calls;
            continue;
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
        calls += Household::reads_per_file;
    }
    return calls;
}

/// One thread keeps several reads under way.
double HomeRun::scan_deeply(const NeighbourGroup& group, const Region& area, Random& random) {
    const Descriptor file = open_file(area.file, O_RDONLY | O_DIRECT);
    char* buffer = io_buffer(group.size().whole_bytes());
    io_context_t context{};
    std::vector<iocb> reads(group.outstanding);
    const auto submit = [&](iocb* read) {
        io_prep_pread(read, file.get(), buffer, group.size().whole_bytes(),
                      random_place(area, group.size(), random));
        require(io_submit(context, 1, &read) == 1, "start a read");
    };
    require(io_setup(static_cast<int>(reads.size()), &context) == 0, "set up AIO");
    std::this_thread::sleep_until(start_);
    std::ranges::for_each(reads, [&](iocb& read) { submit(&read); });
    double done = 0;
    for (io_event event{}; io_getevents(context, 1, 1, &event, nullptr) == 1 && running(); ++done) {
        require(event.res == group.size().whole_bytes(), "read");
        submit(event.obj);
    }
    io_destroy(context);
    return done;
}

void forget(const Region& region) {
    // Read-ahead goes on beyond the last read.
    constexpr Bytes beyond = mebibytes(64);
    posix_fadvise(open_file(region.file, O_RDONLY).get(), length_of(region.first),
                  length_of(region.size + beyond), POSIX_FADV_DONTNEED);
}

}  // namespace rondo::load
