// SPDX-License-Identifier: GPL-2.0
// A temporary directory for a test's files, and a matcher for refusals.
#pragma once

#include <gmock/gmock.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <string>

#include "common/error.hpp"

namespace rondo::test {

class Scratch {
public:
    Scratch() {
        std::string name = std::filesystem::temp_directory_path() / "rondo-test-XXXXXX";
        if (::mkdtemp(name.data()) == nullptr) {
            throw Failure("cannot make a temporary directory");
        }
        path_ = std::filesystem::canonical(name);
    }
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;
    ~Scratch() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }

    const std::filesystem::path& path() const { return path_; }

    /// Makes the file and the directories above it.
    std::filesystem::path write(const std::filesystem::path& name, std::string_view content) const {
        std::filesystem::create_directories((path_ / name).parent_path());
        std::ofstream(path_ / name, std::ios::binary) << content;
        return path_ / name;
    }

    std::string read(const std::filesystem::path& name) const {
        std::ifstream input(path_ / name, std::ios::binary);
        return {std::istreambuf_iterator<char>(input), {}};
    }

private:
    std::filesystem::path path_;
};

/// The message of the `Error` that `work` throws, or "accepted".
template <class Error = BadInput, class Work>
std::string refusal(Work work) {
    try {
        work();
    } catch (const Error& error) {
        return error.what();
    }
    return "accepted";
}

}  // namespace rondo::test
