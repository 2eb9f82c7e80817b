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

class Drive : public testing::Test {
protected:
    Drive() { rondo_drive_init(&drive, 1000 * Rig::place_sectors); }

    rondo_request& enter(u64 sector, u32 sectors, u32 flags = 0) {
        rondo_request& rq = requests.emplace_back();
        rq.sector = sector;
        rq.sectors = sectors;
        rq.flags = flags;
        rq.move = rondo_move_over(&drive.predictor, &rq);
        rq.transfer_ns = rondo_transfer_ns(&drive.predictor, &rq.move);
        rondo_drive_enter(&drive, &rq, now);
        return rq;
    }

    void leave(rondo_request& rq, s64 took) { rondo_drive_leave(&drive, &rq, true, now += took); }

    rondo_drive drive{};
    std::deque<rondo_request> requests;
    s64 now = 0;
};

TEST_F(Drive, PiecesThatTheFirmwareSwapsDoNotMakeThePlatterSeemSlow) {
    constexpr u64 middle = 500 * Rig::place_sectors;
    constexpr s64 per_mib = 8 * ms, access = 10 * ms;
    std::mt19937_64 random(1);
    for (unsigned visit = 0; visit < 3000; ++visit) {
        const u64 sector = middle + random() % Rig::place_sectors;
        rondo_request& first = enter(sector, RONDO_MIB);
        rondo_request& second = enter(rondo_end(&first), RONDO_MIB);
        const bool swapped = visit % 2 == 0;
        leave(swapped ? second : first, access + per_mib);
        leave(swapped ? first : second, (swapped ? access : 0) + per_mib);
    }
    EXPECT_NEAR(static_cast<double>(enter(middle, RONDO_MIB).transfer_ns), 1.0 * per_mib, 0.1 * per_mib);
}

TEST_F(Drive, ReadsPutOffACachedWriteOnlyForAsLongAsTheyTake) {
    leave(enter(0, 16, RONDO_WRITE), 0);
    const s64 dirty = drive.clean_ns - now;
    for (u64 place = 1; place <= 30; ++place) {
        enter(place * 30 * Rig::place_sectors, 128);
    }
    std::for_each(requests.begin() + 1, requests.end(), [this](rondo_request& rq) { leave(rq, ms); });
    EXPECT_EQ(drive.clean_ns - now, dirty);
}

}  // namespace
}  // namespace rondo
