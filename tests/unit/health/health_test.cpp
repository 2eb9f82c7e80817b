// SPDX-License-Identifier: GPL-2.0
// Each reason for a broken guarantee, with the nearest case that is none.
#include <sys/stat.h>

#include "common/text_file.hpp"
#include "observe/health/failure.hpp"
#include "observe/health/metrics.hpp"
#include "support/fake_kernel.hpp"
#include "support/run_rondoctl.hpp"

namespace rondo::test {
namespace {

using testing::HasSubstr;
using testing::Not;

struct Guarantee : testing::Test {
    Guarantee() { kernel.select("sda", "rondo"); }

    /// Sets counters, takes a look, and returns the names of the faults.
    std::string faults(const std::map<std::string, std::uint64_t>& counters = {}) {
        for (const auto& [name, value] : counters) {
            kernel.put("sda", "queue/iosched/" + name, std::to_string(value));
        }
        const auto healths = monitor.assess({sda});
        std::string names;
        for (const Reason& reason : healths.front().reasons) {
            names += fault_names[static_cast<std::size_t>(reason.fault)];
        }
        return names;
    }

    void reserve(const std::string& name) const {
        kernel.put("sda", "queue/iosched/reservations/" + name + "/rate", "1000000");
    }

    /// Returns its inode number.
    std::string add_cgroup(const std::string& name, const std::string& controllers) const {
        struct stat status {};
        ::stat(
            kernel.create("sys/fs/cgroup/" + name + "/cgroup.controllers", controllers).parent_path().c_str(),
            &status);
        return std::to_string(status.st_ino);
    }

    Outcome status(std::vector<std::string> arguments) const {
        arguments.insert(arguments.begin(), "status");
        return rondoctl(arguments, kernel.path());
    }

    FakeKernel kernel;
    Disk sda = kernel.add_disk("sda");
    Disk sdb = kernel.add_disk("sdb");
    HealthMonitor monitor;
};

TEST_F(Guarantee, HoldsUnderRondoAndIsOffElsewhere) {
    const Json disks = status({"--json"}).json()["disks"];
    EXPECT_EQ(disks[0]["guarantee"], "holds");
    EXPECT_EQ(disks[1]["guarantee"], "off");
    EXPECT_EQ(status({"--check"}).status, 0);
    EXPECT_EQ(status({"--check", "sdb"}).status, 1);
}

TEST_F(Guarantee, AStallCountsWhileItLastsAndForFiveMinutes) {
    EXPECT_EQ(faults({{"busy_for_ms", 450}}), "");
    EXPECT_EQ(faults({{"busy_for_ms", 30000}}), "stalled");
    EXPECT_EQ(status({"--check"}).status, 1);
    EXPECT_THAT(status({}).out, HasSubstr("BROKEN: the drive is stalled, and has finished nothing for 30 s"));
    EXPECT_EQ(faults({{"busy_for_ms", 0}, {"stalls", 1}, {"stall_age_ms", 299000}}), "stalled");
    EXPECT_EQ(faults({{"stall_age_ms", 301000}}), "");
}

TEST_F(Guarantee, ADiskIsSlowOnlyAgainstAProfile) {
    EXPECT_EQ(faults({{"learned_access_us", 20000}, {"learned_rate_kib", 102400}}), "");
    EXPECT_EQ(faults({{"profile_access_us", 12000}, {"profile_rate_kib", 204800}}), "slow");
    EXPECT_EQ(faults({{"learned_access_us", 11000}}), "");
}

TEST_F(Guarantee, OverbookingAndTheWatchdogBreakIt) {
    EXPECT_EQ(faults({{"reserved_us", 750000}, {"reservable_us", 750000}}), "");
    EXPECT_EQ(faults({{"reserved_us", 750001}, {"fallback", 1}}), "overbookedfallback");
}

TEST_F(Guarantee, OnlyRecentMissesBreakIt) {
    EXPECT_EQ(faults({{"continuous_requests", 100}, {"continuous_late", 50}}), "");
    EXPECT_TRUE(monitor.wants_another_look());
    EXPECT_EQ(faults({{"continuous_requests", 200}, {"continuous_late", 55}}), "late");
    EXPECT_EQ(faults({{"continuous_requests", 1200}, {"continuous_late", 60}}), "");
    EXPECT_EQ(faults({{"continuous_requests", 10}, {"continuous_late", 0}}), "");
}

TEST_F(Guarantee, ACgroupNeedsItsControllers) {
    const std::string id = add_cgroup("a/nvr.service", "cpu io");
    reserve("cgroup-" + id + "-read");
    EXPECT_EQ(faults(), "");
    reserve("cgroup-" + id + "-write");
    EXPECT_THAT(status({}).out, HasSubstr("\"/a/nvr.service\" are not arriving, since it has no memory"));
}

TEST_F(Guarantee, AProcessWhoseReadsArriveUnreservedHasLostItsTags) {
    reserve("pid-7-read");
    kernel.create("proc/7/io", "read_bytes: 5000000\nwrite_bytes: 0\n");
    EXPECT_EQ(faults(), "");
    EXPECT_EQ(faults({{"bulk_bytes", 9000000}}), "") << "it is idle";
    kernel.create("proc/7/io", "read_bytes: 6000000\n");
    EXPECT_EQ(faults(), "") << "it reads another disk";
    kernel.create("proc/7/io", "read_bytes: 7000000\n");
    EXPECT_EQ(faults({{"bulk_bytes", 10000000}}), "untagged");
    kernel.create("proc/7/io", "read_bytes: 8000000\n");
    EXPECT_EQ(faults({{"bulk_bytes", 11000000}, {"reservations/pid-7-read/requests", 1}}), "");
}

TEST_F(Guarantee, TheDaemonsFailureIsForOneDiskAndNotItsSuccessor) {
    note_failure(sda, "no module");
    EXPECT_EQ(faults(), "failed");
    clear_failure(sda);
    EXPECT_EQ(faults(), "");
    note_failure(sda, "no module");
    kernel.put("sda", "diskseq", "2");
    EXPECT_EQ(faults(), "");
}

TEST_F(Guarantee, AMissingModuleComesWithItsRemedy) {
    kernel.create("lib/modules/6.1.0-test/modules.dep", "kernel/block/bfq.ko:\n");
    EXPECT_THAT(status({}).out, HasSubstr("not installed for 6.1.0-test: install rondo-dkms"));
    kernel.create("var/lib/dkms/rondo/1/source", "");
    EXPECT_THAT(status({}).out, HasSubstr("install linux-headers-6.1.0-test"));
    kernel.create("lib/modules/6.1.0-test/build/Makefile", "");
    EXPECT_THAT(status({}).out, HasSubstr("scripts/dkms-build"));
    kernel.create("var/log/rondo-dkms/6.1.0-test.log",
                  "CC tags.o\ntags.c:9: error: \033[2Jno hctx\nError 2\n");
    EXPECT_THAT(status({}).out,
                HasSubstr(R"(could not build it (tags.c:9: error: \x1b[2Jno hctx), and /var/log/)"));
    kernel.create("lib/modules/6.1.0-test/modules.dep", "updates/dkms/rondo-iosched.ko.xz:\n");
    EXPECT_FALSE(status({"--json"}).json().contains("module_missing"));
}

TEST_F(Guarantee, MetricsAreInBaseUnitsAndNamesStayText) {
    reserve("pid-7-read");
    kernel.create("proc/7/comm", "a\"} 1\n\\\xff\xc2\x9b\xc3\xa9");
    faults({{"bulk_latency_us", 1500000}, {"learned_rate_kib", 1000}, {"fallback", 1}});
    const std::string page = status({"--metrics"}).out;
    EXPECT_THAT(page, HasSubstr("rondo_latency_seconds_total{device=\"sda\",class=\"bulk\"} 1.5\n"));
    EXPECT_THAT(page, HasSubstr("rondo_learned_rate_bytes_per_second{device=\"sda\"} 1024000\n"));
    EXPECT_THAT(page, HasSubstr("rondo_fault{device=\"sda\",reason=\"fallback\"} 1\n"));
    EXPECT_THAT(page, HasSubstr(R"(owner="a\"} 1\\x0a\\\\xff\\xc2\\x9b)"
                                "\xc3\xa9\"}"));
    EXPECT_THAT(page, Not(HasSubstr("sdb")));
}

int promtool(const std::string& arguments) {
    return std::system(("\"$('" RONDO_ROOT "/scripts/fetch-promtool')\" " + arguments).c_str());
}

TEST_F(Guarantee, PrometheusTakesTheMetricsAndTheAlertsFindTheirs) {
    kernel.select("sdb", "rondo");
    reserve("pid-7-read");
    reserve("cgroup-" + add_cgroup("\\\"\n\xff", "io") + "-write");
    const auto file = kernel.path() / "rondo.prom";
    const mode_t mask = ::umask(077);
    write_metrics(file, metrics_text(monitor.assess({sda, sdb})));
    ::umask(mask);
    EXPECT_EQ(std::filesystem::status(file).permissions(), std::filesystem::perms(0644));
    EXPECT_EQ(promtool("check metrics <'" + file.string() + "'"), 0);
    EXPECT_EQ(promtool("test rules '" RONDO_ROOT "/tests/unit/health/alerts-test.yml'"), 0);

    const std::string rules = read_text_file(RONDO_ROOT "/dist/prometheus/rondo-alerts.yml");
    for (std::size_t at = 0; (at = rules.find("rondo_", at + 1)) != std::string::npos;) {
        const std::size_t end = rules.find_first_of("{[ ", at);
        EXPECT_THAT(read_text_file(file), HasSubstr("\n" + rules.substr(at, end - at) + "{"));
    }
}

}  // namespace
}  // namespace rondo::test
