// SPDX-License-Identifier: GPL-2.0
// Players with real buffers read from a pretended disk. The verdict must agree with whether they froze.
#include "observe/watch/findings.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <random>

namespace rondo::watch {
namespace {

using testing::HasSubstr;

struct Player {
    double rate = 25e6 / 8;
    double buffer_s = 8;
    double burst_s = 2;
    double begin_s = 0;
    std::string file = "film.mkv";  ///< Empty for direct I/O.
    std::string program = "ffmpeg";
};

struct Finding : testing::Test {
    /// Bytes a second for one reader, by the time.
    using Supply = std::function<double(double)>;

    static Supply between(double from_s, double to_s, double rate) {
        return [=](double at_s) { return at_s >= from_s && at_s < to_s ? rate : 100e6; };
    }

    watch_completion& request(const std::string& program, double from_s, double to_s, double service_s) {
        constexpr double boot_s = 1000;
        watch_completion& done = requests.emplace_back();
        program.copy(done.source.program, sizeof done.source.program - 1);
        done.stream.io_class = WATCH_BULK;
        done.submitted_ns = std::llround((boot_s + from_s) * 1e9);
        done.done_ns = std::llround((boot_s + to_s) * 1e9);
        done.service_ns = std::llround(service_s * 1e9);
        done.read = 1;
        return done;
    }

    /// Returns the seconds for which it was frozen.
    double play(const Player& player, const Supply& supply) {
        double held_s = 0;
        double frozen_s = 0;
        bool playing = false;
        ++files;
        std::uint64_t offset = 0;
        for (double at_s = player.begin_s; at_s < length_s; offset += piece) {
            while (held_s >= player.buffer_s) {
                at_s += player.burst_s;
                held_s -= player.burst_s;
            }
            const double took_s = piece / supply(at_s);
            watch_completion& done = request(player.program, at_s, at_s + took_s, 0.002);
            done.bytes = piece;
            // A file lies in fragments, but a direct reader's does not.
            done.sector = ((files << 36) + offset + (player.file.empty() ? 0 : offset >> 20 << 30)) / 512;
            done.file = {player.file.empty() ? 0 : files << 32, offset, {}};
            player.file.copy(done.file.name, sizeof done.file.name - 1);
            at_s += took_s;
            frozen_s += playing ? std::max(took_s - held_s, 0.0) : 0;
            held_s = std::max(held_s - (playing ? took_s : 0), 0.0) + piece / player.rate;
            playing = playing || held_s >= 1;
        }
        return frozen_s;
    }

    void scan(const std::string& program, double from_s, double to_s, bool buffered = false) {
        for (int step = 0; from_s + step * 0.005 < to_s; ++step) {
            watch_completion& done =
                request(program, from_s + step * 0.005 - 0.04, from_s + step * 0.005, 0.004);
            const std::uint64_t file = 1000 + random() % 8;
            done.bytes = 64 << 10;
            done.file = {buffered ? file << 32 : 0, random() % 1024 * done.bytes, {}};
            done.sector = ((file << 26) + done.file.offset) / 512;
        }
    }

    Judgement verdict(double watched_from_s = -1) {
        StreamFinder finder([](const watch_source& source) { return std::string(source.program); });
        std::ranges::stable_sort(requests, {}, &watch_completion::done_ns);
        for (const watch_completion& done : std::exchange(requests, {})) {
            if (static_cast<double>(done.submitted_ns) / 1e9 >= 1000 + watched_from_s) {
                finder.add(done);
            }
            if (finder.is_due()) {
                finder.judge();
            }
        }
        findings = finder.judge();
        return judge_findings(findings);
    }

    std::vector<watch_completion> requests;
    std::uint64_t files = 0;
    std::uint32_t piece = 256 << 10;
    double length_s = 30;
    std::mt19937_64 random{1};
    Findings findings;
};

TEST_F(Finding, FedPlayersClearTheDiskHoweverBusyItIs) {
    for (const char* file : {"film.mkv", ""}) {
        EXPECT_EQ(play({.file = file}, between(0, 30, 12e6)), 0);
        scan("scanner", 0, 30);
        EXPECT_THAT(verdict().text, HasSubstr("It was not the disk: the one stream"));
        EXPECT_NEAR(findings.streams.begin()->second.playback.rate.bytes_per_second(), 25e6 / 8, 25e6 / 80);
    }
}

TEST_F(Finding, ASlowPlayerIsFoundInTheFewRequestsOfALargeReadAhead) {
    piece = 4 << 20;
    length_s = 20;
    EXPECT_EQ(play({.rate = 1e6, .buffer_s = 8, .burst_s = 8}, between(0, 20, 100e6)), 0);
    ASSERT_LT(requests.size(), 8U);
    EXPECT_THAT(verdict().text, HasSubstr("It was not the disk: the one stream"));
}

TEST_F(Finding, AStarvedPlayerAndWhoHadTheDiskMeanwhileAreNamed) {
    EXPECT_GT(play({}, between(10, 30, 0.5e6)), 5);
    scan("earlier", 0, 9);
    scan("scanner", 10, 30);
    EXPECT_THAT(verdict().text,
                testing::ContainsRegex("^It was the disk: .*ffmpeg, reading \"film.mkv\", wanted 2[2-8] "
                                       "Mbit/s and fell 1[5-7].* s behind.*scanner took (9.|100)%"));
}

TEST_F(Finding, APlayerThatNeverGotAheadIsFoundToo) {
    EXPECT_GT(play({}, between(0, 30, 1e6)), 10);
    EXPECT_THAT(verdict().text,
                testing::ContainsRegex("^It was the disk: .*no pause, and got only 8.0 Mbit/s.*themselves"));
}

TEST_F(Finding, AGapThatTheBufferCoversIsNoFault) {
    EXPECT_EQ(play({}, between(10, 14, 0.5e6)), 0);
    EXPECT_EQ(verdict().answer, Answer::no);
    play({}, between(10, 14, 0.5e6));
    EXPECT_EQ(verdict(3).answer, Answer::maybe) << "the buffer was not seen to fill";
}

TEST_F(Finding, RandomReadersAndFastCopiesAreNoStreams) {
    scan("direct", 0, 30);
    scan("buffered", 0, 30, true);
    play({.buffer_s = 1e9, .program = "cp"}, between(0, 0, 0));
    EXPECT_EQ(verdict().answer, Answer::unknown);
}

// Flows only move forwards, so those of a random reader gather at the end of its file.
TEST_F(Finding, AScanOfSmallFilesIsNoStreamHoweverLongItIsWatched) {
    for (int end_s = 40; end_s < 240; end_s += 5) {
        scan("direct", 0, end_s);
        verdict();
        EXPECT_TRUE(findings.streams.empty()) << end_s;
    }
}

TEST_F(Finding, ASlowCopyBesideFedPlayersIsAtMostADoubt) {
    for (const auto& [file, answer] :
         {std::pair{"backup.tar", Answer::no}, std::pair{"other.MKV", Answer::maybe}}) {
        play({}, between(0, 30, 12e6));
        play({.buffer_s = 1e9, .file = file, .program = "rsync"}, between(0, 30, 3e6));
        EXPECT_EQ(verdict().answer, answer) << file;
    }
}

TEST_F(Finding, WakingFromStandbyIsNoFault) {
    play({.buffer_s = 2}, [this](double at_s) { return at_s == 0 ? piece / 9.0 : 100e6; });
    requests.front().service_ns = 9'000'000'000;
    EXPECT_THAT(verdict().text, testing::ContainsRegex("^It was not the disk.*woken from standby"));
}

TEST_F(Finding, NoRandomPlayerThatFrozeIsClearedAndFewThatDidNotAreBlamed) {
    const auto draw = [&](double least, double most) {
        return least * std::pow(most / least, std::generate_canonical<double, 32>(random));
    };
    length_s = 100;
    int frozen = 0;
    int smooth = 0;
    int blamed_in_vain = 0;
    for (int trial = 0; trial < 200; ++trial) {
        const double buffer_s = draw(1.5, 40);
        const Player player{
            .rate = draw(0.5e6, 10e6), .buffer_s = buffer_s, .burst_s = std::min(draw(0.1, 5), buffer_s / 3)};
        const double from_s = draw(12, 70);
        const double frozen_s =
            play(player, between(from_s, from_s + draw(1, 60), player.rate * draw(0.1, 2)));
        const Answer answer = verdict().answer;
        if (frozen_s > 1) {
            ++frozen;
            EXPECT_GE(answer, Answer::maybe) << trial;
        } else if (frozen_s == 0) {
            ++smooth;
            blamed_in_vain += answer == Answer::yes ? 1 : 0;
        }
    }
    EXPECT_GT(frozen, 20);
    EXPECT_GT(smooth, 20);
    EXPECT_LE(blamed_in_vain, smooth / 50);
}

}  // namespace
}  // namespace rondo::watch
