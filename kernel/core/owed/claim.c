// SPDX-License-Identifier: GPL-2.0
#include "claim.h"

/* A flow starts this far behind: a player wants a second of data before it shows a picture. */
#define OPENING_NS	RONDO_SECOND
/* Most players have filled their buffers and paused after this much. */
#define OPENING_SECTORS	(128 * RONDO_MIB)
/* A stream that has gained this much since its last pause is only filling its buffer. */
#define FILLED_NS	(4 * RONDO_SECOND)
/* No player holds more than this, or pauses for longer. */
#define BUFFER_MAX_NS	(80 * RONDO_SECOND)
#define BUFFER_MAX_SECTORS	(1024 * RONDO_MIB)
/* More than this without a pause is a copy, a remux or a buffer that is far from empty. */
#define FLAT_OUT_SECTORS	(32 * RONDO_MIB)

/* From this size on, a direct read is not a small one. */
#define LARGE_SECTORS	(RONDO_MIB / 4)
/* Larger requests pay for their own seeks. */
#define SOLO_SECTORS	(RONDO_MIB / 2)
#define SOLO_FOLLOWERS	64

void rondo_claims_init(struct rondo_claims *claims)
{
	unsigned int i;

	rondo_flows_init(&claims->flows);
	rondo_clients_init(&claims->clients);
	for (i = 0; i < RONDO_FLOWS; i++)
		rondo_list_init(&claims->of_flow[i].waiting);
	for (i = 0; i < RONDO_CLIENTS; i++) {
		rondo_list_init(&claims->of_client[i].waiting);
		claims->of_client[i].scattered = true;
	}
	rondo_list_init(&claims->writeback.waiting);
	rondo_list_init(&claims->rest.waiting);
	claims->rest.scattered = true;
}

u32 rondo_level_cost(u8 level)
{
	/* Level 4 is the default of ionice. */
	static const u32 cost[] = { 20, 10, 5, 2, 1 };

	return cost[rondo_min(level, 4)];
}

static bool is_realtime(const struct rondo_request *rq)
{
	return (rq->flags & (RONDO_REALTIME | RONDO_NO_DATA)) == RONDO_REALTIME;
}

/* A service reads its catalogue and its posters too. Those are better off without a deadline. */
static bool is_reserved_stream(const struct rondo_request *rq, const struct rondo_flow *flow)
{
	if (!rq->reservation || rq->flags & (RONDO_NO_DATA | RONDO_META))
		return false;
	return rq->flags & (RONDO_ASYNC | RONDO_REALTIME) ||
	       (rq->sectors >= LARGE_SECTORS && !(rq->flags & RONDO_AHEAD)) ||
	       (flow && ((flow->warm && flow->in_order > 4) || flow->sectors > RONDO_MIB + rq->sectors));
}

/* Whether the reservation of @rq has used less than a @part of what it may save up. */
static bool has_saved(const struct rondo_claims *claims, const struct rondo_request *rq, u32 part)
{
	return (rq->reservation->paid_ns - rq->asked_ns) <
	       rondo_reservation_burst_ns(rq->reservation, claims->round_ns) >> (part - 1);
}

/* The greediest flows go over the rate first: they leave the others half of what is saved up. */
static bool is_covered(const struct rondo_claims *claims, const struct rondo_request *rq,
		       const struct rondo_flow *flow)
{
	const struct rondo_account *account = flow ? &claims->of_flow[flow - claims->flows.flow] : NULL;

	if (!flow || ((flow->burst_sectors <= FLAT_OUT_SECTORS || !flow->prompted) &&
		      account->booked_ns - rq->asked_ns <=
		      rondo_reservation_burst_ns(rq->reservation, claims->round_ns) / 4))
		return has_saved(claims, rq, 1);
	/* A promise does nothing for a request that follows some without one. */
	return !account->sharing && has_saved(claims, rq, 2);
}

/*
 * Eight players that each read 128 KiB every 32 ms ask for more seeks than a
 * disk can make. They can be served, in fewer and longer visits in which each
 * catches up. So a quick stream's deadlines can be stretched: to a quarter of a
 * round, or to half if it reads ahead. They shrink back by themselves.
 */
static void stretch(const struct rondo_request *rq, s64 round_ns)
{
	rq->account->stretch_ns = rondo_min(2 * rondo_max(rq->account->stretch_ns, rq->flow->pace_ns),
					    round_ns >> (rq->flags & RONDO_AHEAD ? 1 : 2));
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
			stretch(rq, claims->round_ns);
		held_ns = flow->guess_ns / 2;
		rq->solo = rq->sectors <= SOLO_SECTORS && !claims->swamped &&
			   (flow->prompted || account->stretch_ns > flow->pace_ns);
	}
	if (flow && flow->pace_ns) {
		allowed_ns = rondo_min(rondo_max(flow->pace_ns, account->stretch_ns), allowed_ns);
		/* The page cache hides a stretched wait; a direct reader may have no buffer. */
		held_ns = rq->flags & RONDO_AHEAD ? allowed_ns : flow->pace_ns;
		if (rq->solo && flow->outstanding == 1)
			rq->follow_ns = rq->transfer_ns * rondo_min(rondo_div(allowed_ns, flow->pace_ns),
								    SOLO_FOLLOWERS);
	}
	rq->deadline_ns = rq->due_ns ?: rq->asked_ns + allowed_ns;
	rq->release_ns = rq->due_ns ?: rq->asked_ns + (flow && flow->prompted ? 0 : held_ns);
}

/* Moves the clocks of a flow on. Its buffer is taken to empty as fast as any stream's can. */
static void deliver(struct rondo_claims *claims, const struct rondo_request *rq, u64 sectors)
{
	struct rondo_account *account = &claims->of_flow[rq->flow - claims->flows.flow];
	s64 rate = rondo_max(RONDO_STREAM_RATE, rq->flags & RONDO_ASYNC ? 2 * rq->flow->rate : 0);
	s64 lasts_ns = rondo_div(sectors * RONDO_SECOND, rate), each_ns, most_ns;
	const struct rondo_reservation *booked = rq->reservation;

	if (booked) {
		each_ns = rondo_reservation_lasts_ns(booked, sectors << RONDO_SECTOR_SHIFT);
		each_ns = rondo_min(each_ns, BUFFER_MAX_NS) * rondo_max(booked->streams, 1);
		lasts_ns = rondo_min(lasts_ns, each_ns);
		most_ns = rq->asked_ns + rondo_reservation_burst_ns(booked, claims->round_ns) / 2;
		/* One stream may run at twice the mean of them all. */
		account->booked_ns = rondo_max(account->booked_ns, rq->asked_ns) + each_ns / 2;
		account->booked_ns = rondo_min(account->booked_ns, most_ns);
	}
	account->need_ns = rondo_min(account->need_ns + lasts_ns, rq->asked_ns + BUFFER_MAX_NS);
}

/* Sets when a request with a flow is needed, and how urgent it is from then on. */
static void date_need(struct rondo_claims *claims, struct rondo_request *rq, bool greedy)
{
	const struct rondo_flow *flow = rq->flow;
	struct rondo_account *account = rq->account;
	s64 spare_ns = 0;

	if (rq->seeks) {
		/* A scan opens one file after another, and nobody waits for a picture. */
		account->need_ns = rq->asked_ns + (greedy ? 0 : -OPENING_NS);
		account->scanning = greedy;
		account->booked_ns = 0;
		account->promised_ns = RONDO_LONG_AGO;
		account->stretch_ns = 0;
	}
	if (rondo_flow_lead_ns(flow, rq->asked_ns) < FILLED_NS) {
		rq->urgency = RONDO_STEADY;
		/* It asks well before it needs the data, unless it is stopped until then. */
		if (rq->flags & (RONDO_AHEAD | RONDO_ASYNC) || (rq->in_run && !flow->write))
			spare_ns = rondo_min(flow->pace_ns, claims->round_ns) / 2;
	} else if (rq->in_run && !(rq->flags & RONDO_ASYNC) &&
		   flow->burst_sectors < BUFFER_MAX_SECTORS) {
		rq->urgency = !account->scanning && flow->burst_sectors < OPENING_SECTORS &&
			      flow->rate <= RONDO_STREAM_RATE ? RONDO_OPENING : RONDO_FILLING;
	}
	/* After a pause, nothing is known of its buffer but that it wants more. */
	if (flow->burst_sectors == rq->sectors &&
	    (rq->urgency == RONDO_STEADY || flow->sectors > RONDO_STREAM_RATE))
		account->need_ns = rq->asked_ns + spare_ns;
	account->need_ns = rondo_max(account->need_ns, rq->asked_ns - OPENING_NS);
	account->think_ns = flow->prompted ? flow->think_ns : RONDO_NEVER;
	rq->by_need.key = account->need_ns;
	/* The first picture comes before whatever else has been kept waiting. */
	if (rq->urgency == RONDO_OPENING && flow->sectors <= RONDO_STREAM_RATE)
		rq->by_need.key -= FILLED_NS;
	deliver(claims, rq, rq->sectors);
}

static void promise(struct rondo_claims *claims, struct rondo_request *rq, bool reserved)
{
	rq->cost = reserved ? rq->reservation->cost : rondo_level_cost(rq->level);
	rq->rank = reserved ? rondo_reservation_charge(rq, rq->sectors, rondo_flow_seeks(rq->flow),
						       claims->round_ns) : rq->cost;
	date_promised(claims, rq);
	/* The sweep serves it in time, but an opening burst is better served at once. */
	if (rq->urgency != RONDO_OPENING || rq->flow->sectors > RONDO_STREAM_RATE ||
	    !(rq->flags & RONDO_AHEAD))
		rq->urgency = RONDO_NOT_URGENT;
}

static enum rondo_queue_id line_for(const struct rondo_claims *claims,
				    const struct rondo_request *rq, bool greedy)
{
	if (rq->flags & RONDO_NO_DATA)
		return RONDO_Q_WRITEBACK;
	/* Others wait for the journal, and for an idle task's metadata, behind its locks. */
	if (rq->flags & RONDO_META && !(rq->flags & RONDO_ASYNC) &&
	    (!greedy || rq->flags & (RONDO_WRITE | RONDO_IDLE)))
		return RONDO_Q_DISCRETE;
	if (rq->urgency == RONDO_STEADY && !(rq->flags & RONDO_IDLE) && (rq->in_run || !greedy))
		return RONDO_Q_RECOGNISED;
	if (rq->flags & RONDO_ASYNC)
		return RONDO_Q_WRITEBACK;
	if (rq->in_run)
		return RONDO_Q_RUNS;
	return rq->flags & RONDO_IDLE || (greedy && !claims->rationed) ? RONDO_Q_SCATTERED :
									  RONDO_Q_DISCRETE;
}

void rondo_claim(struct rondo_claims *claims, struct rondo_request *rq)
{
	static const enum rondo_class kinds[RONDO_LINES] = {
		RONDO_CONTINUOUS, RONDO_CONTINUOUS, RONDO_DISCRETE, RONDO_BULK, RONDO_BULK, RONDO_BULK
	};
	struct rondo_flow *expecting = rondo_flow_expecting(&claims->flows, rq);
	bool greedy = false, reserved = false;

	rq->claimant = rondo_claimant_of(claims, rq);
	rq->urgency = RONDO_NOT_URGENT;
	rq->deadline_ns = RONDO_NEVER;
	rq->account = &claims->rest;
	rq->seeks = !expecting;
	if (!(rq->flags & (RONDO_ASYNC | RONDO_REALTIME)))
		greedy = rondo_client_join(&claims->clients, rq, expecting &&
					   expecting->burst_sectors >= RONDO_MIB, claims->discrete);
	if (!(rq->flags & (RONDO_NO_DATA | RONDO_META)))
		rondo_flow_join(&claims->flows, rq, expecting, greedy);
	if (rq->flow) {
		rq->account = &claims->of_flow[rq->flow - claims->flows.flow];
		date_need(claims, rq, greedy);
	}
	if (is_reserved_stream(rq, rq->flow)) {
		reserved = is_covered(claims, rq, rq->flow);
		rq->excess = !reserved;
		/* A viewer that fills its buffer looks like a remux. Both get what the rate leaves. */
		if (rq->excess && rq->urgency != RONDO_NOT_URGENT && has_saved(claims, rq, 2))
			rq->urgency = RONDO_STEADY;
	}

	rq->line = reserved || is_realtime(rq) ? RONDO_Q_STREAMS : line_for(claims, rq, greedy);
	rq->kind = kinds[rq->line];
	if (rq->line == RONDO_Q_STREAMS) {
		promise(claims, rq, reserved);
	} else if (rq->line == RONDO_Q_RECOGNISED) {
		rq->deadline_ns = rondo_max(rq->by_need.key, rq->asked_ns) + claims->round_ns / 2;
	} else if (rq->line != RONDO_Q_RUNS || rq->flags & RONDO_IDLE) {
		rq->urgency = RONDO_NOT_URGENT;
	}
	if (rq->line == RONDO_Q_WRITEBACK) {
		rq->account = &claims->writeback;
		rq->account->think_ns = RONDO_NEVER;
	} else if (rq->line == RONDO_Q_SCATTERED || rq->line == RONDO_Q_DISCRETE) {
		rq->account = rq->client ? &claims->of_client[rq->client - claims->clients.client] :
					   &claims->rest;
		rq->account->think_ns = rq->prompted ? rq->client->think_ns : RONDO_NEVER;
	}
	rondo_account_add(&claims->accounts, rq);
}

void rondo_claim_grown(struct rondo_claims *claims, struct rondo_request *rq,
		       const struct rondo_request *part)
{
	if (rq->reservation && rq->line == RONDO_Q_STREAMS && !rq->excess)
		rondo_reservation_charge(rq, part->sectors, false, claims->round_ns);
	if (rq->flow && rq->flow->next_sector == part->sector) {
		rondo_flow_extend(&claims->flows, rq->flow, part);
		deliver(claims, rq, part->sectors);
	}
}

void rondo_claim_end(struct rondo_claims *claims, struct rondo_request *rq, s64 now_ns)
{
	if (rq->reservation) {
		rq->reservation->requests++;
		rq->reservation->bytes += (u64)rq->sectors << RONDO_SECTOR_SHIFT;
		rq->reservation->late += rq->rank && rondo_was_late(rq, now_ns);
		rq->reservation->excess += rq->excess;
	}
	if (rq->flow && rq->rank && rondo_was_late(rq, now_ns))
		stretch(rq, claims->round_ns);
	if (rq->flow)
		rondo_flow_leave(&claims->flows, rq->flow, now_ns);
	if (rq->client)
		rondo_client_leave(&claims->clients, rq, now_ns);
	rondo_account_done(&claims->accounts, rq);
}

enum rondo_claimant rondo_claimant_of(const struct rondo_claims *claims,
				      const struct rondo_request *rq)
{
	const struct rondo_flow *flow = rq->reservation ? rondo_flow_expecting(&claims->flows, rq) : NULL;
	bool reserved = is_reserved_stream(rq, flow) && is_covered(claims, rq, flow);

	if ((reserved || is_realtime(rq)) && rq->flags & RONDO_WRITE)
		return RONDO_TAG_RECORDER;
	if (reserved || is_realtime(rq))
		return reserved || rondo_level_cost(rq->level) > 1 ? RONDO_TAG_COSTLY :
								     RONDO_TAG_STREAM;
	if (rq->flags & (RONDO_ASYNC | RONDO_NO_DATA) ||
	    (rq->flags & (RONDO_IDLE | RONDO_META)) == RONDO_IDLE)
		return RONDO_TAG_BACKGROUND;
	/* Over USB, read-ahead comes in pieces of 120 KiB. */
	if (rq->sectors < (rq->flags & RONDO_AHEAD ? LARGE_SECTORS / 3 : LARGE_SECTORS))
		return RONDO_TAG_SYNC;
	return rq->flags & RONDO_WRITE ? RONDO_TAG_LARGE_WRITE : RONDO_TAG_LARGE;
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
		[RONDO_TAG_BACKGROUND] = { 3, 2 },
	};
	u32 limit = (u64)tags * sixteenths[claimant][streams_present] / 16;

	/* Of a handful of tags, none can be spared. */
	if (tags < 16 &&
	    (claimant == RONDO_TAG_STREAM || (claimant == RONDO_TAG_SYNC && !streams_present)))
		return tags;
	return rondo_max(limit, 1);
}

struct rondo_census rondo_count_streams(const struct rondo_claims *claims, s64 now_ns)
{
	struct rondo_census census = { };
	unsigned int i;

	for (i = 0; i < RONDO_FLOWS; i++) {
		const struct rondo_flow *flow = &claims->flows.flow[i];
		s64 lead_ns = rondo_flow_lead_ns(flow, now_ns), recent_ns = 2 * claims->round_ns;

		if (flow->kept && now_ns - claims->of_flow[i].promised_ns <= recent_ns) {
			census.promised++;
		} else if (lead_ns < BUFFER_MAX_NS && (flow->outstanding || now_ns - flow->done_ns <
			   rondo_min(2 * flow->cycle_ns, BUFFER_MAX_NS) + recent_ns)) {
			census.recognised++;
			census.starving += flow->outstanding && lead_ns < -2 * RONDO_SECOND;
			census.rate += flow->rate << RONDO_SECTOR_SHIFT;
		}
	}
	return census;
}
