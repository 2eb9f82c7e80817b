// SPDX-License-Identifier: GPL-2.0
// M/M/1/K loss and the best block against the reference values.
#include "predict/models/block_size.hpp"

#include "papers.hpp"
#include "predict/models/refusal.hpp"

namespace rondo::models {
namespace {

const BlockLoad ultrastar_load{per_second(80), milliseconds(7.3), bytes_per_second(35.68e6),
                               bytes_per_second(0.5e6)};

TEST(BlockSize, MatchesTheExample) {
    const Bytes best = best_block_size(ultrastar_load);
    EXPECT_THAT(best.bytes(), within(83654, 1e-3));
    EXPECT_THAT(block_loss(ultrastar_load, best), within(0.0025628, 1e-3));
    for (const auto& [size, loss] :
         {std::pair{32e3, 0.013082}, {64e3, 0.0031201}, {128e3, 0.0051896}, {256e3, 0.137096}}) {
        EXPECT_THAT(block_loss(ultrastar_load, bytes(size)), within(loss, 1e-4));
    }
}

TEST(BlockSize, LossIsSmoothAtFullLoadAndFiniteFarFromIt) {
    for (const double load : {1 - 1e-12, 1.0, 1 + 1e-12}) {
        EXPECT_THAT(queue_loss(load, 9), within(0.1, 1e-9));
    }
    EXPECT_THAT(queue_loss(4, 1e6), within(0.75, 1e-12));
    EXPECT_EQ(queue_loss(0.5, 1e6), 0);
}

TEST(BlockSize, FindsTheDipWhereTheLossUnderflows) {
    BlockLoad load = ultrastar_load;
    load.stream_rate = bytes_per_second(1e3);
    const Bytes best = best_block_size(load);
    load.stream_rate = bytes_per_second(1);
    EXPECT_THAT(best_block_size(load).bytes(), within(best.bytes(), 0.01));
    load.arrivals = per_second(140);
    EXPECT_THAT(refusal<Unstable>([&] { best_block_size(load); }), HasSubstr("136.986/s"));
}

}  // namespace
}  // namespace rondo::models
