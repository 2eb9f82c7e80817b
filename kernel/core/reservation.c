// SPDX-License-Identifier: GPL-2.0
/*
 * Policing is by virtual clocks, which are token buckets kept as times.
 *
 * The first decides what is within the rate. It allows a long burst, since films
 * have busy scenes and writeback comes every half minute. But admission has paid
 * only for about one seek and one round's data in each round. Two more clocks hold
 * a stream to roughly that: what exceeds them keeps its deadline and loses its
 * rank, so it is the first to give way and cannot make another stream late.
 */
#include "rondo.h"

#define READ_BURST_ROUNDS	8
#define WRITE_BURST_NS		(40 * RONDO_SECOND)
/* Two windows of the page cache's read-ahead, however slow the stream. */
#define BURST_MIN_BYTES		(4 << 20)

/* In the short run a stream may take twice its rate, and seek four times a round. */
#define PEAK_FACTOR		2
#define SEEKS_PER_ROUND		4
#define PROMPT_BURST_ROUNDS	2

/* Without a plan, streams may have this much of the disk as the predictor knows it. */
#define DEFAULT_BUDGET_PCT	75

s64 rondo_reserved_ns(const struct rondo_sched *rondo, u32 streams, u64 total_rate)
{
	const struct rondo_move gap = { .reach = RONDO_ONE / 8 };
	const struct rondo_predictor *predictor = &rondo->drive.predictor;
	const struct rondo_settings *settings = &rondo->wanted;
	s64 access_ns = settings->admit_access_us * RONDO_US;
	u64 rate_kib = settings->admit_rate_kib;
	u64 transfer_us;

	if (!access_ns)
		access_ns = rondo_access_ns(predictor, &gap, 0);
	if (!rate_kib)
		rate_kib = rondo_learned_rate_kib(predictor);
	/* All reservations together are under 2^36 KiB a second, and a round is under 2^24 us. */
	transfer_us = rondo_div((total_rate + 1023) / 1024 * settings->round_us, rate_kib);
	return streams * access_ns + rondo_min(transfer_us, 1LL << 50) * RONDO_US;
}

s64 rondo_reservable_ns(const struct rondo_sched *rondo)
{
	const struct rondo_settings *settings = &rondo->wanted;

	if (settings->admit_budget_us)
		return rondo_min(settings->admit_budget_us, settings->round_us) * RONDO_US;
	return settings->round_us * (RONDO_US * DEFAULT_BUDGET_PCT / 100);
}

/* How long @bytes last at the reservation's rate. */
static s64 lasts_ns(const struct rondo_reservation *reservation, u64 bytes)
{
	return rondo_div(rondo_min(bytes, 1LL << 32) * RONDO_SECOND, reservation->rate);
}

static s64 burst_ns(const struct rondo_sched *rondo, const struct rondo_reservation *reservation)
{
	u64 least_bytes = (u64)BURST_MIN_BYTES * rondo_max(reservation->streams, 1);
	s64 burst = reservation->burst_ms * RONDO_MS;

	if (!burst)
		burst = reservation->write ? WRITE_BURST_NS : READ_BURST_ROUNDS * rondo->round_ns;
	return rondo_max(burst, lasts_ns(reservation, least_bytes));
}

bool rondo_reservation_covers(const struct rondo_sched *rondo, const struct rondo_request *rq)
{
	const struct rondo_reservation *reservation = rq->reservation;

	return reservation && !(rq->flags & RONDO_NO_DATA) &&
	       reservation->paid_ns - rq->asked_ns < burst_ns(rondo, reservation);
}

static void pay(s64 *paid_ns, s64 price_ns, s64 now_ns)
{
	*paid_ns = rondo_max(*paid_ns, now_ns) + price_ns;
}

u32 rondo_reservation_charge(const struct rondo_sched *rondo, const struct rondo_request *rq,
			     u32 sectors, bool seeks)
{
	struct rondo_reservation *reservation = rq->reservation;
	s64 price_ns = lasts_ns(reservation, (u64)sectors << RONDO_SECTOR_SHIFT);
	s64 limit_ns = rq->asked_ns + PROMPT_BURST_ROUNDS * rondo->round_ns;
	u32 seeks_allowed = SEEKS_PER_ROUND * rondo_max(reservation->streams, 1);

	pay(&reservation->paid_ns, price_ns, rq->asked_ns);
	if (seeks && reservation->seeks_paid_ns > limit_ns) {
		/* A reader that jumps about has no pace. Each jump costs a stream's round. */
		if (!reservation->write && rq->flow && !rq->flow->warm)
			reservation->paid_ns += rondo_div(rondo->round_ns * SEEKS_PER_ROUND,
							  seeks_allowed);
		return 1;
	}
	if (reservation->promptly_paid_ns > limit_ns)
		return 1;
	pay(&reservation->promptly_paid_ns, price_ns / PEAK_FACTOR, rq->asked_ns);
	if (seeks)
		pay(&reservation->seeks_paid_ns, rondo_div(rondo->round_ns, seeks_allowed),
		    rq->asked_ns);
	return RONDO_RANK_RESERVED + reservation->cost;
}
