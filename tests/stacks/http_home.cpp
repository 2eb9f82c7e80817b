// SPDX-License-Identifier: GPL-2.0
// The viewers and small reads of `rondo-load home`, as clients of a web server on the loopback address that
// serves its directory. It prints the same figures.
#include <fmt/format.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include <nlohmann/json.hpp>
#include <random>

#include "common/quantity.hpp"
#include "common/toml.hpp"
#include "compare/load/actor.hpp"
#include "formats/household/household.hpp"

namespace rondo::load {
namespace {

/// The body of one answer, from an offset on.
class Download {
public:
    Download(std::uint16_t port, const std::string& path, const std::string& range)
        : socket_(::socket(AF_INET, SOCK_STREAM, 0)) {
        const sockaddr_in server{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}};
        require(::connect(socket_.get(), reinterpret_cast<const sockaddr*>(&server), sizeof server) == 0,
                "connect");
        const std::string request =
            fmt::format("GET /{}/data HTTP/1.0\r\nRange: bytes={}\r\n\r\n", path, range);
        require(::write(socket_.get(), request.data(), request.size()) == std::ssize(request),
                "ask for " + path);
        std::string header;
        for (char next = 0; !header.ends_with("\r\n\r\n"); header += next) {
            require(::read(socket_.get(), &next, 1) == 1, "read the answer for " + path);
        }
        require(header.starts_with("HTTP/1.1 206"), "get " + path + ": " + header);
    }

    /// The kernel drops the data, since copying it would take most of the VM's time.
    void take(Bytes size) const {
        const auto length = static_cast<ssize_t>(size.whole_bytes());
        require(::recv(socket_.get(), nullptr, size.whole_bytes(), MSG_TRUNC | MSG_WAITALL) == length,
                "read on");
    }

private:
    Descriptor socket_;
};

class HttpHome {
public:
    HttpHome(std::uint16_t port, Household household, std::uint64_t seed)
        : port_(port), household_(std::move(household)), random_(seed) {}

    nlohmann::ordered_json run() {
        unsigned count = 0;
        for (const ViewerGroup& group : household_.viewers) {
            for (unsigned i = 0; i < group.count; ++i) {
                const Duration begin = household_.starts * std::uniform_real_distribution()(random_);
                threads_.emplace_back(&HttpHome::view, this, group, count++, begin);
            }
        }
        browse();
        threads_.clear();
        return {{"viewers",
                 {{"count", count},
                  {"frozen_s", frozen_.seconds()},
                  {"first_picture_s", first_picture_.seconds()}}},
                {"discrete", small_.summary_with_tail(household_.duration)}};
    }

private:
    void view(const ViewerGroup& group, unsigned index, Duration begin) {
        std::this_thread::sleep_until(start_ + begin);
        Playback playback(group, begin);
        const Download film(port_, fmt::format("film{}", index), "0-");
        for (Duration next = begin; next < household_.duration;) {
            std::this_thread::sleep_until(start_ + next);
            film.take(Household::viewer_read);
            next = playback.received(Household::viewer_read, std::min(since(start_), household_.duration));
        }
        const std::lock_guard guard(mutex_);
        frozen_ += playback.frozen();
        first_picture_ = std::max(first_picture_, playback.first_picture());
    }

    void browse() {
        const std::uint64_t size = Household::small_read.whole_bytes();
        std::exponential_distribution gap(household_.small_reads.per_second());
        for (Duration meant = seconds(gap(random_)); meant < household_.duration;
             meant += seconds(gap(random_))) {
            std::this_thread::sleep_until(start_ + meant);
            threads_.emplace_back(
                [=, this, offset = random_() % (Household::library.whole_bytes() / size) * size] {
                    Download(port_, "library0", fmt::format("{}-{}", offset, offset + size - 1))
                        .take(Household::small_read);
                    small_.add({since(start_ + meant), Household::small_read.bytes()});
                });
        }
    }

    std::uint16_t port_;
    Household household_;
    std::mt19937_64 random_;
    Time start_ = Clock::now() + milliseconds(200);
    Tally small_;
    std::mutex mutex_;
    Duration frozen_, first_picture_;
    std::vector<std::jthread> threads_;
};

}  // namespace
}  // namespace rondo::load

int main(int count, char** words) try {
    using namespace rondo;
    load::require(count == 4, "run without PORT HOUSEHOLD SEED");
    Household household;
    read_household(household, read_toml(words[2]));
    const auto port = static_cast<std::uint16_t>(parse_count(words[1], 1, UINT16_MAX));
    fmt::print("{}\n", load::HttpHome(port, household, parse_count(words[3])).run().dump());
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "rondo-http-home: %s\n", error.what());
    return 1;
}
