// SPDX-License-Identifier: GPL-2.0
// The one request that Rondo makes of Docker's API. The engine answers it from memory.
#include <sys/socket.h>
#include <sys/un.h>

#include <array>
#include <chrono>
#include <nlohmann/json.hpp>

#include "common/descriptor.hpp"
#include "system/containers.hpp"

namespace rondo {
namespace {

/// HTTP/1.0 has no chunks, and its answer ends with the connection.
std::string body_from_docker(const std::filesystem::path& socket) {
    constexpr std::string_view request = "GET /containers/json?all=1 HTTP/1.0\r\nHost: docker\r\n\r\n";
    constexpr std::size_t longest_answer = 16 << 20;
    constexpr timeval patience{2, 0};
    sockaddr_un address{.sun_family = AF_UNIX, .sun_path = {}};
    const Descriptor engine(::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0));
    if (socket.string().copy(address.sun_path, sizeof address.sun_path) == sizeof address.sun_path ||
        ::setsockopt(engine.get(), SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience) != 0 ||
        ::setsockopt(engine.get(), SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience) != 0 ||
        ::connect(engine.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0 ||
        ::send(engine.get(), request.data(), request.size(), MSG_NOSIGNAL) < 0) {
        return "";
    }
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(patience.tv_sec);
    std::string answer;
    std::array<char, 4096> block{};
    for (ssize_t length = 0; answer.size() < longest_answer && std::chrono::steady_clock::now() < deadline &&
                             (length = ::read(engine.get(), block.data(), block.size())) > 0;) {
        answer.append(block.data(), static_cast<std::size_t>(length));
    }
    const auto body = answer.find("\r\n\r\n");
    return body == std::string::npos ? "" : answer.substr(body);
}

}  // namespace

std::map<std::string, std::string> ask_docker_for_names(const std::filesystem::path& socket) {
    std::map<std::string, std::string> names;
    try {
        for (const nlohmann::json& container : nlohmann::json::parse(body_from_docker(socket))) {
            // A link gives a container further names, of the form /other/alias.
            for (const std::string name : container.at("Names")) {
                if (name.rfind('/') == 0) {
                    names[container.at("Id")] = name.substr(1);
                }
            }
        }
    } catch (const nlohmann::json::exception&) {
        return names;
    }
    return names;
}

}  // namespace rondo
