// SPDX-License-Identifier: GPL-2.0
/* The weights are fitted online by normalised least mean squares. */
#include "predictor.h"

#define STROKE_BITS	(2 * RONDO_ONE_SHIFT)

/* Keeps the products below within 64 bits; no driver's requests are larger. */
#define MAX_SECTORS	(128 * RONDO_MIB)
#define MAX_WEIGHT_NS	RONDO_SECOND

/* A sample counts for 1/4 of the error at first, then for 1/32. */
#define YOUNG_SAMPLES	24
#define YOUNG_STEP	4
#define SETTLED_STEP	32

/* A stall or a flush says nothing about seeks: trust this much error at most. */
#define TRUSTED_ERROR_NS	(15 * RONDO_MS)

const u32 rondo_tier_depth[RONDO_TIERS] = { 1, 4, 10, 32 };

/* A common 7200 rpm drive. Any other is learnt within some dozens of requests. */
static const struct rondo_weights first_guess = {
	.settle_ns = { 5000 * RONDO_US, 3800 * RONDO_US, 3200 * RONDO_US, 2800 * RONDO_US },
	.seek_ns = { 13 * RONDO_MS, 10 * RONDO_MS, 7 * RONDO_MS, 5 * RONDO_MS },
	.per_mib_ns = { 5 * RONDO_MS, 6 * RONDO_MS, 9 * RONDO_MS },
};

void rondo_predictor_resize(struct rondo_predictor *predictor, u64 capacity)
{
	if (capacity == predictor->capacity)
		return;
	predictor->capacity = capacity;
	predictor->shift = 0;
	while (capacity >> predictor->shift >> STROKE_BITS)
		predictor->shift++;
	predictor->scale = rondo_div(1ULL << 2 * STROKE_BITS, (capacity >> predictor->shift) + 1);
}

void rondo_predictor_init(struct rondo_predictor *predictor, u64 capacity)
{
	*predictor = (struct rondo_predictor) { .weights = { first_guess, first_guess } };
	rondo_predictor_resize(predictor, capacity);
}

/* The mean square root of the distance between two random sectors is 8/15. */
static s64 random_access_ns(const struct rondo_weights *weights)
{
	return weights->settle_ns[0] + rondo_div(weights->seek_ns[0] * 8, 15);
}

static s64 mean_per_mib_ns(const struct rondo_weights *weights)
{
	return (weights->per_mib_ns[0] + 2 * weights->per_mib_ns[1] + weights->per_mib_ns[2]) / 4;
}

u32 rondo_learned_access_us(const struct rondo_predictor *predictor)
{
	return rondo_div(random_access_ns(&predictor->weights[0]), RONDO_US);
}

u32 rondo_learned_rate_kib(const struct rondo_predictor *predictor)
{
	return rondo_div(1024 * RONDO_SECOND,
			 rondo_max(mean_per_mib_ns(&predictor->weights[0]), RONDO_US));
}

static s64 scaled(s64 weight_ns, s64 to_ns, s64 from_ns)
{
	return rondo_min(rondo_div(weight_ns * rondo_min(to_ns, MAX_WEIGHT_NS), from_ns),
			 MAX_WEIGHT_NS);
}

void rondo_predictor_seed(struct rondo_predictor *predictor, u32 access_us, u32 rate_kib)
{
	struct rondo_weights weights = first_guess;
	s64 given_ns = access_us * RONDO_US;
	s64 access_ns = random_access_ns(&first_guess), per_mib_ns = mean_per_mib_ns(&first_guess);
	unsigned int i;

	for (i = 0; access_us && i < RONDO_TIERS; i++) {
		weights.settle_ns[i] = scaled(weights.settle_ns[i], given_ns, access_ns);
		weights.seek_ns[i] = scaled(weights.seek_ns[i], given_ns, access_ns);
	}
	for (i = 0; rate_kib && i < RONDO_ZONES; i++)
		weights.per_mib_ns[i] = scaled(weights.per_mib_ns[i],
					       rondo_div(1024 * RONDO_SECOND, rate_kib),
					       per_mib_ns);
	predictor->weights[0] = weights;
	predictor->weights[1] = weights;
}

/* Returns @sectors as a share of the stroke, in STROKE_BITS bits. */
static u32 share_of_stroke(const struct rondo_predictor *predictor, u64 sectors)
{
	const s64 most = (1 << STROKE_BITS) - 1;
	u64 coarse = rondo_min(sectors >> predictor->shift, most);

	return rondo_min(coarse * predictor->scale >> STROKE_BITS, most);
}

u16 rondo_place(const struct rondo_predictor *predictor, u64 sector)
{
	sector = rondo_max(sector - predictor->first, 0);
	return share_of_stroke(predictor, sector) >> RONDO_ONE_SHIFT;
}

u16 rondo_reach(const struct rondo_predictor *predictor, u64 distance)
{
	u32 share = share_of_stroke(predictor, distance);
	u32 root;

	if (!share)
		return 0;
	/* Two of Newton's steps from the nearest power of two are within 0.2%. */
	root = 1U << (32 - __builtin_clz(share)) / 2;
	root = (root + share / root) / 2;
	return (root + share / root) / 2;
}

struct rondo_move rondo_move_over(const struct rondo_predictor *predictor,
				  const struct rondo_request *rq)
{
	return (struct rondo_move) {
		.sectors = rq->flags & RONDO_NO_DATA ? 0 : rondo_min(rq->sectors, MAX_SECTORS),
		.place = rondo_place(predictor, rq->sector),
		.write = rq->flags & RONDO_WRITE,
	};
}

/* Splits the size, in MiB, between the zone before the request and the one after. */
static inline unsigned int zone_shares(const struct rondo_move *move, s64 mib[2])
{
	u32 at = move->place * (RONDO_ZONES - 1);
	s64 size = (s64)move->sectors * RONDO_ONE / RONDO_MIB;

	mib[1] = size * (at % RONDO_ONE) >> RONDO_ONE_SHIFT;
	mib[0] = size - mib[1];
	return at / RONDO_ONE;
}

s64 rondo_transfer_ns(const struct rondo_predictor *predictor, const struct rondo_move *move)
{
	const s64 *per_mib_ns = predictor->weights[move->write].per_mib_ns;
	s64 mib[2];
	unsigned int zone = zone_shares(move, mib);

	return (per_mib_ns[zone] * mib[0] + per_mib_ns[zone + 1] * mib[1]) >> RONDO_ONE_SHIFT;
}

static void adjust(s64 *weight_ns, s64 step_ns, s64 input)
{
	*weight_ns = rondo_clamp(*weight_ns + step_ns * input / RONDO_ONE, 0, MAX_WEIGHT_NS);
}

s64 rondo_predictor_learn(struct rondo_predictor *predictor, const struct rondo_move *move,
			  unsigned int tier, s64 took_ns)
{
	struct rondo_weights *weights = &predictor->weights[move->write];
	s64 predicted_ns = rondo_access_ns(predictor, move, tier) +
			   rondo_transfer_ns(predictor, move);
	s64 trusted_ns = rondo_min(predicted_ns + TRUSTED_ERROR_NS, RONDO_SECOND);
	s64 error_ns = rondo_clamp(took_ns - predicted_ns, -trusted_ns, trusted_ns);
	/*
	 * Each weight takes a share of the error in proportion to its input.
	 * Seek times are the least certain and count four times; the cost of
	 * resuming is small and counts a sixteenth.
	 */
	s64 fixed = move->contiguous ? RONDO_ONE / 16 : RONDO_ONE;
	s64 reach = 4 * move->reach;
	s64 mib[2], norm, step_ns;
	unsigned int zone = zone_shares(move, mib);

	norm = fixed * RONDO_ONE + reach * move->reach + mib[0] * mib[0] + mib[1] * mib[1];
	if (weights->samples[tier] < YOUNG_SAMPLES) {
		weights->samples[tier]++;
		norm *= YOUNG_STEP;
	} else {
		norm *= SETTLED_STEP;
	}
	step_ns = rondo_div(rondo_max(error_ns, -error_ns) << 2 * RONDO_ONE_SHIFT, norm);
	if (error_ns < 0)
		step_ns = -step_ns;

	adjust(move->contiguous ? &weights->resume_ns[tier] : &weights->settle_ns[tier],
	       step_ns, fixed);
	adjust(&weights->seek_ns[tier], step_ns, reach);
	adjust(&weights->per_mib_ns[zone], step_ns, mib[0]);
	adjust(&weights->per_mib_ns[zone + 1], step_ns, mib[1]);
	return took_ns - predicted_ns;
}
