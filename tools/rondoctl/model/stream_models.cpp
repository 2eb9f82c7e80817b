// SPDX-License-Identifier: GPL-2.0
// The models of a sweep for streams: lateness, admission, glitches and block size.
#include <nlohmann/json.hpp>

#include "predict/models/admission.hpp"
#include "predict/models/block_size.hpp"
#include "predict/models/glitches.hpp"
#include "predict/models/mini_cycle_choice.hpp"
#include "predict/models/refusal.hpp"
#include "rondoctl/model/model.hpp"

namespace rondo::model_verb {
namespace {

using models::GlitchMethod;
using models::TailMethod;

std::vector<FlagSpec> sweep_flags(const std::vector<FlagSpec>& own) {
    std::vector<FlagSpec> flags{
        {"streams",
         Kind::count,
         "Streams in the sweep; repeat it with --transfer for a mix",
         {},
         Arity::repeated},
        {"seek", Kind::time, "Seek time of the whole sweep"},
        {"rotation", Kind::turn, "One full turn"},
        {"transfer", Kind::random_time, "Transfer time of one request", {}, Arity::repeated},
        disk_rate_flag()};
    flags.insert(flags.end(), own.begin(), own.end());
    return flags;
}

models::TimeSum sweep_of(const Inputs& in) {
    in.require_in_step("streams", {"transfer"});
    models::TimeSum sweep;
    double streams = 0;
    for (std::size_t i = 0; i < in.items("streams"); ++i) {
        streams += in.number("streams", i);
    }
    models::require_between("the number of streams", streams, 1, models::most_streams);
    for (std::size_t i = 0; i < in.items("streams"); ++i) {
        sweep.add(in.random_time("transfer", i), in.count("streams", i));
    }
    return sweep.add(in.time("seek"))
        .add(models::RandomTime::uniform({}, in.time("rotation")), static_cast<int>(streams));
}

/// `answer` for each method, under the method's name and `suffix`.
template <class Answer>
Json by_each_method(const std::string& suffix, Answer answer) {
    return {{"chernoff" + suffix, answer(TailMethod::chernoff)},
            {"exact" + suffix, answer(TailMethod::exact)},
            {"saddle_point" + suffix, answer(TailMethod::saddle_point)}};
}

Json lateness_answer(const Inputs& in) {
    const models::TimeSum sweep = sweep_of(in);
    models::require_positive("the period", in.number("period"));
    return by_each_method("", [&](TailMethod method) { return sweep.tail(in.time("period"), method); });
}

Json cycle_time_answer(const Inputs& in) {
    const models::TimeSum sweep = sweep_of(in);
    return by_each_method(
        "_s", [&](TailMethod method) { return sweep.limit_for(in.number("late"), method).seconds(); });
}

Json erlang_fit_answer(const Inputs& in) {
    const models::TimeSum sweep = sweep_of(in);
    const models::ErlangWork work = models::fit_erlang(sweep.mean(), sweep.deviation());
    return {{"stages", work.stages},
            {"stage_rate_per_s", work.stage_rate.per_second()},
            {"mean_s", sweep.mean().seconds()},
            {"deviation_s", sweep.deviation().seconds()}};
}

Json seek_answer(const Inputs& in) {
    const models::DiskTiming disk = in.disk();
    return {{"sweep_s", models::sweep_seek(disk.seek, in.count("streams")).seconds()},
            {"random_s", models::mean_seek(disk.seek).seconds()}};
}

Json admission_answer(const Inputs& in) {
    models::require(in.has("beside") == in.has("beside-size"),
                    "--beside and --beside-size go together: give both");
    in.require_in_step("beside", {"beside-size"});
    models::StreamMix present;
    for (std::size_t i = 0; i < in.items("beside"); ++i) {
        present.push_back({in.count("beside", i), in.random_size("beside-size", i)});
    }
    return by_each_method("_streams", [&](TailMethod method) {
        return models::stream_limit(in.disk(), in.random_size("size"),
                                    {in.time("period"), in.number("late"), method}, present);
    });
}

Json capacity_answer(const Inputs& in) {
    const models::RandomTime transfer =
        models::transfer_time({{}, {}, {in.byte_rate("disk-rate")}}, in.random_size("size"));
    return by_each_method("_objects", [&](TailMethod method) {
        return models::class_capacity(in.time("access"), transfer,
                                      {in.time("round"), in.number("late"), method});
    });
}

Json glitches_answer(const Inputs& in) {
    const auto by = [&](GlitchMethod method) {
        return models::glitch_probability(in.count("rounds"), in.count("count"), in.number("late"), method);
    };
    return {{"bound", by(GlitchMethod::bound)}, {"exact", by(GlitchMethod::exact)}};
}

Json glitch_limit_answer(const Inputs& in) {
    const auto by = [&](GlitchMethod method) {
        return models::tolerable_lateness(in.count("rounds"), in.count("count"), in.number("risk"), method);
    };
    return {{"bound_late", by(GlitchMethod::bound)}, {"exact_late", by(GlitchMethod::exact)}};
}

Json block_size_answer(const Inputs& in) {
    const models::BlockLoad load{in.frequency("arrivals"), in.time("access"), in.byte_rate("disk-rate"),
                                 in.byte_rate("stream-rate")};
    const Bytes size = in.has("size") ? in.size("size") : models::best_block_size(load);
    return {{"bytes", size.whole_bytes()}, {"loss", models::block_loss(load, size)}};
}

Json queue_loss_answer(const Inputs& in) {
    return {{"loss", models::queue_loss(in.number("load"), in.number("places"))}};
}

}  // namespace

std::vector<Model> stream_models() {
    const FlagSpec late{"late", Kind::share, "Share of rounds that may be late"};
    const FlagSpec period{"period", Kind::time, "Disk time for the streams in each round"};
    const FlagSpec rounds{"rounds", Kind::count, "Rounds that the stream lasts"};
    const FlagSpec glitches{"count", Kind::count, "Late rounds, or more, that spoil it"};
    const FlagSpec access{"access", Kind::time, "Seek and rotation of one request"};
    const FlagSpec disk_rate{"disk-rate", Kind::byte_rate, "The disk's transfer rate"};
    return {
        {"lateness", "The chance that a sweep overruns its period",
         "--streams 15 --seek 122.82ms --rotation 15ms --transfer 10ms --period 542ms", sweep_flags({period}),
         lateness_answer},
        {"cycle-time", "The period that a sweep overruns only so often",
         "--streams 24 --seek 124.078ms --rotation 8.33ms --transfer 30ms --late 1%", sweep_flags({late}),
         cycle_time_answer},
        {"erlang-fit", "The stages that stand for a sweep in the mini-cycles model",
         "--streams 24 --seek 124.078ms --rotation 8.33ms --transfer 30ms", sweep_flags({}),
         erlang_fit_answer},
        {"seek",
         "The worst seek time of a sweep, and the mean random seek",
         "--profile hdd-8tb --streams 40",
         {profile_flag(), {"streams", Kind::count, "Requests in the sweep"}},
         seek_answer},
        {"admission",
         "How many streams a disk carries",
         "--profile hdd-8tb --size gamma:1MiB:0.4 --period 1s --late 1%",
         {profile_flag(),
          position_flag(),
          {"size", Kind::random_size, "What one stream reads in a round"},
          period,
          late,
          {"beside", Kind::count, "Other streams that are there already; may be repeated", optional_flag,
           Arity::repeated},
          {"beside-size", Kind::random_size, "What one of those reads in a round", optional_flag,
           Arity::repeated}},
         admission_answer},
        {"capacity",
         "How many objects of one class fit in a round",
         "--access 16.5ms --size uniform:10kB:500kB --disk-rate 33.3MB/s --round 1s --late 1e-4",
         {access,
          {"size", Kind::random_size, "Size of one object"},
          disk_rate,
          {"round", Kind::time, "Length of a round"},
          late},
         capacity_answer},
        {"glitches",
         "The chance that a stream meets too many late rounds",
         "--rounds 1200 --count 24 --late 1%",
         {rounds, glitches, {"late", Kind::share, "Chance that a round is late"}},
         glitches_answer},
        {"glitch-limit",
         "The lateness that keeps that chance within a limit",
         "--rounds 1200 --count 12 --risk 1%",
         {rounds, glitches, {"risk", Kind::share, "Chance that the stream may be spoilt"}},
         glitch_limit_answer},
        {"block-size",
         "The block size that loses the fewest requests",
         "--arrivals 80/s --access 7.3ms --disk-rate 35.68MB/s --stream-rate 0.5MB/s",
         {{"arrivals", Kind::frequency, "Requests for blocks"},
          access,
          disk_rate,
          {"stream-rate", Kind::byte_rate, "The rate at which a block is consumed"},
          {"size", Kind::size, "Give the loss at this size instead", optional_flag}},
         block_size_answer},
        {"queue-loss",
         "The share of arrivals that an M/M/1/K queue turns away",
         "--load 0.8 --places 10",
         {{"load", Kind::number, "Arrival rate times mean service time"},
          {"places", Kind::number, "Requests that fit, with the one in service"}},
         queue_loss_answer},
    };
}

}  // namespace rondo::model_verb
