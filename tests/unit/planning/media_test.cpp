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
    EXPECT_THAT(refusal([&] { planning::probe_media(scratch.write("b.mkv", "\x01 no film")); }),
                HasSubstr("ffprobe cannot read"));
}

/// Four seconds of a small picture, in the container that `name` ends in.
std::filesystem::path encoded(const Scratch& scratch, const std::string& name, const std::string& flags) {
    auto file = scratch.path() / name;
    EXPECT_EQ(std::system(fmt::format("ffmpeg -v error -f lavfi -i testsrc=d=4:s=64x48:r=25 {} {}", flags,
                                      file.string())
                              .c_str()),
              0);
    return file;
}

TEST(Media, PaddingIsReadByAPlayerAndAnAttachmentIsNot) {
    const Scratch scratch;
    EXPECT_NEAR(planning::probe_media(encoded(scratch, "tuner.ts", "-muxrate 4M")).rate.bytes_per_second(),
                500e3, 15e3);
    const auto font = scratch.write("font", std::string(4'000'000, 'x'));
    const auto plain = encoded(scratch, "plain.mkv", "-c:v mpeg4");
    const auto heavy = encoded(scratch, "heavy.mkv",
                               "-c:v mpeg4 -attach " + font.string() + " -metadata:s:t mimetype=font/ttf");
    EXPECT_LT(planning::probe_media(heavy).rate, planning::probe_media(plain).rate * 1.3);
}

TEST(Media, ARawStreamIsSaidToHaveNoTimestamps) {
    const Scratch scratch;
    EXPECT_THAT(refusal([&] { planning::probe_media(encoded(scratch, "camera.h264", "")); }),
                HasSubstr("has no timestamps"));
}

TEST(Media, FfprobesListsGiveTheRateOfTheirFilm) {
    const Scratch scratch;
    const auto film = encoded(scratch, "film.nut", "-c:v rawvideo -pix_fmt gray");
    const double rate = 64 * 48 * 25;
    const auto list = scratch.path() / "list";
    for (const char* flags : {"-show_entries packet=pts_time,size -of csv", "-show_packets -of csv",
                              "-show_packets -of json", "-show_packets"}) {
        ASSERT_EQ(std::system(
                      fmt::format("ffprobe -v error {} {} >{}", flags, film.string(), list.string()).c_str()),
                  0);
        EXPECT_NEAR(planning::probe_media(list).rate.bytes_per_second(), rate, 1) << flags;
    }
    EXPECT_THAT(refusal([&] { planning::probe_media(scratch.write("sizes.txt", "4000\n5000\n")); }),
                HasSubstr("is text and no media file"));
}

TEST(Media, FfprobeIsNeverRoot) {
    const Scratch scratch;
    std::filesystem::permissions(scratch.path(), std::filesystem::perms(0755));
    const auto program = scratch.write("ffprobe", "#!/bin/sh\necho \"as $(id -u):$(id -g).\" >&2\nexit 1\n");
    std::filesystem::permissions(program, std::filesystem::perms(0755));
    const char* const before = std::getenv("PATH");
    const std::string path = before == nullptr ? "/usr/bin:/bin" : before;
    ::setenv("PATH", (scratch.path().string() + ":" + path).c_str(), 1);
    const std::string said = refusal([&] { planning::probe_media(scratch.write("film", "\x01")); });
    ::setenv("PATH", path.c_str(), 1);
    EXPECT_THAT(said, testing::ContainsRegex("as [1-9][0-9]*:[1-9][0-9]*\\."));
}

}  // namespace
}  // namespace rondo::test
