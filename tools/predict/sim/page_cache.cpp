// SPDX-License-Identifier: GPL-2.0
#include "predict/sim/page_cache.hpp"

#include <algorithm>
#include <utility>

namespace rondo::sim {
namespace {

constexpr std::uint64_t mib = RONDO_MIB;
/// The kernel's defaults, on a machine with 2 GiB.
constexpr std::uint64_t piece_sectors = 2560, background_dirty = 150 * mib, most_dirty = 300 * mib;
constexpr Nanos dirty_age = 30 * RONDO_SECOND, writeback_period = 5 * RONDO_SECOND;
/// The flusher takes this much of one file at a time.
constexpr std::uint64_t flush_chunk = 32 * mib;
/// Copying out of the cache runs at 4 GB/s.
constexpr Nanos copy_time_per_sector = 128;

}  // namespace

void Script::start(Engine& engine) {
    engine_ = &engine;
    group_ = engine.add_group("programs", RONDO_BULK);
}

unsigned Script::keep(Then then) {
    if (free_.empty()) {
        free_.push_back(static_cast<unsigned>(kept_.size()));
        kept_.emplace_back();
    }
    const unsigned slot = free_.back();
    free_.pop_back();
    kept_[slot] = std::move(then);
    return slot;
}

void Script::done(Engine& /*engine*/, unsigned client) {
    const Then then = std::move(kept_[client]);
    free_.push_back(client);
    then();
}

void Script::after(Nanos delay, Then then) {
    engine_->alarm(now() + delay, this, keep(std::move(then)));
}

void Script::issue(Ask ask, Then then) {
    ask.source = this;
    ask.group = group_;
    ask.client = keep([this, asked = now(), then = std::move(then)] {
        service_ = now() - std::max(asked, std::exchange(ended_, now()));
        then();
    });
    engine_->issue(ask);
}

Ask ask_of(const Caller& caller, std::uint32_t flags) {
    return {
        .flags = flags, .thread = caller.thread, .family = caller.family, .reservation = caller.reservation};
}

void File::transfer(Script& script, Ask ask, std::uint64_t from, std::uint64_t to,
                    const std::function<void(std::uint64_t, std::uint64_t)>& each) const {
    for (; from < to; from += ask.sectors) {
        ask.sector = first + from;
        ask.sectors = std::min(to - from, piece_sectors);
        if (extent != 0) {
            const std::uint64_t index = from / extent;
            ask.sector = first + (index / 256 * 256 + index * 101 % 256) * extent + from % extent;
            ask.sectors = std::min(ask.sectors, extent - from % extent);
        }
        script.issue(ask, [each, from, end = from + ask.sectors] { each(from, end); });
    }
}

void BufferedReader::fetch(std::uint64_t sectors, const Caller& caller) {
    const std::uint64_t from = std::exchange(asked_, asked_ + sectors);
    missing_.push_back(from);
    // The pieces of one window may end in any order.
    auto done = std::make_shared<std::vector<std::pair<std::uint64_t, std::uint64_t>>>();
    file_.transfer(script_, ask_of(caller, RONDO_AHEAD), from, asked_,
                   [this, done, next = std::make_shared<std::uint64_t>(from), to = asked_](
                       std::uint64_t start, std::uint64_t end) {
                       time_ += script_.service();
                       std::erase(missing_, *next);
                       done->emplace_back(start, end);
                       std::ranges::sort(*done);
                       for (const auto& piece : *done) {
                           *next = piece.first == *next ? piece.second : *next;
                       }
                       if (*next < to) {
                           missing_.push_back(*next);
                       }
                       finish_if_there();
                   });
}

void BufferedReader::read(std::uint64_t sectors, const Caller& caller, Then then) {
    position_ += sectors;
    if (std::exchange(sought_, false)) {
        fetch(sectors, caller);
    } else if (window_ == 0) {
        window_ = std::max(std::min((sectors <= most_ / 32 ? 4 : 2) * sectors, most_), sectors);
        mark_ = position_;
        fetch(window_, caller);
    }
    while (window_ != 0 && position_ > mark_) {
        window_ = std::min((window_ < most_ / 16 ? 4 : 2) * window_, most_);
        mark_ = asked_;
        fetch(window_, caller);
    }
    waiting_ = [this, sectors, then = std::move(then)] {
        script_.after(static_cast<Nanos>(sectors) * copy_time_per_sector, then);
    };
    finish_if_there();
}

void BufferedReader::seek(std::uint64_t sector) {
    // What is still under way no longer matters, since it lies elsewhere.
    position_ = asked_ = sector;
    window_ = 0;
    sought_ = true;
}

void BufferedReader::finish_if_there() {
    const auto holds_up = [this](std::uint64_t start) {
        return start < position_ && start + 2 * most_ > position_;
    };
    if (waiting_ && std::ranges::none_of(missing_, holds_up)) {
        std::exchange(waiting_, nullptr)();
    }
}

Writeback::Writeback(Script& script, Caller flusher) : script_(script), flusher_(flusher) {
    script_.after(writeback_period, [this] { tick(); });
}

/// The journal's commit comes as often, and flushes the drive's cache.
void Writeback::tick() {
    expired_ = script_.now() - dirty_age;
    if (std::exchange(wrote_, false)) {
        script_.issue({}, [] {});
    }
    flush();
    script_.after(writeback_period, [this] { tick(); });
}

void Writeback::write(const File& file, std::uint64_t from, std::uint64_t sectors, Then then,
                      std::function<void(std::uint64_t)> written) {
    const auto same = std::ranges::find_if(
        dirty_, [&](const Dirty& dirty) { return dirty.file.first == file.first && dirty.to == from; });
    if (same == dirty_.end()) {
        dirty_.push_back({file, from, from + sectors, script_.now(), std::move(written)});
    } else {
        same->to += sectors;
    }
    waiting_ += sectors;
    if (waiting_ + under_way_ > most_dirty) {
        throttled_.push_back(std::move(then));
    } else {
        script_.after(static_cast<Nanos>(sectors) * 4 * copy_time_per_sector, std::move(then));
    }
    flush();
}

void Writeback::flush() {
    while (!dirty_.empty() && under_way_ < background_dirty &&
           (waiting_ > background_dirty || !throttled_.empty() || dirty_.front().since <= expired_)) {
        Dirty dirty = std::move(dirty_.front());
        dirty_.pop_front();
        const std::uint64_t end = std::min(dirty.to, dirty.from + flush_chunk);
        waiting_ -= end - dirty.from;
        under_way_ += end - dirty.from;
        dirty.file.transfer(script_, ask_of(flusher_, RONDO_WRITE | RONDO_ASYNC), dirty.from, end,
                            [this, written = dirty.written](std::uint64_t from, std::uint64_t to) {
                                under_way_ -= to - from;
                                wrote_ = true;
                                written(to - from);
                                for (; !throttled_.empty() && waiting_ + under_way_ <= most_dirty;
                                     throttled_.pop_front()) {
                                    script_.after(0, std::move(throttled_.front()));
                                }
                                script_.after(0, [this] { flush(); });
                            });
        if (end < dirty.to) {
            dirty.from = end;
            dirty_.push_back(std::move(dirty));
        }
    }
}

}  // namespace rondo::sim
