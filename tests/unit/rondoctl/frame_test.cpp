// SPDX-License-Identifier: GPL-2.0
// What every verb shares: help, usage errors, exit statuses and JSON.
#include <gmock/gmock.h>

#include "rondoctl/verbs.hpp"
#include "support/run_rondoctl.hpp"

namespace rondo::test {
namespace {

using testing::HasSubstr;

TEST(Frame, EveryVerbHasHelpWithAnExampleAndJson) {
#define RONDO_VERB_NAME(name) #name,
    for (const std::string verb : {RONDO_VERBS(RONDO_VERB_NAME)}) {
        const Outcome help = rondoctl({verb, "--help"});
        EXPECT_EQ(help.status, 0) << verb;
        EXPECT_THAT(help.out, testing::ContainsRegex("Example:.*rondoctl " + verb));
        EXPECT_THAT(help.out, HasSubstr("--json"));
    }
}

TEST(Frame, HelpIsAVerbAndPutsTheEverydayOnesFirst) {
    EXPECT_THAT(rondoctl({"help"}).out,
                testing::ContainsRegex("Everyday verbs:\n  watch [^\n]*\n  enable [^\n]*\n  status [^\n]*\n  "
                                       "plan [^\n]*\n\nMore verbs:"));
    EXPECT_EQ(rondoctl({"help", "model", "seek"}).out, rondoctl({"model", "seek", "--help"}).out);
}

TEST(Frame, PrintsItsVersion) {
    EXPECT_THAT(rondoctl({"--version"}).out, testing::MatchesRegex("rondoctl [0-9.]+\n"));
}

TEST(Frame, UsageErrorsExitWithTwoAndPointTheWay) {
    const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
        {{}, "needs one of watch, enable"},
        {{"enabel", "sda"}, "did you mean \"enable\""},
        {{"help", "plna"}, "did you mean \"plan\""},
        {{"enable"}, "see rondoctl enable --help"},
        {{"enable", "sda", "--rond=1s"}, "did you mean \"--round\""},
        {{"enable", "sda", "--round", "1"}, "--round: \"1\" is not a duration"},
        {{"enable", "sda", "--policy", "cots"}, "did you mean \"cost\""},
        {{"enable", "sda", "--set", "max_depth"}, "has no value"},
    };
    for (const auto& [arguments, message] : cases) {
        const Outcome outcome = rondoctl(arguments);
        EXPECT_EQ(outcome.status, 2) << message;
        EXPECT_THAT(outcome.err, HasSubstr(message));
        EXPECT_EQ(outcome.out, "");
    }
}

TEST(Frame, ErrorsAreJsonWhenAskedEvenForTextThatIsNotUtf8) {
    for (const Outcome& outcome :
         {rondoctl({"status", "\xff\"\n", "--json"}), rondoctl({"--json", "nonsense"})}) {
        EXPECT_EQ(outcome.json()["exit_status"], 2);
        EXPECT_TRUE(outcome.json()["error"].is_string());
    }
}

}  // namespace
}  // namespace rondo::test
