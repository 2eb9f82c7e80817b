// SPDX-License-Identifier: GPL-2.0
// Who is named for what writeback writes.
#include "observe/watch/sources.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "support/fake_kernel.hpp"

namespace rondo::watch {
namespace {

class Writers : public testing::Test {
protected:
    void process(unsigned id, unsigned parent, const std::string& program, std::uint64_t mib) const {
        const std::string directory = fmt::format("proc/{}/", id);
        kernel.create(directory + "comm", program + "\n");
        kernel.create(directory + "status", fmt::format("PPid:\t{}\n", parent));
        kernel.create(directory + "cgroup", "0::/\n");
        kernel.create(directory + "io", fmt::format("write_bytes: {}\n", mib << 20));
    }

    void end(unsigned id) const { std::filesystem::remove_all(kernel.path() / "proc" / std::to_string(id)); }

    static std::string blamed(SourceNames& names) {
        watch_source writeback{};
        writeback.kernel_write = 1;
        std::string_view("kworker/u4:1").copy(writeback.program, sizeof writeback.program);
        names.of(writeback);
        names.follow_writers();
        return names.of(writeback);
    }

    test::FakeKernel kernel;
};

TEST_F(Writers, AShellIsNotBlamedForWhatItsChildrenWrote) {
    process(10, 1, "bash", 5000);
    SourceNames names(kernel);
    EXPECT_EQ(blamed(names), "writeback");
    process(11, 10, "sh", 0);
    process(12, 11, "unrar", 900);
    EXPECT_EQ(blamed(names), "unrar");
    end(12);
    end(11);
    process(10, 1, "bash", 6000);
    EXPECT_EQ(blamed(names), "unrar");
}

TEST_F(Writers, ChildrenThatWereNeverSeenCountForTheirParent) {
    process(10, 1, "downloader", 0);
    process(20, 1, "logger", 0);
    SourceNames names(kernel);
    process(10, 1, "downloader", 900);
    process(20, 1, "logger", 10);
    EXPECT_EQ(blamed(names), "downloader");
}

}  // namespace
}  // namespace rondo::watch
