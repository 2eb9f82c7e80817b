// SPDX-License-Identifier: GPL-2.0
// Text files, TOML and tables.
#include "common/table.hpp"
#include "common/text_file.hpp"
#include "common/toml.hpp"
#include "support/scratch.hpp"

namespace rondo::test {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;

std::string utf16_bytes(std::u16string_view text, bool big_endian) {
    std::string encoded;
    for (const char16_t unit : text) {
        encoded += static_cast<char>(big_endian ? unit >> 8 : unit);
        encoded += static_cast<char>(big_endian ? unit : unit >> 8);
    }
    return encoded;
}

TEST(TextFile, EveryEncodingGivesTheSameText) {
    const Scratch scratch;
    const std::string clean = "a\u00b5\u20ac\U0001f3b5\n\nb\n";
    const std::u16string wide = u"a\u00b5\u20ac\U0001f3b5\r\n\r\nb";
    for (const std::string& saved :
         {clean, "\ufeff" + clean, "a\u00b5\u20ac\U0001f3b5\r\rb\r"s, utf16_bytes(wide, false),
          utf16_bytes(u"\ufeff" + wide, false), utf16_bytes(u"\ufeff" + wide, true)}) {
        EXPECT_EQ(read_text_file(scratch.write("f", saved)), clean);
    }
}

TEST(TextFile, RefusesWhatIsNotASmallTextFile) {
    const Scratch scratch;
    const auto message = [&](const std::string& content) {
        return refusal([&] { read_text_file(scratch.write("f", content), bytes(8)); });
    };
    EXPECT_THAT(message("ab\ncd\0"s), HasSubstr("f:2: this is not a text file"));
    EXPECT_THAT(message("\xff\xfe!"), HasSubstr("cut short"));
    EXPECT_THAT(message("0123456789"), HasSubstr("limit of 8 B"));
    EXPECT_THAT(refusal([&] { read_text_file(scratch.path()); }), HasSubstr("is a directory"));
    EXPECT_THAT(refusal([&] { read_text_file(scratch.path() / "none"); }), HasSubstr("No such file"));
}

TEST(TextFile, AtomicWriteKeepsModeAndLinkAndLeavesNoDraft) {
    namespace fs = std::filesystem;
    const Scratch scratch;
    fs::permissions(scratch.write("real", "old"), fs::perms(0640));
    fs::create_symlink("real", scratch.path() / "link");
    std::ifstream earlier_reader(scratch.path() / "real");
    write_file_atomically(scratch.path() / "link", "new");
    EXPECT_EQ(scratch.read("real"), "new");
    EXPECT_EQ(earlier_reader.get(), 'o');
    EXPECT_EQ(fs::status(scratch.path() / "real").permissions(), fs::perms(0640));
    EXPECT_EQ(std::distance(fs::directory_iterator(scratch.path()), {}), 2);
    EXPECT_THROW(write_file_atomically(scratch.path() / "no/such", ""), Failure);
}

TEST(Toml, KeysAndWordsMatchInAnyCase) {
    const TomlValue file =
        parse_toml("Version = 1\nAge-Limit = '1 S'\n[[Streams]]\nWAY = 'Write'\nCount = '3'", "f");
    EXPECT_EQ(file["age_limit"].duration(), seconds(1));
    EXPECT_EQ(file.list("streams").at(0)["way"].choice({"read", "write"}), 1);
    EXPECT_EQ(file.list("streams").at(0)["count"].count(), 3);
}

TEST(Toml, ErrorsNameFileLineAndCause) {
    const auto message = [](const std::string& text) {
        return refusal([&] {
            const TomlValue file = parse_toml(text, "f");
            file.allow({"round"});
            file["round"].duration();
        });
    };
    EXPECT_EQ(message("version = 1\n\nruond = '1s'"), "f:3: ruond: unknown key: did you mean \"round\"?");
    EXPECT_THAT(message("version = 1\nround = 1"), HasSubstr("f:2: round: \"1\" is not a duration"));
    EXPECT_THAT(message("version = 1\nround = 1s"), testing::ContainsRegex("f:2: .*straight quotes"));
    EXPECT_THAT(message("version = 1\nround = ['1s']"), HasSubstr("a single value"));
    EXPECT_THAT(message("version = 1\nround = '1s'\nRound = '2s'"), HasSubstr("two spellings"));
    EXPECT_THAT(message("version = 1"), HasSubstr("\"round\" is missing"));
    EXPECT_THAT(message("version = 2"), HasSubstr("only version 1"));
    EXPECT_THAT(message(""), HasSubstr("start the file with version = 1"));
}

TEST(Toml, AnyTextSurvivesBeingWritten) {
    const std::string name = "a\"\\\n\x1b\u00b5";
    EXPECT_EQ(parse_toml("version = 1\nname = " + toml_string(name), "f")["name"].text(), name);
}

TEST(Table, AlignsNumbersRightAndKeepsTextInert) {
    Table table({"name", "time"});
    table.add({"=1+\"a\"", "1 \u00b5s"});
    table.add({"\x1b", "-2"});
    EXPECT_EQ(table.text(), "name    time\n=1+\"a\"  1 \u00b5s\n\\x1b      -2\n");
    EXPECT_EQ(table.csv(), "name,time\n\"'=1+\"\"a\"\"\",1 \u00b5s\n\x1b,-2\n");
}

}  // namespace
}  // namespace rondo::test
