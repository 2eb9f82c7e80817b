// SPDX-License-Identifier: GPL-2.0
// All of rondoctl's use of libbpf.
#include "observe/watch/probes.hpp"

#include <bpf/bpf.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <bit>

#include "common/error.hpp"
#include "core/rondo.h"

// The skeleton spells bool as C does, which only GCC accepts in C++.
#ifndef _Bool
#define _Bool bool
#endif
#include "watch.skel.h"

namespace rondo::watch {
namespace {

static_assert(int{WATCH_CONTINUOUS} == RONDO_CONTINUOUS && int{WATCH_DISCRETE} == RONDO_DISCRETE &&
              int{WATCH_BULK} == RONDO_BULK);

/// Writeback can merge some hundred bios into each of a queue's requests.
constexpr std::uint32_t most_bios = 1 << 16;
constexpr std::uint32_t most_flights = 1 << 13;

constexpr const char* debug_variable = "RONDO_BPF_DEBUG";

[[noreturn]] void refuse_probes(int error) {
    if (error == EPERM) {
        throw Failure(
            "the kernel does not let this process load BPF probes: run it with sudo, on the host, and not "
            "under lockdown=confidentiality");
    }
    if (::access("/sys/kernel/btf/vmlinux", R_OK) != 0) {
        throw Failure("this kernel has no BTF, which the probes need: boot one with CONFIG_DEBUG_INFO_BTF");
    }
    throw Failure(
        fmt::format("cannot load the BPF probes ({}): they need Linux 6.1 or later; {}=1 shows more",
                    std::strerror(error), debug_variable));
}

void require_probes(int result) {
    if (result < 0) {
        refuse_probes(-result);
    }
}

/// Reads every tally of a map, and returns what each has gained on its copy in `known`.
ByStream<Counts> read_tallies(const bpf_map* map, ByStream<watch_tally>& known) {
    const int fd = bpf_map__fd(map);
    ByStream<Counts> added;
    watch_stream key{};
    watch_tally now{};
    for (const void* last = nullptr; bpf_map_get_next_key(fd, last, &key) == 0; last = &key) {
        watch_tally& before = known[key];
        if (bpf_map_lookup_elem(fd, &key, &now) == 0 && std::memcmp(&now, &before, sizeof now) != 0) {
            added[key] = Counts::between(before, now);
            before = now;
        }
    }
    return added;
}

}  // namespace

void Probes::Closer::operator()(watch_bpf* object) const {
    watch_bpf__destroy(object);
}

void Probes::Closer::operator()(ring_buffer* ring) const {
    ring_buffer__free(ring);
}

Probes::Probes(ProbeOptions options, Listener listener)
    : options_(std::move(options)), listener_(std::move(listener)) {
    if (std::getenv(debug_variable) == nullptr) {
        libbpf_set_print(nullptr);
    }
    object_.reset(watch_bpf__open());
    require_probes(object_ ? 0 : -errno);
    configure();
    require_probes(watch_bpf__load(object_.get()));

    const std::uint8_t present = 1;
    for (const watch_owner& owner : options_.chosen) {
        require_probes(bpf_map_update_elem(bpf_map__fd(object_->maps.chosen), &owner, &present, BPF_ANY));
    }
    for (const std::uint32_t disk : options_.disks) {
        for (std::uint32_t io_class = 0; io_class < WATCH_CLASSES; ++io_class) {
            const watch_stream key = class_key(disk, io_class);
            require_probes(
                bpf_map_update_elem(bpf_map__fd(object_->maps.classes), &key, &classes_[key], BPF_ANY));
        }
    }
    // The listener may throw, so it is not called from within libbpf.
    const auto keep = [](void* arrived, void* event, std::size_t) {
        static_cast<std::vector<watch_completion>*>(arrived)->push_back(
            *static_cast<watch_completion*>(event));
        return 0;
    };
    ring_.reset(ring_buffer__new(bpf_map__fd(object_->maps.completions), keep, &arrived_, nullptr));
    require_probes(ring_ ? 0 : -errno);
    require_probes(watch_bpf__attach(object_.get()));
}

Probes::~Probes() = default;

void Probes::configure() {
    auto& settings = *object_->rodata;
    settings.allowed_ns = options_.deadline.value_or(default_deadline).whole_nanoseconds();
    settings.allowed_overrides = options_.deadline.has_value();
    settings.by_cgroup = options_.by_cgroup;
    for (const watch_owner& owner : options_.chosen) {
        (owner.kind == WATCH_CGROUP ? settings.cgroups_chosen : settings.processes_chosen) = true;
    }
    for (std::size_t level = 0; level < std::size(settings.level_costs); ++level) {
        settings.level_costs[level] = rondo_level_cost(static_cast<u8>(level));
    }

    const auto page = static_cast<std::uint64_t>(::sysconf(_SC_PAGESIZE));
    settings.page_bytes = page;
    const auto& maps = object_->maps;
    for (const auto& [map, size] : std::initializer_list<std::pair<bpf_map*, std::uint64_t>>{
             {maps.disks, options_.disks.size()},
             {maps.chosen, options_.chosen.size() + 1},
             {maps.origins, most_bios},
             {maps.flights, most_flights},
             {maps.classes, options_.disks.size() * WATCH_CLASSES},
             {maps.streams, options_.most_streams},
             {maps.completions, std::bit_ceil(std::max(options_.buffer.whole_bytes(), page))}}) {
        require_probes(bpf_map__set_max_entries(map, static_cast<__u32>(size)));
    }
    bpf_program__set_autoattach(object_->progs.rondo_dispatched, false);
    bpf_program__set_autoattach(object_->progs.rondo_completed, false);
}

/// A request that the first probe has marked waits for the second, so the second comes first.
bool Probes::follow_module() {
    auto& links = object_->links;
    if (links.rondo_completed == nullptr) {
        links.rondo_completed = bpf_program__attach(object_->progs.rondo_completed);
    }
    if (links.rondo_completed != nullptr && links.rondo_dispatched == nullptr) {
        links.rondo_dispatched = bpf_program__attach(object_->progs.rondo_dispatched);
    }
    return links.rondo_dispatched != nullptr;
}

void Probes::start() {
    const std::int64_t never_done = 0;
    for (const std::uint32_t disk : options_.disks) {
        require_probes(bpf_map_update_elem(bpf_map__fd(object_->maps.disks), &disk, &never_done, BPF_ANY));
    }
}

void Probes::stop() {
    for (const std::uint32_t disk : options_.disks) {
        bpf_map_delete_elem(bpf_map__fd(object_->maps.disks), &disk);
    }
}

void Probes::drain() {
    arrived_.clear();
    ring_buffer__consume(ring_.get());
    std::ranges::for_each(arrived_, std::ref(listener_));
}

/// Processes come and go, and would fill the map in time.
void Probes::forget_idle_streams(ByStream<Counts>& added) {
    if (streams_.size() <= options_.most_streams / 2) {
        return;
    }
    std::erase_if(streams_, [&](const auto& entry) {
        const auto& [key, before] = entry;
        watch_tally last{};
        if (added.contains(key) ||
            bpf_map_lookup_and_delete_elem(bpf_map__fd(object_->maps.streams), &key, &last) != 0) {
            return false;
        }
        if (std::memcmp(&last, &before, sizeof last) != 0) {
            added[key] = Counts::between(before, last);
        }
        return true;
    });
}

/// The kernel does not run a probe from an interrupt that came while the same probe was running.
std::uint64_t Probes::skipped_runs() const {
    std::uint64_t skipped = 0;
    bpf_program* program = nullptr;
    bpf_object__for_each_program(program, object_->obj) {
        bpf_prog_info info{};
        __u32 size = sizeof info;
        if (bpf_obj_get_info_by_fd(bpf_program__fd(program), &info, &size) == 0) {
            skipped += info.recursion_misses;
        }
    }
    return skipped;
}

Reading Probes::read() {
    Reading reading{read_tallies(object_->maps.classes, classes_),
                    read_tallies(object_->maps.streams, streams_)};
    forget_idle_streams(reading.streams);
    for (std::size_t loss = 0; loss < WATCH_LOSSES; ++loss) {
        const std::uint64_t now = object_->bss->lost[loss] + (loss == WATCH_LOST_TRACK ? skipped_runs() : 0);
        reading.lost[loss] = now - std::exchange(lost_[loss], now);
    }
    return reading;
}

}  // namespace rondo::watch
