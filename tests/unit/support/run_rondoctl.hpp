// SPDX-License-Identifier: GPL-2.0
// Runs a rondoctl command line in-process. Link rondo_verbs.
#pragma once

#include <nlohmann/json.hpp>
#include <sstream>

#include "rondoctl/rondoctl.hpp"

namespace rondo::test {

struct Outcome {
    int status = 0;
    std::string out;
    std::string err;

    Json json() const { return Json::parse(out); }
};

/// The default root does not exist, so that no test reaches the real /sys by oversight.
inline Outcome rondoctl(const std::vector<std::string>& arguments,
                        const std::filesystem::path& root = "/nonexistent") {
    std::ostringstream out;
    std::ostringstream err;
    const int status = run_rondoctl(arguments, {.out = out, .err = err, .root = root});
    return {status, out.str(), err.str()};
}

}  // namespace rondo::test
