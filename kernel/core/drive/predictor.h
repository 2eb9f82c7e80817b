/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Predicts how long the drive takes over a request, and learns from what it took.
 *
 *	service = settle[tier] + seek[tier] * sqrt(distance) + size * per_mib(place)
 *
 * The distance is from the request dispatched before, so it carries the length
 * of the batch: the more requests in a sweep, the shorter the gaps. The tier is
 * the number of requests that the drive could choose from, which is what saves
 * rotation. A contiguous request pays resume[tier] in place of the first two
 * terms. Reads and writes have weights of their own, because of write caches.
 */
#ifndef RONDO_CORE_PREDICTOR_H
#define RONDO_CORE_PREDICTOR_H

#include "../base/request.h"

#define RONDO_TIERS	4
#define RONDO_ZONES	3	/* first, middle and last sector; linear in between */

struct rondo_weights {
	s64 settle_ns[RONDO_TIERS];
	s64 seek_ns[RONDO_TIERS];
	s64 resume_ns[RONDO_TIERS];
	s64 per_mib_ns[RONDO_ZONES];
	u32 samples[RONDO_TIERS];
};

struct rondo_predictor {
	struct rondo_weights weights[2];	/* reads, writes */
	u64 first, capacity;			/* of the sectors that its arm reaches */
	unsigned int shift;			/* sectors >> shift fits in 20 bits */
	u64 scale;
};

/* The queue depth that each tier stands for. */
extern const u32 rondo_tier_depth[RONDO_TIERS];

/* The tier of a drive that has @choices requests to pick its next one from. */
static inline unsigned int rondo_tier_of(u32 choices)
{
	unsigned int tier = 0;

	while (tier < RONDO_TIERS - 1 && choices > rondo_tier_depth[tier])
		tier++;
	return tier;
}

void rondo_predictor_init(struct rondo_predictor *predictor, u64 capacity);
void rondo_predictor_resize(struct rondo_predictor *predictor, u64 capacity);

/* A head start from a profile: the mean time to reach a random sector, and the mean rate. */
void rondo_predictor_seed(struct rondo_predictor *predictor, u32 access_us, u32 rate_kib);

/* The same two figures for reads, as they are learnt by now. */
u32 rondo_learned_access_us(const struct rondo_predictor *predictor);
u32 rondo_learned_rate_kib(const struct rondo_predictor *predictor);

/* How far along the stroke @sector is, below RONDO_ONE. */
u16 rondo_place(const struct rondo_predictor *predictor, u64 sector);

/* The square root of @distance, in sectors, as a share of the stroke. */
u16 rondo_reach(const struct rondo_predictor *predictor, u64 distance);

/* Describes the transfer of @rq alone. The caller keeps that in rq->move. */
struct rondo_move rondo_move_over(const struct rondo_predictor *predictor,
				  const struct rondo_request *rq);

/* Adds the way from sector @from to it. */
static inline struct rondo_move rondo_move_to(const struct rondo_predictor *predictor, u64 from,
					      const struct rondo_request *rq)
{
	u64 distance = rondo_distance(from, rq->sector);
	struct rondo_move move = rq->move;

	move.reach = rondo_reach(predictor, distance);
	move.contiguous = !distance;
	return move;
}

s64 rondo_transfer_ns(const struct rondo_predictor *predictor, const struct rondo_move *move);

static inline s64 rondo_access_ns(const struct rondo_predictor *predictor,
				  const struct rondo_move *move, unsigned int tier)
{
	const struct rondo_weights *weights = &predictor->weights[move->write];

	if (move->contiguous)
		return weights->resume_ns[tier];
	return weights->settle_ns[tier] + (weights->seek_ns[tier] * move->reach >> RONDO_ONE_SHIFT);
}

/* Learns from one service, and returns by how much it exceeded the prediction. */
s64 rondo_predictor_learn(struct rondo_predictor *predictor, const struct rondo_move *move,
			  unsigned int tier, s64 took_ns);

#endif
