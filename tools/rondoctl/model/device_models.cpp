// SPDX-License-Identifier: GPL-2.0
// The models of cached disks and arrays, the kiosk group and the jukebox.
#include <nlohmann/json.hpp>

#include "predict/models/jukebox.hpp"
#include "predict/models/kiosk.hpp"
#include "predict/models/overlap.hpp"
#include "predict/models/refusal.hpp"
#include "rondoctl/model/model.hpp"

namespace rondo::model_verb {
namespace {

std::vector<FlagSpec> cache_flags(std::vector<FlagSpec> own) {
    own.insert(own.begin(), {{"disk-time", Kind::time, "Mean service of a miss"},
                             {"cache-time", Kind::time, "Mean service of a hit"},
                             {"staging-time", Kind::time, "Mean time that the disk reads on after a miss"},
                             {"miss", Kind::share, "Chance of a miss"},
                             {"staging", Kind::share, "Chance that the disk reads on after one", "1"},
                             {"chain",
                              Kind::choice,
                              "All disks may stage at once, or two",
                              "full",
                              Arity::one,
                              {"full", "two-stations", "as-printed"}}});
    return own;
}

Json overlap_answer(const Inputs& in) {
    const auto stage = [&](const std::string& name) {
        return models::Stage{in.time(name + "-time"), in.number(name + "-variation")};
    };
    const models::OverlapResult result = models::solve_overlap(
        {in.frequency("arrivals"), stage("disk"), stage("cache"), stage("staging"), in.number("miss"),
         in.number("staging"), in.count("disks"), in.count("sharers")},
        {in.choice<models::OverlapSolver>("solver"), in.choice<models::Variability>("variability"),
         in.choice<models::ArrayChain>("chain"), in.choice<models::Sharing>("sharing")});
    return {{"response_s", result.response.seconds()},
            {"saturation_per_s", result.saturation.per_second()},
            {"utilization", result.utilization},
            {"at_most_two_busy", result.at_most_two_busy},
            {"iterations", result.iterations}};
}

Json kiosk_answer(const Inputs& in) {
    const models::KioskResult result = models::solve_kiosk(
        {in.count("kiosks"), in.frequency("arrivals"), in.time("disk-time"), in.time("cache-time"),
         in.time("staging-time"), in.number("miss"), in.number("staging")},
        in.choice<models::ArrayChain>("chain"));
    return {{"response_s", result.response.seconds()},
            {"throughput_per_s", result.throughput.per_second()},
            {"mean_waiting", result.mean_waiting}};
}

Json jukebox_answer(const Inputs& in) {
    const models::Jukebox jukebox{in.count("platters"), in.frequency("arrivals"), in.random_time("service"),
                                  in.random_time("switch")};
    Json answer{{"cyclic_wait_s", models::cyclic_wait(jukebox).seconds()},
                {"mean_cycle_wait_s", nullptr},
                {"polling_wait_s", models::polling_wait(jukebox).seconds()},
                {"fcfs_wait_s", nullptr},
                {"fcfs_saturation_per_s", models::fcfs_saturation(jukebox).per_second()}};
    if (const std::optional<Duration> wait = models::mean_cycle_wait(jukebox)) {
        answer["mean_cycle_wait_s"] = wait->seconds();
    }
    try {
        answer["fcfs_wait_s"] = models::fcfs_wait(jukebox).seconds();
    } catch (const models::Unstable&) {
        // The wait stays null, beside the saturation rate that says why.
    }
    return answer;
}

}  // namespace

std::vector<Model> device_models() {
    return {
        {"overlap", "Response time of a cached disk or array",
         "--arrivals 100/s --disk-time 7.78ms --cache-time 1.09ms \\\n  --staging-time 10.33ms --miss 30% "
         "--staging 1 --disks 6",
         cache_flags(
             {{"arrivals", Kind::frequency, "Requests from each sharer"},
              {"disks", Kind::count, "Disks in the array", "1"},
              {"sharers", Kind::count, "Hosts or logical devices with this load on the same disks", "1"},
              {"sharing",
               Kind::choice,
               "Wait for all sharers ahead, or for one",
               "queued",
               Arity::one,
               {"queued", "one-holder"}},
              {"disk-variation", Kind::number, "Standard deviation over mean of the disk time", "1"},
              {"cache-variation", Kind::number, "The same for the cache time", "1"},
              {"staging-variation", Kind::number, "The same for the staging time", "1"},
              {"variability",
               Kind::choice,
               "How to allow for a variation other than 1",
               "auto",
               Arity::one,
               {"auto", "coxian", "allen-cunneen"}},
              {"solver",
               Kind::choice,
               "How to solve the chain",
               "matrix-geometric",
               Arity::one,
               {"matrix-geometric", "simple", "modified"}}}),
         overlap_answer},
        {"kiosk", "Start-up time in a group of kiosks that cache prefixes",
         "--kiosks 10 --arrivals 0.1/min --disk-time 1s --cache-time 500ms --staging-time 12s --miss 40%",
         cache_flags({{"kiosks", Kind::count, "Kiosks in the group"},
                      {"arrivals", Kind::frequency, "Requests from each"}}),
         kiosk_answer},
        {"jukebox",
         "Waiting time at a jukebox, served in cycles or in order of arrival",
         "--platters 100 --arrivals 4/min --service 667ms --switch uniform:10s:15s",
         {{"platters", Kind::count, "Platters in the jukebox"},
          {"arrivals", Kind::frequency, "Requests for all of them"},
          {"service", Kind::random_time, "Service time on the loaded platter"},
          {"switch", Kind::random_time, "Time to change the platter"}},
         jukebox_answer},
    };
}

}  // namespace rondo::model_verb
