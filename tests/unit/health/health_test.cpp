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

TEST_F(Guarantee, HoldsOnlyWhereSomethingWasPromisedAndJudged) {
    const auto said = [&](const std::map<std::string, std::uint64_t>& counters) {
        faults(counters);
        std::string state = status({"--json"}).json()["disks"][0]["guarantee"];
        EXPECT_EQ(status({}).out.find("guarantee holds") != std::string::npos, state == "holds");
        EXPECT_THAT(status({"--metrics"}).out,
                    HasSubstr(state == "holds" ? "holds{device=\"sda\"} 1" : "holds{device=\"sda\"} NaN"));
        return state;
    };
    EXPECT_EQ(said({}), "none");
    EXPECT_EQ(said({{"continuous_requests", 50}, {"recognised_requests", 50}}), "none");
    EXPECT_EQ(said({{"streams", 1}}), "unproven");
    EXPECT_EQ(said({{"continuous_requests", 60}}), "holds");
    EXPECT_THAT(status({}).out, HasSubstr("0 of 10 promised requests"));
    EXPECT_EQ(said({{"streams", 0}}), "none") << "the real-time stream has ended";
    reserve("pid-7-read");
    EXPECT_EQ(said({}), "unproven");
    EXPECT_EQ(said({{"reservations/pid-7-read/requests", 1}}), "holds");
    EXPECT_EQ(status({"--json"}).json()["disks"][1]["guarantee"], "off");
    EXPECT_EQ(status({"--check"}).status, 0);
    EXPECT_EQ(status({"--check", "sdb"}).status, 1);
}

TEST_F(Guarantee, RecognisedStreamsAreShownAndSoIsLastingHunger) {
    EXPECT_THAT(status({}).out, Not(HasSubstr("recognised"))) << "an older module";
    kernel.put_counter("sda", "recognised_streams", "6");
    kernel.put_counter("sda", "recognised_rate", "45000000");
    EXPECT_EQ(faults({{"recognised_starving", 4}}), "");
    EXPECT_EQ(faults(), "starving");
    const Outcome outcome = status({"--check"});
    EXPECT_THAT(outcome.out,
                testing::ContainsRegex("6 streams are recognised, at 360 Mbit/s.*STARVING: 4 of the 6"));
    EXPECT_EQ(outcome.status, 1);
    EXPECT_EQ(faults({{"recognised_starving", 0}}), "");
    EXPECT_EQ(status({"--json"}).json()["disks"][0]["recognised"]["rate_bytes_per_s"], 45000000);
    EXPECT_THAT(status({"--metrics"}).out, HasSubstr("rondo_recognised_streams{device=\"sda\"} 6"));
}

TEST_F(Guarantee, WakingIsNoFaultAndNeitherAreTheMissesThatItCauses) {
    EXPECT_EQ(faults({{"busy_for_ms", 8000}, {"waking", 1}}), "");
    EXPECT_EQ(faults({{"busy_for_ms", 0},
                      {"waking", 0},
                      {"wakeups", 1},
                      {"continuous_requests", 9},
                      {"continuous_late", 9}}),
              "");
    EXPECT_EQ(faults({{"continuous_requests", 18}, {"continuous_late", 18}}), "late");
}

TEST_F(Guarantee, AReservationWhoseOwnerReadsThroughFuseMissesIt) {
    reserve("cgroup-" + add_cgroup("tv", "io") + "-read");
    kernel.create("pool/x", "");
    kernel.create("sys/fs/cgroup/tv/cgroup.procs", "7\n");
    kernel.create("proc/self/mountinfo", "2 1 8:1 / /pool rw - fuseblk /dev/sda1 rw\n");
    kernel.create("proc/7/mountinfo", "9 1 8:1 /films /media rw - fuseblk /dev/sda1 rw\n");
    kernel.create("proc/7/fdinfo/3", "flags:\t0100001\nmnt_id:\t9\n");
    EXPECT_EQ(faults(), "") << "it only writes there";
    kernel.create("proc/7/fdinfo/4", "flags:\t0100000\nmnt_id:\t9\n");
    EXPECT_EQ(faults(), "untagged");
}

TEST_F(Guarantee, FailingReadsBeneathAMirrorIsAHazard) {
    reserve("pid-7-read");
    EXPECT_EQ(faults({{"reservations/pid-7-read/fail_hopeless", 1}}), "");
    kernel.add_stack("md0", {"sda1", "sdb1"});
    kernel.put("md0", "md/level", "raid1");
    EXPECT_EQ(faults(), "hazard");
}

TEST_F(Guarantee, MetricsOnAHardDiskAreWrittenToMemory) {
    kernel.create("proc/self/mountinfo",
                  "1 0 0:1 / / rw - tmpfs none rw\n2 1 8:1 / /var rw - ext4 /dev/sda1 rw\n");
    const auto file = kernel.create("var/rondo.prom", "");
    for (const char* text : {"# HELP rondo_first", "# HELP rondo_second"}) {
        publish_metrics(kernel, file, text);
        EXPECT_EQ(kernel.read("/var/rondo.prom"), text);
        EXPECT_EQ(std::filesystem::read_symlink(file), "../run/rondo/metrics/rondo.prom");
    }
    EXPECT_THAT(refusal([&] { publish_metrics(kernel, kernel.create("var/film.mkv", "film"), ""); }),
                HasSubstr("overwrite"));
    kernel.put("sda", "queue/rotational", "0");
    publish_metrics(kernel, kernel.locate("/var/other.prom"), "text");
    EXPECT_FALSE(std::filesystem::is_symlink(kernel.locate("/var/other.prom")));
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
