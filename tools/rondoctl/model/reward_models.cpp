// SPDX-License-Identifier: GPL-2.0
// The models of rewards and partitions.
#include <nlohmann/json.hpp>

#include "predict/models/partition.hpp"
#include "predict/models/refusal.hpp"
#include "rondoctl/model/model.hpp"

namespace rondo::model_verb {
namespace {

std::vector<FlagSpec> class_flags(std::vector<FlagSpec> own) {
    own.insert(own.begin(),
               {{"round", Kind::time, "Length of a round", "1s"},
                {"arrivals", Kind::frequency, "Requests, for each class", {}, Arity::list},
                {"reward", Kind::number, "Earned by a request that is served", {}, Arity::list},
                {"penalty", Kind::number, "Lost by one that is turned away", "0", Arity::list},
                {"holding", Kind::time, "How long a stream keeps its slot; 0 for a class served in batches",
                 "0", Arity::list},
                {"queue-rounds", Kind::count, "Rounds' worth of requests that a batch class queues", "1",
                 Arity::list}});
    return own;
}

std::vector<models::ObjectClass> classes_of(const Inputs& in) {
    in.require_in_step("arrivals", {"reward", "penalty", "holding", "queue-rounds", "capacity", "slots"});
    std::vector<models::ObjectClass> classes;
    for (std::size_t i = 0; i < in.items("arrivals"); ++i) {
        const Duration holding = in.time("holding", i);
        classes.push_back({in.frequency("arrivals", i), in.has("capacity") ? in.count("capacity", i) : 1,
                           in.number("reward", i), in.number("penalty", i),
                           holding > Duration() ? std::optional(holding) : std::nullopt,
                           in.count("queue-rounds", i)});
    }
    return classes;
}

Json slots_json(const std::vector<models::ObjectClass>& classes, const std::vector<int>& slots,
                Duration round) {
    double reward = 0;
    Json losses = Json::array();
    for (std::size_t i = 0; i < classes.size(); ++i) {
        reward += models::class_reward(classes[i], slots[i], round);
        losses.push_back(models::class_loss(classes[i], slots[i], round));
    }
    return {{"slots", slots}, {"reward_per_s", reward}, {"loss", losses}};
}

Json reward_answer(const Inputs& in) {
    const std::vector<models::ObjectClass> classes = classes_of(in);
    std::vector<int> slots(classes.size());
    for (std::size_t i = 0; i < slots.size(); ++i) {
        slots[i] = in.count("slots", i);
    }
    return slots_json(classes, slots, in.time("round"));
}

Json partition_answer(const Inputs& in) {
    enum class Search { optimal, exhaustive, neighbour, greedy, video_first };
    const std::vector<models::ObjectClass> classes = classes_of(in);
    const Duration round = in.time("round");
    const auto search = in.choice<Search>("search");
    models::require(search == Search::neighbour || !in.has("order"),
                    "--order is for the neighbour search: add --search neighbour");
    std::vector<std::size_t> order(in.items("order"));
    for (std::size_t i = 0; i < order.size(); ++i) {
        order[i] = in.count("order", i) - 1;
    }
    const auto partition = [&] {
        switch (search) {
            case Search::exhaustive:
                return models::exhaustive_partition(classes, round);
            case Search::neighbour:
                return models::neighbour_partition(classes, round, order);
            case Search::greedy:
                return models::greedy_partition(classes, round);
            case Search::video_first:
                return models::video_first_partition(classes, round);
            case Search::optimal:
                break;
        }
        return models::optimal_partition(classes, round);
    };
    return slots_json(classes, partition().slots, round);
}

}  // namespace

std::vector<Model> reward_models() {
    const std::string library =
        "--arrivals 10/min,400/min,400/min --reward 20,5,2 --penalty 10,2,2 \\\n  --holding 1min,0,0 "
        "--queue-rounds 2 ";
    return {
        {"reward", "Loss and reward of classes with given slots", library + "--slots 14,16,17",
         class_flags({{"slots", Kind::count, "Slots in each round", {}, Arity::list}}), reward_answer},
        {"partition", "The slots for each class that earn the most", library + "--capacity 53,37,57",
         class_flags(
             {{"capacity", Kind::count, "Slots if the class had the round to itself", {}, Arity::list},
              {"search",
               Kind::choice,
               "How to choose",
               "optimal",
               Arity::one,
               {"optimal", "exhaustive", "neighbour", "greedy", "video-first"}},
              {"order", Kind::count, "The classes, from 1, as the neighbour search fixes them", optional_flag,
               Arity::list}}),
         partition_answer},
    };
}

}  // namespace rondo::model_verb
