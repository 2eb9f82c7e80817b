// SPDX-License-Identifier: GPL-2.0
#include "yardstick.h"

/* The typical drive turns at 7200 rpm. A deeper queue shortens both parts of an access. */
static const struct { s64 settle_us, seek_us; } typical[RONDO_TIERS] = {
	{ 5000, 13000 }, { 3800, 10000 }, { 3000, 7500 }, { 2000, 6000 },
};

#define MEAN_MIB_NS	(5500 * RONDO_US)
/* The reach between two random sectors, and between neighbours in a sweep of 64. */
#define RANDOM_REACH	(RONDO_ONE * 8 / 15)
#define SWEEP_REACH	(RONDO_ONE / 8)

/* A ratio counts from this much of the typical drive's time on, and is a mean over that much. */
#define KNOWN_NS	(200 * RONDO_MS)
#define MEMORY_NS	(16 * RONDO_SECOND)
/* A profile counts for this many reads. */
#define SEED_READS	128

static s64 access_ns(unsigned int tier, u32 reach)
{
	s64 seek_us = typical[tier].seek_us * reach >> RONDO_ONE_SHIFT;

	return (typical[tier].settle_us + seek_us) * RONDO_US;
}

static void add(struct rondo_ratio *ratio, s64 took_ns, s64 typical_ns)
{
	/* A stall says nothing about the mechanics. */
	ratio->took_ns += rondo_min(took_ns, 16 * typical_ns);
	ratio->typical_ns += typical_ns;
	if (ratio->typical_ns > MEMORY_NS)
		*ratio = (struct rondo_ratio) { ratio->took_ns / 2, ratio->typical_ns / 2 };
}

static s64 scaled_ns(s64 typical_ns, const struct rondo_ratio *ratio)
{
	return rondo_div(typical_ns * (ratio->took_ns >> 10), ratio->typical_ns >> 10);
}

void rondo_yardstick_seed(struct rondo_yardstick *yardstick, u32 access_us, u32 rate_kib)
{
	s64 mib_ns = rate_kib ? rondo_div(1024 * RONDO_SECOND, rondo_max(rate_kib, 1024)) : 0;

	*yardstick = (struct rondo_yardstick) {
		{ access_us * RONDO_US * SEED_READS,
		  access_us ? access_ns(0, RANDOM_REACH) * SEED_READS : 0 },
		{ mib_ns * SEED_READS, mib_ns ? MEAN_MIB_NS * SEED_READS : 0 },
	};
}

void rondo_yardstick_learn(struct rondo_yardstick *yardstick, const struct rondo_move *move,
			   unsigned int tier, s64 took_ns, s64 transfer_ns)
{
	/* 4 ms at the first sector, 5 in the middle and 8 at the last. */
	s64 inwards = move->place * move->place >> RONDO_ONE_SHIFT;
	s64 mib_ns = 4 * RONDO_MS * (RONDO_ONE + inwards) >> RONDO_ONE_SHIFT;

	/* How much firmware gains from a queue varies, so those reads count for less. */
	if (!move->contiguous)
		add(&yardstick->access, rondo_max(took_ns - transfer_ns, 0) >> tier,
		    access_ns(tier, move->reach) >> tier);
	/* In a deeper queue the drive may have been elsewhere meanwhile. */
	else if (tier <= 1)
		add(&yardstick->transfer, took_ns, rondo_div(mib_ns * move->sectors, RONDO_MIB));
}

/* Nothing is expected of the queue of a drive that has not been seen at all. */
static s64 gap_ns(const struct rondo_yardstick *yardstick, u32 depth)
{
	/* What is left of an access in a sweep, in sixteenths. */
	static const u8 left[RONDO_TIERS] = { 16, 14, 12, 12 };
	const struct rondo_ratio *access = &yardstick->access;

	if (access->typical_ns < KNOWN_NS)
		return access_ns(0, SWEEP_REACH);
	return scaled_ns(access_ns(0, SWEEP_REACH) * left[rondo_tier_of(depth - 1)] >> 4, access);
}

u32 rondo_sweep_access_us(const struct rondo_yardstick *yardstick, u32 depth)
{
	return rondo_div(gap_ns(yardstick, depth) * 9 / 8, RONDO_US) + 1;
}

u32 rondo_sweep_rate_kib(const struct rondo_yardstick *yardstick)
{
	const struct rondo_ratio *transfer = &yardstick->transfer;
	s64 gap = rondo_min(gap_ns(yardstick, 1), RONDO_SECOND), mib_ns;

	/* Slow arms go with slower platters. Reads show better, unless a cache has served them. */
	if (transfer->typical_ns < KNOWN_NS)
		mib_ns = rondo_max(gap * 15 >> 4, rondo_div(gap * gap, 8500 * RONDO_US));
	else
		mib_ns = rondo_max(scaled_ns(MEAN_MIB_NS, transfer), gap * 5 >> 3);
	return rondo_div(1024 * RONDO_SECOND, rondo_clamp(mib_ns, RONDO_US, RONDO_SECOND));
}
