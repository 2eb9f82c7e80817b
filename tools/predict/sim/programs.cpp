// SPDX-License-Identifier: GPL-2.0
#include "predict/sim/programs.hpp"

#include <algorithm>
#include <list>

#include "common/tags.hpp"
#include "predict/sim/page_cache.hpp"
#include "predict/sim/sources.hpp"

namespace rondo::sim {
namespace {

constexpr std::uint32_t pool_threads = 32, service_family = 1, flusher_thread = 1U << 31;
/// As in the kernel, the processes that a program starts are a family of their own.
constexpr std::uint32_t children = 1U << 30;
constexpr Nanos process_start = 1500 * RONDO_US;

class Programs {
public:
    Programs(const Home& home, Script& script, std::uint64_t sectors)
        : home_(home),
          script_(script),
          sectors_(sectors),
          end_(home.household.duration.whole_nanoseconds()),
          random_(home.seed, 1),
          cameras_(script, {flusher_thread, 0, home.reserved ? &writes_ : nullptr}),
          others_(script, {flusher_thread + 1}) {
        const Household& household = home.household;
        for (const ViewerGroup& group : household.viewers) {
            book(reads_, group.count, group.rate);
            for (unsigned i = 0; i < group.count; ++i) {
                start_viewer(group);
            }
        }
        for (const RecorderGroup& group : household.recorders) {
            book(writes_, group.count, group.rate);
            for (unsigned i = 0; i < group.count; ++i) {
                script_.after(delay_up_to(group.period()),
                              [this, &group, file = new_file(), thread = ++threads_] {
                                  record(group, file, thread, 0);
                              });
            }
        }
        for (const NeighbourGroup& group : household.neighbours) {
            start_neighbours(group);
        }
        if (household.small_reads > Frequency()) {
            browse(new_file(), Random(home.seed, 2));
        }
    }

    HomeResult result() {
        const Duration duration = home_.household.duration;
        for (Viewer& viewer : viewers_) {
            viewer.playback.received(Bytes(), duration);
            result_.viewers.push_back(
                {viewer.rate, viewer.playback.frozen(), viewer.playback.first_picture()});
        }
        std::ranges::sort(small_);
        result_.small_p99 =
            nanoseconds(small_.empty() ? 0 : static_cast<double>(small_[small_.size() * 99 / 100]));
        auto neighbour = neighbours_.begin();
        for (const NeighbourGroup& group : home_.household.neighbours) {
            auto& rates = result_.neighbours.emplace_back();
            for (unsigned i = 0; i < group.count; ++i, ++neighbour) {
                rates.push_back({bytes(static_cast<double>(neighbour->sectors * sector_bytes)) / duration,
                                 static_cast<double>(neighbour->time + neighbour->reader.time()) /
                                     static_cast<double>(end_)});
            }
        }
        return result_;
    }

private:
    struct Viewer {
        Playback playback;
        BufferedReader reader;
        ByteRate rate;
        std::uint32_t thread;
        Nanos seeks_at;
    };

    struct Neighbour {
        const NeighbourGroup& group;
        File file;
        BufferedReader reader;
        std::uint32_t thread, family;
        std::uint64_t calls = 0, sectors = 0;
        Nanos time = 0;
    };

    static rondo_reservation unbooked(bool write) {
        rondo_reservation reservation{};
        reservation.rate = RONDO_RATE_MIN;
        reservation.cost = 1;
        reservation.write = write;
        return reservation;
    }

    static void book(rondo_reservation& reservation, unsigned count, ByteRate rate) {
        reservation.streams += count;
        reservation.rate += count * static_cast<std::uint64_t>(rate.bytes_per_second());
    }

    Nanos delay_up_to(Duration most) { return (most * random_.uniform()).whole_nanoseconds(); }
    Duration clock() const { return nanoseconds(static_cast<double>(script_.now())); }

    /// Files leave room behind them to grow into.
    File new_file(Bytes extent = {}) { return {random_.below(sectors_ / 8 * 3 / 4) * 8, sectors_in(extent)}; }

    Caller caller(Threads threads, std::uint32_t own, std::uint32_t family) {
        const std::uint32_t shared =
            (family << 16) + (threads == Threads::pool ? ++calls_ % pool_threads : 0);
        return {threads == Threads::pool || threads == Threads::one ? shared : own,
                threads == Threads::processes ? family | children : family,
                family == service_family && home_.reserved && reads_.streams != 0 ? &reads_ : nullptr};
    }

    void start_viewer(const ViewerGroup& group) {
        const Household& household = home_.household;
        const Nanos start = delay_up_to(household.starts);
        const Nanos seeks_at = end_ / 2 + delay_up_to(household.duration / 4);
        Viewer& viewer = viewers_.emplace_back(
            Viewer{Playback(group, nanoseconds(static_cast<double>(start))),
                   BufferedReader(script_, new_file(home_.extent), sectors_in(home_.read_ahead)), group.rate,
                   ++threads_, group.seeks ? seeks_at : never});
        script_.after(start, [this, &viewer] { view(viewer); });
    }

    void view(Viewer& viewer) {
        if (script_.now() >= viewer.seeks_at) {
            viewer.seeks_at = never;
            viewer.playback.seek(clock());
            viewer.reader.seek(std::uint64_t{8192} * RONDO_MIB);
        }
        viewer.reader.read(
            sectors_in(Household::viewer_read),
            caller(home_.household.service, viewer.thread, service_family), [this, &viewer] {
                const Nanos next =
                    viewer.playback.received(Household::viewer_read, clock()).whole_nanoseconds();
                script_.after(std::min(next, viewer.seeks_at) - script_.now(),
                              [this, &viewer] { view(viewer); });
            });
    }

    /// Writes `sectors` and flushes the drive, as fsync does.
    void write_through(const File& file, const Caller& who, std::uint64_t from, std::uint64_t sectors,
                       const Then& then, Nanos* time = nullptr) {
        file.transfer(
            script_, ask_of(who, RONDO_WRITE), from, from + sectors,
            [this, then, time, left = std::make_shared<std::uint64_t>(sectors)](auto start, auto end) {
                if (time != nullptr) {
                    *time += script_.service();
                }
                if ((*left -= end - start) == 0) {
                    script_.issue({}, then);
                }
            });
    }

    void record(const RecorderGroup& group, File file, std::uint32_t thread, std::uint64_t from,
                Nanos due = 0) {
        const std::uint64_t sectors = (sectors_in(group.rate * group.period()) + 7) / 8 * 8;
        due = from == 0 ? script_.now() : due;
        const Then written = [=, this, &group] {
            const Nanos next = due + group.period().whole_nanoseconds();
            result_.recorders_behind += script_.now() > due + group.allowance().whole_nanoseconds() ? 1 : 0;
            script_.after(next - script_.now(),
                          [=, this, &group] { record(group, file, thread, from + sectors, next); });
        };
        if (group.kind == RecorderGroup::Kind::synced) {
            write_through(file, {thread, service_family, home_.reserved ? &writes_ : nullptr}, from, sectors,
                          written);
        } else {
            cameras_.write({file.first + 2 * from}, 0, sectors, written, [](std::uint64_t) {});
        }
    }

    void browse(File library, Random random) {
        const auto gap =
            static_cast<Nanos>(random.exponential(1e9 / home_.household.small_reads.per_second()));
        const std::uint64_t sectors = sectors_in(Household::small_read);
        const std::uint64_t from = random.below(sectors_in(Household::library) / sectors) * sectors;
        script_.after(gap, [=, this] {
            library.transfer(script_, ask_of(caller(home_.household.service, ++threads_, service_family), 0),
                             from, from + sectors, [this, asked = script_.now()](auto, auto) {
                                 small_.push_back(script_.now() - asked);
                             });
            browse(library, random);
        });
    }

    /// The files of one group lie together, as those of one folder do.
    void start_neighbours(const NeighbourGroup& group) {
        const std::uint32_t family = group.in_service ? service_family : ++families_;
        const bool backup = group.kind == NeighbourGroup::Kind::backup;
        // A backup reads on beyond its area, and must not run into the next one's.
        const std::uint64_t apart = sectors_in(group.area()) * (backup ? 32 : 1);
        File file = new_file(backup ? home_.extent : Bytes());
        for (unsigned i = 0; i < group.count; ++i, file.first += apart) {
            Neighbour& neighbour = neighbours_.emplace_back(
                Neighbour{group, file, BufferedReader(script_, file, sectors_in(home_.read_ahead)),
                          ++threads_, family});
            for (unsigned chain = 0; chain < group.outstanding; ++chain) {
                script_.after(delay_up_to(milliseconds(1)), [this, &neighbour] { work(neighbour); });
            }
        }
    }

    void work(Neighbour& neighbour) {
        const NeighbourGroup& group = neighbour.group;
        const std::uint64_t sectors = sectors_in(group.size()), call = neighbour.calls++;
        const std::uint64_t place = random_.below(sectors_in(group.area()) / sectors) * sectors;
        const bool exits = group.threads == Threads::processes && (call + 1) % Household::reads_per_file == 0;
        const Caller who = caller(group.threads, neighbour.thread, neighbour.family);
        const auto count = [this, &neighbour](std::uint64_t done) {
            neighbour.sectors += script_.now() <= end_ ? done : 0;
        };
        const Then go_on = [=, this, &neighbour] {
            neighbour.thread = exits ? ++threads_ : neighbour.thread;
            script_.after(
                turnaround + neighbour.group.think.whole_nanoseconds() + (exits ? process_start : 0),
                [this, &neighbour] { work(neighbour); });
        };
        const Then counted = [=] { count(sectors), go_on(); };
        const Then timed = [=, this, &neighbour] { neighbour.time += script_.service(), counted(); };
        switch (group.kind) {
            case NeighbourGroup::Kind::scan:
                return neighbour.file.transfer(script_, ask_of(who, 0), place, place + sectors,
                                               [timed](auto, auto) { timed(); });
            case NeighbourGroup::Kind::backup:
                return neighbour.reader.read(sectors, who, counted);
            case NeighbourGroup::Kind::unpack:
                return (group.in_service ? cameras_ : others_)
                    .write(neighbour.file, call * sectors, sectors, go_on, count);
            case NeighbourGroup::Kind::database:
                return write_through(neighbour.file, {who.thread, who.family}, place, sectors, timed,
                                     &neighbour.time);
        }
    }

    const Home& home_;
    Script& script_;
    std::uint64_t sectors_;
    Nanos end_;
    Random random_;
    rondo_reservation reads_ = unbooked(false), writes_ = unbooked(true);
    Writeback cameras_, others_;
    std::list<Viewer> viewers_;
    std::list<Neighbour> neighbours_;
    std::vector<Nanos> small_;
    std::uint32_t threads_ = 0, families_ = service_family, calls_ = 0;
    HomeResult result_;
};

}  // namespace

HomeResult simulate(const Home& home, std::function<void(const Request&, const Finish&)> observer) {
    Drive drive(Mechanism(home.disk, {}, Random(home.seed, 0)));
    auto scheduler =
        make_core(make_policy({}),
                  {.tags = static_cast<unsigned>(tags_for(home.read_ahead, home.disk.whole_request())),
                   .largest_request = sectors_in(home.disk.whole_request())},
                  drive);
    Engine engine(std::move(drive), std::move(scheduler),
                  {.duration = home.household.duration.whole_nanoseconds(),
                   .largest_request = sectors_in(home.disk.whole_request())});
    engine.observer = std::move(observer);
    auto owned = std::make_unique<Script>();
    Script& script = *owned;
    engine.add_source(std::move(owned));
    Programs programs(home, script, engine.sectors());
    const double busy = engine.run().busy;
    HomeResult result = programs.result();
    result.busy = busy;
    return result;
}

}  // namespace rondo::sim
