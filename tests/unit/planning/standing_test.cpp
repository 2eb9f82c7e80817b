// SPDX-License-Identifier: GPL-2.0
// Reservations for containers: made by a verb or a file, renewed by the daemon, and reported by `status`.
#include "enforce/daemon/checkup.hpp"
#include "enforce/daemon/daemon.hpp"
#include "enforce/reserve/keep.hpp"
#include "observe/health/promises.hpp"
#include "planning/support.hpp"
#include "support/fake_containers.hpp"
#include "system/cgroups.hpp"

namespace rondo::test {
namespace {

struct Standing : testing::Test {
    Standing() {
        enable_rondo({disk}, {});
        kernel.create(fmt::format("proc/{}/comm", ::getpid()), "rondoctl");
    }

    DaemonConfig configured(const std::string& text) {
        return load_config(kernel.create("etc/rondo/rondo.toml", "version = 1\n" + text));
    }

    /// Returns the rate that the cgroup has after a tick.
    double reserved_for(const std::string& cgroup) {
        daemon.tick(now += seconds(1));
        Reservation terms;
        terms.owner = cgroup_owner(kernel, cgroup);
        return find_reservation(disk, terms.name()).value_or(Reservation()).rate.bytes_per_second();
    }

    std::string complaints() {
        std::string text;
        for (const auto healths = HealthMonitor().assess({disk}, standing_states(kernel));
             const Reason& reason : healths[0].reasons) {
            text += reason.text;
        }
        return text;
    }

    const std::string for_tv = "[[reserve]]\ncontainer = 'tv'\npath = '/dev/sda'\nrate = '2MB/s'\n";
    ReservingKernel kernel;
    Disk disk = kernel.add_disk("sda");
    Daemon daemon{kernel, [](const DaemonEvent&) {}};
    Duration now;
};

TEST_F(Standing, AConfiguredContainerKeepsItWhenMadeAnew) {
    const std::string first = start_podman_container(kernel, "tv", 'a');
    daemon.configure(configured(for_tv));
    EXPECT_THAT(complaints(), HasSubstr("container tv is not in force: the daemon is not running"));
    EXPECT_EQ(reserved_for(first), 2e6);
    EXPECT_EQ(complaints(), "");

    const std::string second = start_podman_container(kernel, "tv", 'b');
    std::filesystem::remove_all(kernel.locate(first));
    EXPECT_EQ(reserved_for(second), 2e6);

    std::filesystem::remove_all(kernel.locate(second));
    daemon.tick(now += seconds(1));
    EXPECT_THAT(complaints(), HasSubstr("no container \"tv\" is running"));
}

TEST_F(Standing, OneThatFindsNoRoomIsAFault) {
    start_podman_container(kernel, "tv", 'a');
    daemon.configure(configured(for_tv + "streams = 500"));
    daemon.tick(now);
    EXPECT_THAT(complaints(), HasSubstr("not in force: the disk has no room"));
}

TEST_F(Standing, TheDaemonFollowsWhatTheVerbsKeep) {
    const std::string cgroup = start_podman_container(kernel, "t\"v", 'a');
    daemon.configure({});
    StandingTerms standing{{"t\"v", true}, "sda", stream_of(1, 1)};
    standing = prepare_to_keep(kernel, standing, true);
    EXPECT_EQ(standing.path, "/dev/sda");
    keep_reservation(kernel, standing, true);
    EXPECT_EQ(reserved_for(cgroup), 1 << 20);
    standing.terms.rate = bytes_per_second(3e6);
    keep_reservation(kernel, standing, false);
    EXPECT_EQ(reserved_for(cgroup), 3e6);
    EXPECT_THAT(stop_keeping(kernel, {.service = standing.service, .read = false}), testing::IsEmpty());
    EXPECT_EQ(stop_keeping(kernel, {standing.service}).size(), 2U);
    EXPECT_EQ(reserved_for(cgroup), 0);
    EXPECT_FALSE(kernel.exists(permanent_reservations_file));
}

TEST_F(Standing, NoFileCanAskForReadsToFail) {
    EXPECT_THAT(refusal([&] { configured(for_tv + "fail_hopeless = true"); }), HasSubstr("fail_hopeless"));
    EXPECT_THAT(refusal([&] { configured(for_tv + "cgroup = 'tv.service'"); }), HasSubstr("either"));
}

TEST_F(Standing, TheCheckWarnsOfAllThatIsNotThere) {
    start_podman_container(kernel, "tv", 'a');
    EXPECT_THAT(configuration_warnings(kernel, configured("[[disk]]\nid = 'sda'\n" + for_tv)),
                testing::IsEmpty());
    kernel.add_disk("sdb");
    EXPECT_THAT(
        configuration_warnings(
            kernel, configured("metrics = 'none/a.prom'\n[[disk]]\nid = 'wwn-9'\n"
                               "[[reserve]]\ncgroup = 'a.service'\npath = '/srv/x'\nrate = '1MB/s'\n" +
                               replace_all(for_tv, "sda", "sdb"))),
        testing::ElementsAre(HasSubstr("wwn-9: no disk"), HasSubstr("no cgroup"),
                             HasSubstr("no disk or path"), HasSubstr("nothing puts Rondo on sdb"),
                             HasSubstr("no directory")));
}

}  // namespace
}  // namespace rondo::test
