// SPDX-License-Identifier: GPL-2.0
// What lies between a program and the block layer: files in extents, read-ahead and writeback.
#pragma once

#include <deque>
#include <functional>

#include "predict/sim/engine.hpp"

namespace rondo::sim {

using Then = std::function<void()>;

/// Lets programs be written as callbacks.
class Script final : public Source {
public:
    void start(Engine& engine) override;
    void alarm(Engine& engine, unsigned client) override { done(engine, client); }
    void done(Engine& engine, unsigned client) override;

    Nanos now() const { return engine_->now(); }
    /// For the `then` of an ask: the drive's time since the ask before it ended.
    Nanos service() const { return service_; }
    /// `then` never runs if the run ends first.
    void after(Nanos delay, Then then);
    void issue(Ask ask, Then then);

private:
    unsigned keep(Then then);

    Engine* engine_ = nullptr;
    std::size_t group_ = 0;
    Nanos ended_ = 0, service_ = 0;
    std::vector<Then> kept_;
    std::vector<unsigned> free_;
};

/// Whose request it is.
struct Caller {
    std::uint32_t thread = 0;
    std::uint32_t family = 0;
    rondo_reservation* reservation = nullptr;
};

/// Extents of equal length that lie shuffled, each up to some hundred lengths from the last.
struct File {
    std::uint64_t first = 0;
    std::uint64_t extent = 0;  ///< In sectors; 0 for a file in one piece.

    /// Asks for a range in requests, and tells `each` the range of each when it is done.
    void transfer(Script& script, Ask ask, std::uint64_t from, std::uint64_t to,
                  const std::function<void(std::uint64_t, std::uint64_t)>& each) const;
};

Ask ask_of(const Caller& caller, std::uint32_t flags);

/// Reads a file as Linux does: windows grow up to `most`, and reaching one starts the next.
class BufferedReader {
public:
    BufferedReader(Script& script, File file, std::uint64_t most)
        : script_(script), file_(file), most_(most) {}

    /// Reads on from where the last read ended. Only one read may be under way.
    void read(std::uint64_t sectors, const Caller& caller, Then then);
    void seek(std::uint64_t sector);
    /// How much of the drive's time it has had.
    Nanos time() const { return time_; }

private:
    void fetch(std::uint64_t sectors, const Caller& caller);
    void finish_if_there();

    Script& script_;
    File file_;
    std::uint64_t most_;
    std::uint64_t position_ = 0, asked_ = 0, window_ = 0, mark_ = 0;
    Nanos time_ = 0;
    bool sought_ = false;
    std::vector<std::uint64_t> missing_;  ///< The starts of requests that are under way.
    Then waiting_;
};

/// Dirty data, and the thread that writes it out when there is much of it or it has grown old.
class Writeback {
public:
    explicit Writeback(Script& script, Caller flusher);

    /// `then` runs at once unless too much is dirty. `written` hears of each piece that reaches the drive.
    void write(const File& file, std::uint64_t from, std::uint64_t sectors, Then then,
               std::function<void(std::uint64_t)> written);

private:
    struct Dirty {
        File file;
        std::uint64_t from, to;
        Nanos since;
        std::function<void(std::uint64_t)> written;
    };

    void tick();
    void flush();

    Script& script_;
    Caller flusher_;
    std::deque<Dirty> dirty_;
    std::deque<Then> throttled_;
    std::uint64_t waiting_ = 0, under_way_ = 0;  ///< In sectors.
    Nanos expired_ = -1;
    bool wrote_ = false;
};

}  // namespace rondo::sim
