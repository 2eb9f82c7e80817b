// SPDX-License-Identifier: GPL-2.0
#include <cmath>
#include <random>

#include "rig.hpp"

namespace rondo {
namespace {

/// A drive far slower than the predictor's first guess, and without noise.
class SlowDrive {
public:
    SlowDrive() { rondo_predictor_init(&predictor_, capacity); }

    /// Returns the mean relative error over `count` random reads.
    double learn(unsigned count, s64 stall_ns = 0) {
        double error = 0;
        for (unsigned i = 0; i < count; ++i) {
            rondo_request rq{};
            rq.sector = random_() % capacity;
            rq.sectors = 8U << random_() % 9;
            const double place = static_cast<double>(rq.sector) / capacity;
            const double distance = std::abs(place - static_cast<double>(head_) / capacity);
            const double took =
                1e6 * (9 + 25 * std::sqrt(distance) + (12 + 12 * place) * rq.sectors / RONDO_MIB);
            rq.move = rondo_move_over(&predictor_, &rq);
            const rondo_move move = rondo_move_to(&predictor_, head_, &rq);
            const s64 excess = rondo_predictor_learn(&predictor_, &move, 0, std::llround(took) + stall_ns);
            error += std::abs(static_cast<double>(excess)) / took;
            head_ = rondo_end(&rq);
        }
        return error / count;
    }

private:
    static constexpr u64 capacity = 200'000'000'000;  // 100 TB

    rondo_predictor predictor_{};
    std::mt19937_64 random_{1};
    u64 head_ = 0;
};

TEST(Predictor, LearnsAnUnknownDrive) {
    SlowDrive drive;
    EXPECT_GT(drive.learn(3), 0.3);
    drive.learn(50);
    EXPECT_LT(drive.learn(50), 0.12);
    drive.learn(3000);
    EXPECT_LT(drive.learn(100), 0.04);
}

TEST(Predictor, IsNotPoisonedByAStall) {
    SlowDrive drive;
    drive.learn(3000);
    drive.learn(1, 30'000 * ms);
    EXPECT_LT(drive.learn(20), 0.08);
}

TEST(Predictor, StartsFromAProfile) {
    rondo_predictor predictor{};
    rondo_predictor_init(&predictor, 1 << 30);
    rondo_predictor_seed(&predictor, 20'000, 80'000);
    EXPECT_NEAR(rondo_learned_access_us(&predictor), 20'000, 5);
    EXPECT_NEAR(rondo_learned_rate_kib(&predictor), 80'000, 5);
}

}  // namespace
}  // namespace rondo
