// SPDX-License-Identifier: GPL-2.0
/* Which requests are promised a deadline, which one, and the tags that are kept for them. */
#include "claim.h"

/* More than this without a pause is a copy, a remux or a buffer that is far from empty. */
#define FLAT_OUT_SECTORS	(32 * RONDO_MIB)

/* From this size on, a direct read is not a small one. */
#define LARGE_SECTORS	(RONDO_MIB / 4)
/* From this size on, a write is more than a page or two of a database. */
#define PIECE_SECTORS	(RONDO_MIB / 16)
/* Larger requests pay for their own seeks. */
#define SOLO_SECTORS	(RONDO_MIB / 2)
#define SOLO_FOLLOWERS	64

/* An fsync may have to wait for all the writeback in the queue, so that is kept to some 60 MiB. */
static const u8 writeback_tags[RONDO_CLAIMANTS] = {
	[RONDO_TAG_RECORDED] = 60, [RONDO_TAG_RECORDED_FLOOD] = 15,
	[RONDO_TAG_BACKGROUND] = 48, [RONDO_TAG_FLOOD] = 12,
};

#define FLOOD_SECTORS	(2 * RONDO_MIB)

u32 rondo_level_cost(u8 level)
{
	/* Level 4 is the default of ionice. */
	static const u32 cost[] = { 20, 10, 5, 2, 1 };

	return cost[rondo_min(level, 4)];
}

/* Over USB no request is large, but the ask that it was cut from may be. */
static bool is_large(const struct rondo_request *rq, const struct rondo_flow *flow)
{
	return rq->sectors >= LARGE_SECTORS || rq->flags & RONDO_FULL_SIZE ||
	       (flow && flow->ask_sectors >= LARGE_SECTORS);
}

/* A service reads its catalogue and its posters too. Those are better off without a deadline. */
static bool is_reserved_stream(const struct rondo_request *rq, const struct rondo_flow *flow)
{
	if (!rq->reservation || rq->flags & (RONDO_NO_DATA | RONDO_META))
		return false;
	if (rq->flags & (RONDO_ASYNC | RONDO_REALTIME) ||
	    (!(rq->flags & RONDO_AHEAD) && is_large(rq, flow)))
		return true;
	/* Two small requests may follow each other by chance, and a log's always do. */
	return flow && (rq->in_run || flow->burst_sectors > RONDO_MIB + rq->sectors ||
			(flow->write ? rondo_flow_lead_ns(flow, rq->asked_ns) != RONDO_NEVER :
				       flow->warm && flow->in_order > 4));
}

/* Whether the reservation of @rq has anything left of what it may save up, or @half. */
static bool has_saved(const struct rondo_claims *claims, const struct rondo_request *rq, bool half)
{
	return rq->reservation->paid_ns - rq->asked_ns <
	       rondo_reservation_burst_ns(rq->reservation, claims->round_ns) >> half;
}

/*
 * A recorder that waits for each piece of a fragmented file cannot be told from a
 * greedy writer. So either may use half of what is saved up, in bytes and in seeks.
 */
static bool may_be_recorded(const struct rondo_claims *claims, const struct rondo_request *rq)
{
	return rq->reservation && rq->sectors >= PIECE_SECTORS &&
	       (rq->flags & (RONDO_WRITE | RONDO_NO_DATA | RONDO_META)) == RONDO_WRITE &&
	       rq->reservation->seeks_paid_ns - rq->asked_ns < claims->round_ns &&
	       has_saved(claims, rq, true);
}

/* The greediest flows go over the rate first: they leave the others half of what is saved up. */
static bool is_covered(const struct rondo_claims *claims, const struct rondo_request *rq,
		       const struct rondo_flow *flow)
{
	const struct rondo_account *account = flow ? rondo_account_of(claims, flow) : NULL;

	/* The odd piece of a short direct read would cost a whole seek, and be of no use alone. */
	if (flow && account->lapsed && flow->outstanding > 1 && flow->sectors <= 2 * RONDO_MIB &&
	    !(rq->flags & (RONDO_AHEAD | RONDO_WRITE)))
		return false;
	if (!flow || ((flow->burst_sectors <= FLAT_OUT_SECTORS || !flow->prompted) &&
		      account->booked_ns - rq->asked_ns <=
		      rondo_reservation_burst_ns(rq->reservation, claims->round_ns) / 4))
		return has_saved(claims, rq, false);
	/* A promise does nothing for a request that follows some without one. */
	return !account->sharing && has_saved(claims, rq, true);
}

/*
 * Eight players that each read 128 KiB every 32 ms ask for more seeks than a
 * disk can make. They can be served, in fewer and longer visits in which each
 * catches up. So a quick stream's deadlines can be stretched: to a quarter of a
 * round, or to half if it reads ahead. They shrink back by themselves.
 */
void rondo_stretch(const struct rondo_request *rq, s64 round_ns)
{
	s64 longer_ns = 2 * rondo_max(rq->account->stretch_ns, rq->flow->pace_ns);

	round_ns >>= rq->flags & RONDO_AHEAD ? 1 : 2;
	rq->account->stretch_ns = rondo_min(longer_ns, round_ns);
}

/*
 * What one ask brings lasts until the next, so that is when it is due. While
 * the pace is unknown the deadline is a round, but bulk work does not get to
 * use that time; nor does it when the stream is catching up.
 *
 * A stream that catches up in small requests, each prompted by the last, goes
 * solo: with anything else in the drive, each of them would cost a seek.
 */
static void date_promised(const struct rondo_claims *claims, struct rondo_request *rq)
{
	const struct rondo_flow *flow = rq->flow;
	struct rondo_account *account = rq->account;
	s64 allowed_ns = claims->round_ns, held_ns = 0;

	if (flow) {
		account->promised_ns = rq->asked_ns;
		if (!flow->prompted && flow->ask_sectors == rq->sectors)
			account->stretch_ns -= account->stretch_ns / 32;
		if (rq->flags & RONDO_AHEAD && claims->crowded)
			rondo_stretch(rq, claims->round_ns);
		held_ns = flow->guess_ns / 2;
		rq->solo = rq->sectors <= SOLO_SECTORS && !claims->swamped &&
			   (flow->prompted || account->stretch_ns > flow->pace_ns);
	}
	if (flow && flow->pace_ns && !claims->swamped) {
		allowed_ns = rondo_min(rondo_max(flow->pace_ns, account->stretch_ns), allowed_ns);
		/* The page cache hides a stretched wait; a direct reader may have no buffer. */
		held_ns = rq->flags & RONDO_AHEAD ? allowed_ns : flow->pace_ns;
		if (rq->solo && flow->outstanding == 1)
			rq->follow_ns = rondo_min(rondo_div(allowed_ns, flow->pace_ns),
						  SOLO_FOLLOWERS) * rq->transfer_ns;
	}
	rq->deadline_ns = rq->due_ns ?: rq->asked_ns + allowed_ns;
	rq->release_ns = rq->due_ns ?: rq->asked_ns + (flow && flow->prompted ? 0 : held_ns);
}

bool rondo_promise(struct rondo_claims *claims, struct rondo_request *rq, bool greedy)
{
	bool stream = is_reserved_stream(rq, rq->flow);
	bool reserved = stream ? is_covered(claims, rq, rq->flow) :
				 greedy && may_be_recorded(claims, rq);

	rq->excess = stream && !reserved;
	rq->account->lapsed = rq->excess;
	if (!reserved && !rondo_is_realtime(rq)) {
		/* A viewer that fills its buffer looks like a remux. Both get what is left. */
		if (rq->excess && rq->urgency != RONDO_NOT_URGENT && has_saved(claims, rq, true))
			rq->urgency = RONDO_STEADY;
		/* Writeback takes an export's files in turn, which makes each seem to pause. */
		if (rq->excess && rq->flags & RONDO_ASYNC)
			rq->urgency = RONDO_NOT_URGENT;
		return false;
	}
	rq->cost = reserved ? rq->reservation->cost : rondo_level_cost(rq->level);
	rq->rank = !reserved ? rq->cost :
		   rondo_reservation_charge(rq, rq->sectors, rondo_flow_seeks(rq->flow),
					    claims->crowded, claims->round_ns);
	date_promised(claims, rq);
	/* The sweep serves it in time, but an opening burst is better served at once. */
	if (rq->urgency != RONDO_OPENING || rq->flow->sectors > RONDO_STREAM_RATE ||
	    !(rq->flags & RONDO_AHEAD))
		rq->urgency = RONDO_NOT_URGENT;
	return true;
}

/* Among an unpack's requests, a recorder's would get tags only as fast as those are served. */
static bool is_recorded(const struct rondo_claims *claims, const struct rondo_request *rq)
{
	const struct rondo_flow *flow = claims ? rondo_flow_before(&claims->flows, rq) : NULL;

	return flow && !rq->reservation && rondo_flow_lead_ns(flow, rq->asked_ns) < RONDO_FILLED_NS;
}

static inline enum rondo_claimant claimant_without_promise(const struct rondo_claims *claims,
							   const struct rondo_request *rq)
{
	if ((rq->flags & (RONDO_ASYNC | RONDO_IDLE | RONDO_NO_DATA)) == RONDO_ASYNC &&
	    is_recorded(claims, rq))
		return rq->sectors < FLOOD_SECTORS ? RONDO_TAG_RECORDED : RONDO_TAG_RECORDED_FLOOD;
	if (rq->flags & (RONDO_ASYNC | RONDO_NO_DATA) ||
	    (rq->flags & (RONDO_IDLE | RONDO_META)) == RONDO_IDLE)
		return rq->sectors < FLOOD_SECTORS || rq->flags & RONDO_NO_DATA ?
		       RONDO_TAG_BACKGROUND : RONDO_TAG_FLOOD;
	/* Over USB, read-ahead comes in pieces of up to 120 KiB. */
	if (!is_large(rq, NULL) && !(rq->flags & RONDO_AHEAD && rq->sectors >= LARGE_SECTORS / 3))
		return RONDO_TAG_SYNC;
	return rq->flags & RONDO_WRITE ? RONDO_TAG_LARGE_WRITE : RONDO_TAG_LARGE;
}

enum rondo_claimant rondo_claimant_in(const struct rondo_claims *claims,
				      const struct rondo_request *rq, const struct rondo_flow *flow)
{
	bool reserved;

	if (!rondo_is_tagged(rq))
		return claimant_without_promise(claims, rq);
	reserved = claims && is_reserved_stream(rq, flow) && is_covered(claims, rq, flow);
	/* A backlog must not keep the tags from the streams that can still be on time. */
	if (flow && !reserved && rondo_level_cost(rq->level) == 1 &&
	    rondo_is_behind(rondo_account_of(claims, flow), rq->asked_ns))
		return RONDO_TAG_BEHIND;
	if (!reserved && !rondo_is_realtime(rq))
		return claimant_without_promise(claims, rq);
	if (rq->flags & RONDO_WRITE)
		return RONDO_TAG_RECORDER;
	return reserved || rondo_level_cost(rq->level) > 1 ? RONDO_TAG_COSTLY : RONDO_TAG_STREAM;
}

enum rondo_claimant rondo_claimant_of(const struct rondo_claims *claims,
				      const struct rondo_request *rq)
{
	return rondo_claimant_in(claims, rq, claims && rondo_is_tagged(rq) ?
				 rondo_flow_expecting(&claims->flows, rq) : NULL);
}

u32 rondo_tag_limit(u32 tags, enum rondo_claimant claimant, bool streams_present)
{
	/*
	 * Each kind leaves tags that only the kinds above it can take. It does so even
	 * before the first promise, which would otherwise queue behind all other waiters.
	 */
	static const u8 sixteenths[][2] = {
		[RONDO_TAG_COSTLY] = { 16, 16 },
		[RONDO_TAG_STREAM] = { 16, 14 },
		[RONDO_TAG_RECORDER] = { 12, 8 },
		[RONDO_TAG_SYNC] = { 12, 10 },
		[RONDO_TAG_LARGE] = { 11, 7 },
		[RONDO_TAG_LARGE_WRITE] = { 6, 4 },
		[RONDO_TAG_BEHIND] = { 6, 5 },
		[RONDO_TAG_RECORDED] = { 4, 3 },
		[RONDO_TAG_RECORDED_FLOOD] = { 4, 3 },
		[RONDO_TAG_BACKGROUND] = { 3, 2 },
		[RONDO_TAG_FLOOD] = { 3, 2 },
	};
	u32 limit = (u64)tags * sixteenths[claimant][streams_present] / 16;

	if (claimant >= RONDO_TAG_RECORDED)
		limit = rondo_min(limit, writeback_tags[claimant]);
	/* Of a handful of tags, none can be spared. */
	if (rondo_too_few_tags(tags) ||
	    (tags < 16 &&
	     (claimant == RONDO_TAG_STREAM || (claimant == RONDO_TAG_SYNC && !streams_present))))
		return tags;
	return rondo_max(limit, 1);
}
