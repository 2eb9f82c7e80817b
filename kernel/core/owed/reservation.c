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
#include "reservation.h"
#include "../who/flow.h"

#define READ_BURST_ROUNDS	8
#define WRITE_BURST_NS		(40 * RONDO_SECOND)
/* Two windows of the page cache's read-ahead, however slow the stream. */
#define BURST_MIN_BYTES		(4 << 20)

/* A stream may take twice its rate, and seek four times a round; on a crowded disk, jump once. */
#define PEAK_FACTOR		2
#define SEEKS_PER_ROUND		4
#define PROMPT_BURST_ROUNDS	2

s64 rondo_reservation_lasts_ns(const struct rondo_reservation *reservation, u64 bytes)
{
	return rondo_div(rondo_min(bytes, 1LL << 32) * RONDO_SECOND, reservation->rate);
}

s64 rondo_reservation_burst_ns(const struct rondo_reservation *reservation, s64 round_ns)
{
	u64 least_bytes = (u64)BURST_MIN_BYTES * rondo_max(reservation->streams, 1);
	s64 burst = reservation->burst_ms * RONDO_MS;

	if (!burst)
		burst = reservation->write ? WRITE_BURST_NS : READ_BURST_ROUNDS * round_ns;
	return rondo_max(burst, rondo_reservation_lasts_ns(reservation, least_bytes));
}

static void pay(s64 *paid_ns, s64 price_ns, s64 now_ns)
{
	*paid_ns = rondo_max(*paid_ns, now_ns) + price_ns;
}

s64 rondo_reservation_pay(const struct rondo_request *rq, u32 sectors, s64 now_ns)
{
	u64 bytes = (u64)sectors << RONDO_SECTOR_SHIFT;
	s64 price_ns = rondo_reservation_lasts_ns(rq->reservation, bytes);

	pay(&rq->reservation->paid_ns, price_ns, now_ns);
	return price_ns;
}

u32 rondo_reservation_charge(const struct rondo_request *rq, u32 sectors, bool seeks, bool crowded,
			     s64 round_ns)
{
	struct rondo_reservation *reservation = rq->reservation;
	s64 price_ns = rondo_reservation_pay(rq, sectors, rq->asked_ns);
	s64 limit_ns = rq->asked_ns + PROMPT_BURST_ROUNDS * round_ns;
	s64 visit_ns = rondo_div(round_ns, rondo_max(reservation->streams, 1));
	/* A reader that jumps about has no pace, and its visits cannot be gathered. */
	bool jumps = !reservation->write && rq->flow && !rq->flow->warm;

	if (seeks && reservation->seeks_paid_ns > limit_ns) {
		reservation->paid_ns += jumps * visit_ns;
		return 1;
	}
	if (reservation->promptly_paid_ns > limit_ns)
		return 1;
	pay(&reservation->promptly_paid_ns, price_ns / PEAK_FACTOR, rq->asked_ns);
	if (seeks)
		pay(&reservation->seeks_paid_ns,
		    jumps && crowded ? visit_ns : visit_ns / SEEKS_PER_ROUND, rq->asked_ns);
	return RONDO_RANK_RESERVED + reservation->cost;
}
