// SPDX-License-Identifier: GPL-2.0
// Quantities as people type them.
#include "common/quantity.hpp"

#include <map>

#include "support/scratch.hpp"

namespace rondo::test {
namespace {

using testing::HasSubstr;
using Spellings = std::map<std::string, double>;

TEST(Quantity, Numbers) {
    for (const auto& [text, value] : Spellings{{"1.5", 1.5},
                                               {"1,5", 1.5},
                                               {".5", 0.5},
                                               {"0,125", 0.125},
                                               {"8.333", 8.333},
                                               {"+1E-4", 1e-4},
                                               {"1 000", 1e3},
                                               {"1\u202f000", 1e3},
                                               {"1_000", 1e3},
                                               {"1,000,000", 1e6},
                                               {"1.000.000", 1e6},
                                               {"1,234.5", 1234.5},
                                               {"1.234,5", 1234.5},
                                               {" 1234,567 ", 1234.567}}) {
        EXPECT_DOUBLE_EQ(parse_number(text), value) << text;
    }
    for (const char* text :
         {"", "nan", "inf", "-1", "\u22121", "1e999", "1.2.3", "1 2", "12,34,56", "0x10", "1e"}) {
        EXPECT_THROW(parse_number(text), BadInput) << text;
    }
    EXPECT_THAT(refusal([] { parse_duration("8,333ms"); }), HasSubstr("write 8.333 or 8333"));
}

TEST(Quantity, Durations) {
    for (const auto& [text, value] : Spellings{{"8.33ms", 0.00833},
                                               {"1 S", 1},
                                               {"250\u00a0\u00b5s", 250e-6},
                                               {"0", 0},
                                               {"2 minutes", 120},
                                               {"1h 30m", 5400}}) {
        EXPECT_DOUBLE_EQ(parse_duration(text).seconds(), value) << text;
    }
    for (const char* text : {"1", "1MB", "1m30", "1s1s", "1e12s", "ms"}) {
        EXPECT_THROW(parse_duration(text), BadInput) << text;
    }
}

TEST(Quantity, Sizes) {
    for (const auto& [text, value] : Spellings{{"4096", 4096},
                                               {"64KiB", 65536},
                                               {"64k", 65536},
                                               {"64 kB", 64000},
                                               {"8tb", 8e12},
                                               {"2 megabytes", 2e6},
                                               {"1MIB", 1048576},
                                               {"8Mbit", 1e6}}) {
        EXPECT_DOUBLE_EQ(parse_bytes(text).bytes(), value) << text;
    }
    for (const char* text : {"1ms", "1MB/s", "1e9TB", "1 meg"}) {
        EXPECT_THROW(parse_bytes(text), BadInput) << text;
    }
}

TEST(Quantity, DataRates) {
    for (const auto& [text, value] : Spellings{{"8Mbit/s", 1e6},
                                               {"8 Mbps", 1e6},
                                               {"8mbps", 1e6},
                                               {"8Mb/s", 1e6},
                                               {"8MBps", 8e6},
                                               {"1,5 MiB / s", 1572864},
                                               {"1mib/s", 1048576},
                                               {"4MB/S", 4e6},
                                               {"3.6GB per hour", 1e6},
                                               {"128kbps", 16000},
                                               {"25000 kb/s", 3125000},
                                               {"8Mibps", 1048576},
                                               {"8Mib/s", 1048576},
                                               {"1MiBps", 1048576},
                                               {"800Kibit/s", 102400},
                                               {"8Gibit/s", 0x1p30},
                                               {"8 kibibits/s", 1024}}) {
        EXPECT_DOUBLE_EQ(parse_byte_rate(text).bytes_per_second(), value) << text;
    }
    for (const char* text : {"8mb/s", "8MBPS", "8mibps"}) {
        EXPECT_THAT(refusal([&] { parse_byte_rate(text); }), HasSubstr("bits or bytes")) << text;
    }
    for (const char* text : {"8", "8M", "8M/s", "8MB", "8/s", "8fps"}) {
        EXPECT_THROW(parse_byte_rate(text), BadInput) << text;
    }
}

TEST(Quantity, FrequenciesSharesAndCounts) {
    for (const auto& [text, value] :
         Spellings{{"80/s", 80}, {"6 / min", 0.1}, {"100 IOPS", 100}, {"7200rpm", 120}}) {
        EXPECT_DOUBLE_EQ(parse_frequency(text).per_second(), value) << text;
    }
    EXPECT_THROW(parse_frequency("8MB/s"), BadInput);
    EXPECT_DOUBLE_EQ(parse_share("0,1 %"), 0.001);
    EXPECT_THAT(refusal([] { parse_share("5"); }), HasSubstr("like 5%"));
    EXPECT_EQ(parse_count("18446744073709551615"), UINT64_MAX);
    EXPECT_EQ(parse_count("1e6"), 1000000);
    for (const char* text : {"2.5", "0", "9", "18446744073709551616"}) {
        EXPECT_THROW(parse_count(text, 1, 8), BadInput) << text;
    }
}

TEST(Quantity, TextForPeople) {
    EXPECT_EQ(to_text(milliseconds(8.333)), "8.33 ms");
    EXPECT_EQ(to_text(milliseconds(999.9)), "1 s");
    EXPECT_EQ(to_text(Duration()), "0 s");
    EXPECT_EQ(to_text(kibibytes(1000)), "1000 KiB");
    EXPECT_EQ(to_text(mebibytes(3) / seconds(2)), "1.5 MiB/s");
}

TEST(Quantity, ExactTextParsesBack) {
    EXPECT_EQ(to_exact_text(bytes(8e12)), "8TB");
    EXPECT_EQ(to_exact_text(mebibytes(64)), "64MiB");
    EXPECT_EQ(parse_bytes(to_exact_text(bytes(8001563222016))).whole_bytes(), 8001563222016);
    EXPECT_EQ(to_exact_text(parse_duration("8.333ms")), "8.333ms");
}

}  // namespace
}  // namespace rondo::test
