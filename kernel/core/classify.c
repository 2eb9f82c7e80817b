// SPDX-License-Identifier: GPL-2.0
/* What kind of request this is, what it may be merged with, and how many tags its kind may hold. */
#include "policy.h"

/* A merged request cannot be interrupted, and a small read may have to wait for two. */
#define MERGE_MAX_SECTORS	RONDO_MIB

u32 rondo_level_cost(u8 level)
{
	/* Level 4 is the default of ionice. */
	static const u32 cost[] = { 20, 10, 5, 2, 1 };

	return cost[rondo_min(level, 4)];
}

/* With more streams waiting than a disk serves in a round, only efficiency is left to gain. */
static bool is_swamped(const struct rondo_sched *rondo)
{
	return rondo->counters[RONDO_CONTINUOUS].queued > RONDO_BATCH_MAX;
}

static bool is_realtime(const struct rondo_request *rq)
{
	return (rq->flags & (RONDO_REALTIME | RONDO_NO_DATA)) == RONDO_REALTIME;
}

static bool is_bulk(const struct rondo_request *rq)
{
	/* Others wait for an idle task's metadata too, behind the locks that it holds. */
	if ((rq->flags & (RONDO_META | RONDO_ASYNC)) == RONDO_META)
		return false;
	return rq->flags & (RONDO_ASYNC | RONDO_IDLE | RONDO_NO_DATA) ||
	       rondo_flow_is_bulk(rq->flow);
}

static void predict_transfer(struct rondo_sched *rondo, struct rondo_request *rq)
{
	struct rondo_move move = rondo_move_to(&rondo->drive.predictor, rq->sector, rq);

	rq->transfer_ns = rondo_transfer_ns(&rondo->drive.predictor, &move);
}

enum rondo_queue_id rondo_classify(struct rondo_sched *rondo, struct rondo_request *rq)
{
	bool reserved = rondo_reservation_covers(rondo, rq);
	enum rondo_queue_id queue;

	predict_transfer(rondo, rq);
	rq->excess = rq->reservation && !reserved;
	rq->kind = reserved || is_realtime(rq) ? RONDO_CONTINUOUS : RONDO_DISCRETE;
	rq->deadline_ns = RONDO_NEVER;
	if (!(rq->flags & (RONDO_NO_DATA | RONDO_META)))
		rondo_flow_join(rondo_flows_of(rondo, rq), rq);

	if (rq->kind == RONDO_CONTINUOUS) {
		if (reserved) {
			rondo->reserved_ns = rq->asked_ns;
			rq->cost = rq->reservation->cost;
			rq->rank = rondo_reservation_charge(rondo, rq, rq->sectors,
							    rondo_flow_seeks(rq->flow));
		} else {
			rq->cost = rondo_level_cost(rq->level);
			rq->rank = rq->cost;
		}
		if (rq->flags & RONDO_AHEAD && rondo->plan.crowded)
			rondo_flow_stretch(rq, rondo->round_ns);
		rondo_flow_date(rq, rondo->round_ns);
		rq->solo &= !is_swamped(rondo);
		if (rq->due_ns) {
			rq->deadline_ns = rq->due_ns;
			rq->release_ns = rq->due_ns;
		}
		queue = RONDO_Q_STREAMS;
	} else if (is_bulk(rq)) {
		rq->kind = RONDO_BULK;
		queue = RONDO_Q_BULK;
	} else {
		queue = RONDO_Q_DISCRETE;
	}
	return rq->flags & RONDO_AT_HEAD ? RONDO_Q_AT_HEAD : queue;
}

static bool may_merge(const struct rondo_request *rq, const struct rondo_request *part)
{
	return !((rq->flags ^ part->flags) & ~RONDO_AHEAD) && rq->level == part->level &&
	       rq->reservation == part->reservation &&
	       (u64)rq->sectors + part->sectors <= MERGE_MAX_SECTORS;
}

static struct rondo_request *neighbour(const struct rondo_queue *queue,
				       const struct rondo_request *part)
{
	struct rondo_request *rq = rondo_queue_before(queue, part->sector);

	if (rq && rondo_end(rq) == part->sector && may_merge(rq, part))
		return rq;
	rq = rondo_queue_from(queue, rondo_end(part));
	return rq && rq->sector == rondo_end(part) && may_merge(rq, part) ? rq : NULL;
}

struct rondo_request *rondo_merge_candidate(const struct rondo_sched *rondo,
					    const struct rondo_request *part)
{
	struct rondo_request *rq;

	if (part->sectors >= MERGE_MAX_SECTORS)
		return NULL;
	if (!is_realtime(part) && !rondo_reservation_covers(rondo, part)) {
		rq = neighbour(&rondo->queue[RONDO_Q_BULK], part);
		return rq ? rq : neighbour(&rondo->queue[RONDO_Q_DISCRETE], part);
	}
	/* A stream's later ask has a deadline of its own, and tells us its pace. */
	rq = neighbour(&rondo->queue[RONDO_Q_STREAMS], part);
	if (!rq || (part->asked_ns - rq->asked_ns > RONDO_ASK_NS && !is_swamped(rondo)))
		return NULL;
	return rq->reservation && rq->excess == rondo_reservation_covers(rondo, part) ? NULL : rq;
}

void rondo_merged(struct rondo_sched *rondo, struct rondo_request *rq, u64 sector, u32 sectors)
{
	u32 added = sectors - rq->sectors;

	if (sector != rq->sector)
		rondo_queue_reposition(rq, sector);
	rq->sectors = sectors;
	if (rq->reservation && !rq->excess)
		rondo_reservation_charge(rondo, rq, added, false);
	predict_transfer(rondo, rq);
	rondo_flow_grown(rondo_flows_of(rondo, rq), rq, added);
}

enum rondo_claimant rondo_claimant_of(const struct rondo_sched *rondo,
				      const struct rondo_request *rq)
{
	bool reserved = rondo_reservation_covers(rondo, rq);

	if ((reserved || is_realtime(rq)) && rq->flags & RONDO_WRITE)
		return RONDO_TAG_RECORDER;
	if (reserved || is_realtime(rq))
		return reserved || rondo_level_cost(rq->level) > 1 ? RONDO_TAG_COSTLY :
								     RONDO_TAG_STREAM;
	/* A large read is not always bulk work, but its tag is better kept for a small one. */
	if (is_bulk(rq) || rq->sectors >= RONDO_MIB / 4)
		return RONDO_TAG_BACKGROUND;
	return RONDO_TAG_SYNC;
}

u32 rondo_tag_limit(u32 tags, enum rondo_claimant claimant, bool streams_present)
{
	/*
	 * Each kind leaves tags that only the kinds above it can take. It does so even
	 * before the first stream, which would otherwise queue behind all other waiters.
	 */
	static const u8 eighths[][2] = {
		[RONDO_TAG_COSTLY] = { 8, 8 },
		[RONDO_TAG_STREAM] = { 8, 7 },
		[RONDO_TAG_RECORDER] = { 6, 4 },
		[RONDO_TAG_SYNC] = { 6, 5 },
		[RONDO_TAG_BACKGROUND] = { 6, 2 },
	};
	u32 limit = (u64)tags * eighths[claimant][streams_present] / 8;

	/* Of a handful of tags, none can be spared. */
	if (tags < 16 &&
	    (claimant == RONDO_TAG_STREAM || (claimant == RONDO_TAG_SYNC && !streams_present)))
		return tags;
	return rondo_max(limit, 1);
}
