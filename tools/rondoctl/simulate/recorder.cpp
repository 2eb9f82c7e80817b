// SPDX-License-Identifier: GPL-2.0
// Does for the simulator what the probes do in the kernel, with their own counting code.
#include "rondoctl/simulate/recorder.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

namespace rondo {

SimulationRecorder::SimulationRecorder(const std::filesystem::path& file, const sim::Scenario& scenario,
                                       const std::string& first_policy)
    : scenario_(scenario),
      file_(file),
      journal_([this](const watch::Json& line) { file_.write(line); },
               [this](const watch_stream& stream) {
                   return watch::StreamName{stream.owner.kind == WATCH_FLUSH ? "cache flushes"
                                                                             : groups_[stream.owner.id]};
               },
               true),
      disk_{0, scenario.disk.name.empty() ? "the disk" : scenario.disk.name, "", scenario.disk.capacity,
            first_policy} {
    disk_.model = disk_.name;
    journal_.start(0, {disk_},
                   {{"source", "simulator"},
                    {"label", fmt::format("{}, seed {}", scenario.workload.name, scenario.seed)}});
}

void SimulationRecorder::end_interval(sim::Nanos now) {
    watch::Reading reading;
    for (const auto& [key, tally] : std::exchange(classes_, {})) {
        reading.classes[key] = watch::Counts::between({}, tally);
    }
    for (const auto& [key, tally] : std::exchange(streams_, {})) {
        reading.streams[key] = watch::Counts::between({}, tally);
    }
    journal_.end_interval(now, reading, {disk_});
    interval_start_ = now;
}

void SimulationRecorder::add(const sim::Request& request, const sim::Finish& finish) {
    const sim::Ask& ask = *request.ask;
    const bool flush = request.sectors == 0;
    watch_completion done{};
    done.stream.owner.kind = flush ? WATCH_FLUSH : WATCH_PROCESS;
    done.stream.owner.id = flush ? 0 : ask.group;
    done.stream.io_class = flush                   ? unsigned{WATCH_COMMAND}
                           : ask.due != sim::never ? unsigned{WATCH_CONTINUOUS}
                                                   : static_cast<unsigned>(finish.kind);
    done.submitted_ns = ask.asked + shift_;
    done.tagged_ns = std::max<sim::Nanos>(ask.asked, request.queued_ns) + shift_;
    done.issued_ns = std::max<sim::Nanos>(ask.asked, request.dispatched_ns) + shift_;
    done.done_ns = finish.time + shift_;
    done.predicted_ns = request.predicted_ns;
    done.by_rondo = request.predicted_ns > 0;
    done.sector = request.sector;
    done.bytes = static_cast<std::uint32_t>(request.sectors * sim::sector_bytes);
    done.failed = !finish.served;
    if (done.stream.io_class == WATCH_CONTINUOUS && ask.due != sim::never) {
        done.deadline_ns = ask.due + shift_;
        done.late = !finish.served || finish.time > ask.due;
        done.cost = rondo_level_cost(static_cast<std::uint8_t>(ask.level));
    }
    for (const sim::Request* part = &request; part != nullptr; part = part->merged) {
        done.submissions += part->ask->parts_left == 1 ? 1 : 0;
    }
    done.late_submissions = done.late != 0 ? done.submissions : 0;
    if (finish.served) {
        done.service_ns =
            done.done_ns - std::max<sim::Nanos>(std::exchange(last_done_, done.done_ns), done.issued_ns);
    }

    while (done.done_ns > interval_start_ + RONDO_SECOND) {
        end_interval(interval_start_ + RONDO_SECOND);
    }
    groups_[ask.group] = finish.group;
    watch_count(&classes_[watch::class_key(0, done.stream.io_class)], &done);
    watch_count(&streams_[done.stream], &done);
    journal_.completed(done);
}

sim::Result SimulationRecorder::run(sim::Engine& engine, const std::string& policy) {
    const sim::Nanos from = scenario_.warm_up.whole_nanoseconds();
    const sim::Nanos length = scenario_.workload.duration.whole_nanoseconds();
    const sim::Nanos start = interval_start_;
    disk_.scheduler = policy;
    shift_ = start - from;
    engine.observer = [&](const sim::Request& request, const sim::Finish& finish) {
        if (finish.time >= from && (length == 0 || finish.time <= from + length)) {
            add(request, finish);
        }
    };
    sim::Result result = engine.run();
    for (const sim::Nanos end = start + result.measured.whole_nanoseconds(); interval_start_ < end;) {
        end_interval(std::min<sim::Nanos>(interval_start_ + RONDO_SECOND, end));
    }
    return result;
}

}  // namespace rondo
