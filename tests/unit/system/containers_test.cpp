// SPDX-License-Identifier: GPL-2.0
// Containers are found by name, and under systemd no cgroup is written to.
#include "system/containers.hpp"

#include <sys/socket.h>
#include <sys/un.h>

#include <thread>

#include "common/descriptor.hpp"
#include "support/fake_containers.hpp"
#include "system/cgroups.hpp"

namespace rondo::test {
namespace {

using testing::HasSubstr;

struct Tenants : testing::Test {
    /// Answers one request on the socket in the test's own tree.
    std::jthread pretend_docker(const std::string& body) {
        sockaddr_un address{.sun_family = AF_UNIX, .sun_path = {}};
        const std::string socket = kernel.create("run/docker.sock", "");
        std::filesystem::remove(socket);
        socket.copy(address.sun_path, sizeof address.sun_path - 1);
        listener = Descriptor(::socket(AF_UNIX, SOCK_STREAM, 0));
        EXPECT_EQ(::bind(listener.get(), reinterpret_cast<sockaddr*>(&address), sizeof address), 0);
        ::listen(listener.get(), 1);
        return std::jthread([this, answer = "HTTP/1.0 200 OK\r\n\r\n" + body] {
            const Descriptor client(::accept(listener.get(), nullptr, nullptr));
            std::array<char, 256> request{};
            EXPECT_GT(::read(client.get(), request.data(), request.size()), 0);
            EXPECT_GT(::write(client.get(), answer.data(), answer.size()), 0);
        });
    }

    void run_systemd() {
        kernel.create("run/systemd/system/.keep", "");
        std::filesystem::permissions(
            kernel.create("usr/bin/systemctl", "#!/bin/sh\necho \"$@\" >>\"$0.log\"\n"),
            std::filesystem::perms(0755));
    }

    FakeKernel kernel;
    Containers containers{kernel};
    Descriptor listener;
};

TEST_F(Tenants, DockerIsAskedOnceUnderEitherCgroupDriver) {
    const std::string a(64, 'a');
    const std::string b(64, 'b');
    add_cgroup(kernel, "system.slice/docker-" + a + ".scope/inner");
    const auto docker = pretend_docker(R"([{"Id":")" + a + R"(","Names":["/jellyfin","/proxy/alias"]}])");
    EXPECT_EQ(containers.find("jellyfin").cgroup, "/system.slice/docker-" + a + ".scope");
    listener = Descriptor();
    EXPECT_EQ(containers.around("/system.slice/docker-" + a + ".scope/inner").value_or(Container()).name,
              "jellyfin");
    add_cgroup(kernel, "docker/" + b);
    EXPECT_EQ(containers.find("bbbbbbbbbbbbb").name, "bbbbbbbbbbbb") << "without the engine, by its id";
    EXPECT_THAT(refusal([&] { containers.find("jelyfin"); }), HasSubstr("did you mean \"jellyfin\""));
}

TEST_F(Tenants, AnAnswerThatIsNoListGivesNoNames) {
    const auto docker = pretend_docker(R"({"message":"no"})");
    EXPECT_THAT(ask_docker_for_names(kernel.locate("/run/docker.sock")), testing::IsEmpty());
}

TEST_F(Tenants, AUsersContainerCannotPassForRoots) {
    start_podman_container(kernel, "frigate", 'a', 54321);
    EXPECT_THAT(refusal([&] { containers.find("frigate"); }), HasSubstr("no container"));
    EXPECT_EQ(containers.find("54321/frigate").id, std::string(64, 'a'));
    start_podman_container(kernel, "frigate", 'b');
    EXPECT_EQ(containers.find("frigate").id, std::string(64, 'b'));
}

TEST_F(Tenants, LxcNamesAreInThePath) {
    add_cgroup(kernel, "lxc/101/ns");
    add_cgroup(kernel, "lxc.payload.media");
    EXPECT_EQ(containers.find("101").cgroup, "/lxc/101");
    EXPECT_EQ(containers.find("media").cgroup, "/lxc.payload.media");
}

TEST_F(Tenants, SystemdIsAskedForControllers) {
    run_systemd();
    add_cgroup(kernel, "system.slice/system-nvr.slice/nvr@door.service");
    prepare_cgroup(kernel, find_cgroup(kernel, "nvr@door.service"), true);
    EXPECT_EQ(kernel.read("/usr/bin/systemctl.log"),
              "set-property --runtime -- nvr@door.service IOAccounting=yes MemoryAccounting=yes");
    EXPECT_THAT(kernel.writes, testing::IsEmpty());
}

TEST_F(Tenants, AUsersOwnTreeGetsNoController) {
    run_systemd();
    add_cgroup(kernel, "user.slice/user@1000.service/app.scope", "memory");
    EXPECT_THAT(refusal<Failure>([&] {
                    prepare_cgroup(kernel, "/sys/fs/cgroup/user.slice/user@1000.service/app.scope", false);
                }),
                HasSubstr("reserve for user@1000.service itself"));
    EXPECT_FALSE(kernel.exists("/usr/bin/systemctl.log"));
    EXPECT_THAT(kernel.writes, testing::IsEmpty());
}

TEST_F(Tenants, TheNfsServerCannotBeReservedFor) {
    add_cgroup(kernel, "system.slice/nfs-server.service");
    EXPECT_THAT(refusal<Failure>([&] { find_cgroup(kernel, "nfs-server.service"); }),
                HasSubstr("recognises them"));
}

}  // namespace
}  // namespace rondo::test
