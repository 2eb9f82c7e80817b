// SPDX-License-Identifier: GPL-2.0
// Reading and replaying fio's and blkparse's traces.
#include "predict/sim/trace.hpp"

#include <linux/blktrace_api.h>

#include "sim/plain_disk.hpp"
#include "support/scratch.hpp"

namespace rondo::sim {
namespace {

using testing::ElementsAre;
using testing::FieldsAre;

struct Trace : testing::Test {
    std::vector<TraceEntry> entries(const std::string& text) const {
        return entries_in(scratch.write("trace", text));
    }

    static std::vector<TraceEntry> entries_in(const std::filesystem::path& file) {
        TraceReader reader(file);
        std::vector<TraceEntry> all;
        while (const auto entry = reader.next()) {
            all.push_back(*entry);
        }
        return all;
    }

    Result replay(const std::string& text) const {
        Scenario scenario = plain_queue(Transfer::zoned, {});
        scenario.replay = scratch.write("trace", text);
        return simulate(scenario, {{"policy", "fcfs"}});
    }

    test::Scratch scratch;
};

TEST_F(Trace, ReadsAnIologOfVersion3) {
    EXPECT_THAT(entries("fio version 3 iolog\r\n16 /a b add\r\n130 /a b read 1024 4096\r\n"
                        "287 /c write 0 100\r\n300 /c trim 0 4096\r\n"
                        "310 /c sync_file_range 0 0\r\n400 /a b sync 1024 0\r\n500 /c close\r\n"),
                ElementsAre(FieldsAre(130'000, 0, 0, 2, 8, 0), FieldsAre(287'000, 1, 1, 0, 1, RONDO_WRITE),
                            FieldsAre(400'000, 0, 0, 0, 0, 0)));
}

TEST_F(Trace, ReadsBlkparsesQueueEvents) {
    EXPECT_THAT(entries("Input file sda.blktrace.0 added\n"
                        "  8,0    3        1     5.000000000   697  Q  RA 2048 + 256 [mpv]\n"
                        "  8,0    3        2     5.000001000   697  D  RA 2048 + 256 [mpv]\n"
                        "  8,0    1        0     5.000002000     0  m   N bfq insert\n"
                        "  8,0    1        3     5.500000000    12  Q   W 8 + 8 [kworker/u4:0]\n"
                        "  8,0    1        4     5.600000000    13  Q FWS [jbd2/sda-8]\n"
                        "  8,0    1        5     5.700000000    13  Q  DS 64 + 1024 [fstrim]\n"
                        "  8,0    1        6     5.800000000    13  Q WSM 16 + 8 [jbd2/sda-8]\n"
                        "CPU1 (8,0):\n Reads Queued:           1,      128KiB\n"),
                ElementsAre(FieldsAre(0, 0, 697, 2048, 256, RONDO_AHEAD),
                            FieldsAre(500'000'000, 0, 12, 8, 8, RONDO_WRITE | RONDO_ASYNC),
                            FieldsAre(600'000'000, 0, 13, 0, 0, 0),
                            FieldsAre(800'000'000, 0, 13, 16, 8, RONDO_WRITE | RONDO_META)));
}

TEST_F(Trace, TakesTheDriversEventsOnlyIfNoneWasQueued) {
    const std::string issued =
        "8,0 0 1 0.1 7 D R 64 + 8 [a]\n8,0 0 2 0.2 7 C R 64 + 8 [0]\n8,0 0 3 0.3 7 D R 900 + 8 [a]\n";
    EXPECT_EQ(replay(issued).classes[RONDO_DISCRETE].requests, 2);
    EXPECT_EQ(replay(issued + "8,0 0 4 0.4 7 Q R 8 + 8 [a]\n").classes[RONDO_DISCRETE].requests, 1);
}

std::string binary_event(std::uint64_t time, std::uint32_t action, std::uint64_t sector,
                         const std::string& payload = "") {
    blk_io_trace record{};
    record.magic = BLK_IO_TRACE_MAGIC | 7;
    record.time = time;
    record.sector = sector;
    record.bytes = 4096;
    record.action = action;
    record.pid = 9;
    record.pdu_len = static_cast<std::uint16_t>(payload.size());
    return std::string(reinterpret_cast<const char*>(&record), sizeof record) + payload;
}

TEST_F(Trace, MergesTheBinaryFilesOfAllCpus) {
    constexpr std::uint32_t read = BLK_TA_QUEUE | BLK_TC_ACT(BLK_TC_READ);
    const auto first = scratch.write("sda.blktrace.0", "");
    scratch.write("sda.blktrace.1", binary_event(1, BLK_TN_MESSAGE, 0, "note") + binary_event(10, read, 8) +
                                        binary_event(15, BLK_TA_ISSUE, 8) + binary_event(30, read, 24));
    scratch.write("sda.blktrace.2",
                  binary_event(20, BLK_TA_QUEUE | BLK_TC_ACT(BLK_TC_WRITE | BLK_TC_SYNC), 16));
    scratch.write("sdb.blktrace.0", binary_event(5, read, 99));
    EXPECT_THAT(entries_in(first),
                ElementsAre(FieldsAre(0, 0, 9, 8, 8, 0), FieldsAre(10, 0, 9, 16, 8, RONDO_WRITE),
                            FieldsAre(20, 0, 9, 24, 8, 0)));
    EXPECT_THAT(test::refusal([&] { entries(binary_event(1, read, 8) + "cut"); }),
                testing::HasSubstr("cut short"));
}

TEST_F(Trace, ATimedTraceQueuesUpAndAnUntimedOneDoesNot) {
    const Result timed = replay("fio version 3 iolog\n0 f read 0 1024000\n0 f read 9000000 1024000\n");
    EXPECT_NEAR(timed.classes[RONDO_DISCRETE].mean_s.value, 0.015, 1e-6);
    const Result untimed = replay(
        "fio version 2 iolog\nf read 0 1024000\nf read 9000000 1024000\nf wait 3000000 0\nf read 0 "
        "1024000\n");
    EXPECT_NEAR(untimed.classes[RONDO_DISCRETE].max_s, 0.010, 1e-6);
    EXPECT_NEAR(untimed.measured.seconds(), 3.010, 1e-6);
    EXPECT_EQ(untimed.classes[RONDO_DISCRETE].requests, 3);
}

TEST_F(Trace, BadTracesAreRefusedWithLineAndCause) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"f read 0 4096\n", "has no requests"},
        {"30,512,4096\n", "neither a fio iolog nor blkparse's text"},
        {"30,4096\n", "neither"},
        {"8,0 0 2 0.2 7 C R 64 + 8 [0]\n", "Q or D events"},
        {"8,0 1 1 0.1 9 Q R 0 + 8 [a]\n8,x\n", "trace:2: this event is damaged"},
        {"fio version 4 iolog\n", "trace:1: \"4\" is out of range"},
        {"fio version 2 iolog\nf read 0\n", "trace:2: this is not an iolog entry"},
        {"fio version 2 iolog\nf reed 0 512\n", "did you mean \"read\""},
        {"fio version 2 iolog\nf read -1 512\n", "negative"},
        {"fio version 2 iolog\nf read 9000000000000000 512\n", "beyond the disk"},
        {"fio version 3 iolog\nfio version 3 iolog\n", "a second trace"},
        {"8,0 1 1 0.1 9 Q R 0 + 8 [a]\n8,16 1 2 0.2 9 Q R 0 + 8 [a]\n", "trace:2: a second device"},
        {"8,0 1 1 0.1 9 Q R 0 +\n", "cut short"},
        {"8, 0 1 1 0.1 9 Q R 0 + 8 [a]\n", "out of place"},
    };
    for (const auto& bad : cases) {
        EXPECT_THAT(test::refusal([&] { replay(bad.first); }), testing::HasSubstr(bad.second));
    }
}

}  // namespace
}  // namespace rondo::sim
