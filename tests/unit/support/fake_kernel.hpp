// SPDX-License-Identifier: GPL-2.0
// A tree that looks like sysfs, and answers writes as the block layer does.
#pragma once

#include <set>

#include "common/text.hpp"
#include "support/scratch.hpp"
#include "system/disk.hpp"

namespace rondo::test {

class FakeKernel : public Scratch, public System {
public:
    using System::read;

    FakeKernel() : System(path()) {
        create("proc/sys/kernel/osrelease", "6.1.0-test\n");
        create("proc/self/mountinfo", "1 0 0:1 / / rw - tmpfs none rw\n");
    }

    std::filesystem::path create(const std::string& name, const std::string& content) const {
        return Scratch::write(name, content);
    }

    /// A SATA hard disk under mq-deadline, with one partition.
    Disk add_disk(const std::string& name) {
        add_device(name, name);
        add_device(name + "1", name + "/" + name + "1");
        put(name + "1", "partition", "1");
        put(name, "mq/0/cpu_list", "0");
        for (const auto& [file, value] :
             Attributes{{"rotational", "1"}, {"zoned", "none"}, {"read_ahead_kb", "128"}}) {
            put(name, "queue/" + file, value);
        }
        select(name, "mq-deadline");
        return {*this, name};
    }

    /// A device such as md or LVM make, or zram if it has no members.
    void add_stack(const std::string& name, const std::vector<std::string>& members) {
        add_device(name, name);
        put(name, "queue/scheduler", "none");
        put(name, "queue/read_ahead_kb", "128");
        for (const std::string& member : members) {
            put(name, "slaves/" + member, "");
        }
    }

    void put(const std::string& device, const std::string& file, const std::string& value) const {
        create("sys/class/block/" + device + "/" + file, value + "\n");
    }

    void link(const std::string& name, const std::string& target) const {
        std::filesystem::create_directories((path() / name).parent_path());
        std::filesystem::create_symlink(target, path() / name);
    }

    void install_modprobe(const std::string& script) const {
        std::filesystem::permissions(create("sbin/modprobe", "#!/bin/sh\n" + script + "\n"),
                                     std::filesystem::perms(0755));
    }

    std::error_code write(const std::filesystem::path& file, const std::string& value) override {
        const std::string name = file.filename();
        const std::string device = std::next(file.begin(), 4)->string();
        writes.push_back(name);
        if (refused.contains(device + " " + name + "=" + value)) {
            return std::make_error_code(std::errc::invalid_argument);
        }
        if (name == "scheduler") {
            select(device, value);
            return {};
        }
        if (name == "nr_requests" && Disk(*this, device).scheduler() == "mq-deadline") {
            put(device, "queue/iosched/async_depth", value);
        }
        return System::write(file, value);
    }

    std::error_code check_writable(const std::filesystem::path& /*file*/) const override { return access; }

    std::optional<std::string> attribute(const std::filesystem::path& file,
                                         const std::string& name) const override {
        return read(file.string() + "." + name);
    }

    /// Switches the scheduler, which resets all that belongs to it.
    void select(const std::string& device, const std::string& scheduler) {
        static const std::map<std::string, Attributes> tunables{
            {"none", {}},
            {"mq-deadline", {{"read_expire", "500"}, {"async_depth", "64"}}},
            {"bfq", {{"low_latency", "1"}}},
            {"rondo", {{"policy", "adaptive"}, {"round_us", "1000000"}, {"max_depth", "32"}}}};
        std::string choices;
        for (const auto& [name, files] : tunables) {
            choices += name == scheduler ? "[" + name + "] " : name + " ";
        }
        put(device, "queue/scheduler", choices);
        put(device, "queue/nr_requests", scheduler == "none" ? "32" : "64");
        put(device, "queue/wbt_lat_usec", scheduler == "rondo" || scheduler == "bfq" ? "0" : "75000");
        std::filesystem::remove_all(path() / "sys/class/block" / device / "queue/iosched");
        for (const auto& [file, value] : tunables.at(scheduler)) {
            put(device, "queue/iosched/" + file, value);
        }
    }

    void put_counter(const std::string& device, const std::string& name, const std::string& value) const {
        std::filesystem::permissions(
            create("sys/class/block/" + device + "/queue/iosched/" + name, value + "\n"),
            std::filesystem::perms(0444));
    }

    std::set<std::string> refused;  ///< Writes that fail, such as "sda nr_requests=256".
    std::vector<std::string> writes;
    std::error_code access;

private:
    void add_device(const std::string& name, const std::string& directory) const {
        create("sys/devices/block/" + directory + "/dev", "8:0\n");
        link("sys/class/block/" + name, "../../devices/block/" + directory);
        put(name, "size", "1000000");
        put(name, "diskseq", "1");
        create("dev/" + name, "");
    }
};

}  // namespace rondo::test
