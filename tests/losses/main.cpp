// SPDX-License-Identifier: GPL-2.0
// The search for losses, in the simulator. The status is 1 if it finds one.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "common/number.hpp"
#include "common/quantity.hpp"
#include "losses/losses.hpp"

namespace {

using namespace rondo;

constexpr const char* usage =
    "usage: rondo-losses search FIRST-SEED COUNT   judge random mixes, and list their losses\n"
    "       rondo-losses draw SEED                 print a mix's file\n"
    "       rondo-losses judge FILE...             judge the mix that the files make together\n"
    "       rondo-losses trace FILE...             print each of its requests as it ends\n";

int search(std::uint64_t first, std::uint64_t count) {
    std::uint64_t lost = 0;
    for (std::uint64_t seed = first; seed < first + count; ++seed) {
        const losses::Judgement judgement = losses::judge(losses::draw_mix(seed));
        if (!judgement.losses.empty()) {
            ++lost;
            fmt::print("mix {} (streams need {:.0f}%): {}\n", seed, 100 * judgement.streams_need,
                       fmt::join(judgement.losses, "; "));
        }
    }
    fmt::print("losses: {} passed, {} failed\n", count - lost, lost);
    return lost == 0 ? 0 : 1;
}

int judge(const sim::Home& home) {
    const losses::Judgement judgement = losses::judge(home);
    Duration frozen, first_picture;
    for (const auto& viewer : judgement.result.viewers) {
        frozen += viewer.frozen;
        first_picture = std::max(first_picture, viewer.first_picture);
    }
    fmt::print("streams need {:.0f}%, frozen {:.1f} s, first picture {:.2f} s, small-read p99 {:.0f} ms",
               100 * judgement.streams_need, frozen.seconds(), first_picture.seconds(),
               1e3 * judgement.result.small_p99.seconds());
    for (std::size_t i = 0; i < judgement.fairness.size(); ++i) {
        ByteRate rate;
        for (const auto& client : judgement.result.neighbours[i]) {
            rate += client.rate;
        }
        fmt::print(", {} {:.2f} MB/s (fairness {:.2f})", home.household.neighbours[i].name(),
                   rate.bytes_per_second() / 1e6, judgement.fairness[i]);
    }
    fmt::print("{}{}\n", judgement.losses.empty() ? "" : "\n  ", fmt::join(judgement.losses, "\n  "));
    return judgement.losses.empty() ? 0 : 1;
}

int trace(const sim::Home& home) {
    sim::simulate(home, [](const sim::Request& rq, const sim::Finish& finish) {
        const auto time = [](sim::Nanos nanos) { return static_cast<double>(nanos) / 1e9; };
        fmt::print(
            "{:.4f} asked={:.4f} sent={:.4f} needed={:.2f} thread={} sector={} sectors={} flags={} line={} "
            "reason={}\n",
            time(finish.time), time(rq.asked_ns), time(rq.dispatched_ns), time(rq.by_need.key), rq.owner,
            rq.sector, rq.sectors, rq.flags, int{rq.line}, int{rq.reason});
    });
    return 0;
}

}  // namespace

int main(int argc, char** argv) {
    const std::vector<std::string> words(argv + 1, argv + argc);
    try {
        if (words.size() == 3 && words[0] == "search") {
            return search(parse_count(words[1]), parse_count(words[2]));
        }
        if (words.size() == 2 && words[0] == "draw") {
            fmt::print("{}", losses::mix_text(losses::draw_mix(parse_count(words[1]))));
            return 0;
        }
        if (words.size() >= 2 && (words[0] == "judge" || words[0] == "trace")) {
            sim::Home home;
            home.disk = default_profile();
            for (std::size_t i = 1; i < words.size(); ++i) {
                losses::read_mix(home, words[i]);
            }
            return words[0] == "judge" ? judge(home) : trace(home);
        }
        fmt::print(stderr, "{}", usage);
    } catch (const std::exception& error) {
        fmt::print(stderr, "rondo-losses: {}\n", error.what());
    }
    return 2;
}
