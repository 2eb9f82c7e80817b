// SPDX-License-Identifier: GPL-2.0
// The core's layers use only those below them.
#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

namespace rondo {
namespace {

TEST(Layers, NoneIncludesOneAboveIt) {
    const std::vector<std::string> layers{"base", "who", "owed", "drive", "order"};
    const std::string upwards = "#include \"../";
    unsigned seen = 0;
    for (auto layer = layers.begin(); layer != layers.end(); ++layer) {
        for (const auto& file : std::filesystem::directory_iterator(RONDO_ROOT "/kernel/core/" + *layer)) {
            std::ifstream source(file.path());
            for (std::string line; std::getline(source, line);) {
                if (line.starts_with(upwards)) {
                    const std::string used =
                        line.substr(upwards.size(), line.find('/', upwards.size()) - upwards.size());
                    EXPECT_NE(std::find(layers.begin(), layer, used), layer) << file.path() << ": " << line;
                    ++seen;
                }
            }
        }
    }
    EXPECT_GT(seen, layers.size());
}

}  // namespace
}  // namespace rondo
