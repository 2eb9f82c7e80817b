// SPDX-License-Identifier: GPL-2.0
// From packets to bytes per round, and how ffprobe is run.
#include "predict/plan/media.hpp"

#include "planning/support.hpp"

namespace rondo::test {
namespace {

using planning::StreamKind;
using testing::ElementsAre;

TEST(StreamKind, ResamplesItsTraceAndKnowsItsLead) {
    const StreamKind kind{
        "", 1, bytes_per_second(100), {bytes(400), bytes(0), bytes(100), bytes(300)}, seconds(2)};
    EXPECT_THAT(planning::sizes_per_round(kind, seconds(4)), ElementsAre(bytes(400), bytes(400)));
    EXPECT_THAT(planning::sizes_per_round(kind, seconds(3)), ElementsAre(bytes(400), bytes(100), bytes(500)));
    EXPECT_EQ(planning::longest_lead(kind), seconds(3));
}

TEST(StreamKind, AMixKeepsItsProportions) {
    EXPECT_THAT(planning::apportion({{"", 1, {}}, {"", 3, {}}}, 20), ElementsAre(5, 15));
}

TEST(PacketTrace, BridgesSplicesAndMissingStamps) {
    planning::PacketTrace trace;
    for (int i = 0; i < 80; ++i) {
        trace.add(fmt::format("pts_time=N/A|dts_time={}|size=1000|", (i < 40 ? 9000 : -5) + i * 0.05));
    }
    trace.add("pts_time=N/A|dts_time=N/A|size=20000");
    trace.add("side_data|size=");
    const StreamKind kind = trace.finish("a", bytes(110'000));
    EXPECT_NEAR(kind.rate.bytes_per_second(), 110'000 / 4.0, 500);
    EXPECT_THAT(refusal([] { planning::PacketTrace().finish("a", bytes(1)); }),
                HasSubstr("less than a second"));
}

TEST(Media, ReadsARealFileWithAnyNameAndMode) {
    const Scratch scratch;
    const auto file = scratch.path() / "-i http:$(x) 'a'.wav";
    const auto plain = scratch.path() / "a.wav";
    ASSERT_EQ(
        std::system(fmt::format("ffmpeg -v error -f lavfi -i sine=d=5:r=8000 {}", plain.string()).c_str()),
        0);
    std::filesystem::rename(plain, file);
    for (const int mode : {0644, 0600}) {
        std::filesystem::permissions(file, std::filesystem::perms(mode));
        EXPECT_NEAR(planning::probe_media(file).rate.bytes_per_second(), 16000, 500) << mode;
    }
    EXPECT_THAT(refusal([&] { planning::probe_media(scratch.write("b.mkv", "no film")); }),
                HasSubstr("ffprobe cannot read"));
}

TEST(Media, FfprobeIsNeverRoot) {
    const Scratch scratch;
    std::filesystem::permissions(scratch.path(), std::filesystem::perms(0755));
    const auto program = scratch.write("ffprobe", "#!/bin/sh\necho \"as $(id -u):$(id -g).\" >&2\nexit 1\n");
    std::filesystem::permissions(program, std::filesystem::perms(0755));
    const char* const before = std::getenv("PATH");
    const std::string path = before == nullptr ? "/usr/bin:/bin" : before;
    ::setenv("PATH", (scratch.path().string() + ":" + path).c_str(), 1);
    const std::string said = refusal([&] { planning::probe_media(program); });
    ::setenv("PATH", path.c_str(), 1);
    EXPECT_THAT(said, testing::ContainsRegex("as [1-9][0-9]*:[1-9][0-9]*\\."));
}

}  // namespace
}  // namespace rondo::test
