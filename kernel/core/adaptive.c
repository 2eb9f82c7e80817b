// SPDX-License-Identifier: GPL-2.0
/*
 * The default policy. Small reads go first while the plan says that the streams
 * can wait. Bulk work goes while they could wait and still leave room for small
 * reads, which gathers them into long sweeps. Otherwise the sweep goes on.
 */
#include "policy.h"

/* Latency stops mattering when nobody has asked for it for this long. */
#define QUIET_NS	(3 * RONDO_SECOND)

/* With this many small reads waiting, getting through them matters more than each one. */
#define BACKLOG		8

/* Bulk work leaves this much of a period unused, for small reads that come in a bunch. */
#define RESERVE_SHARE	16

static bool quiet(const struct rondo_sched *rondo, enum rondo_class kind, s64 now_ns)
{
	return now_ns - rondo->seen_ns[kind] > QUIET_NS && !rondo->counters[kind].queued;
}

/* Whether the streams are still on time if @rq goes now. */
static bool affordable(const struct rondo_sched *rondo, const struct rondo_request *rq,
		       unsigned int tier, s64 now_ns)
{
	/*
	 * A backlog deepens the drive's queue beyond the plan's, and the firmware may
	 * keep a stream for last. Anyone can make a backlog, so no reservation rests on it.
	 */
	if (rondo->plan.reserved && rondo_held(rondo, RONDO_DISCRETE) >= BACKLOG)
		now_ns += rondo->plan.period_ns / 2;
	return rondo->plan.latest_ns == RONDO_NEVER ||
	       rondo_drive_free_ns(&rondo->drive, now_ns) + rondo_floors_owed_ns(rondo) +
	       2 * rondo_drive_predict(&rondo->drive, rq, tier) <= rondo->plan.latest_ns;
}

static bool bulk_may_go(struct rondo_sched *rondo, s64 now_ns)
{
	const struct rondo_request *rq = rondo_bulk_next(rondo, now_ns);
	const struct rondo_plan *plan = &rondo->plan;
	s64 free_ns = rondo_drive_free_ns(&rondo->drive, now_ns);

	if (rondo->queue[RONDO_Q_LATE].count || rondo->queue[RONDO_Q_DISCRETE].count ||
	    !(rq || rondo_bulk_await(rondo, now_ns)))
		return false;
	if (!rondo->queue[RONDO_Q_STREAMS].count)
		return true;
	if (rondo_streams_hold_tags(rondo, 4))
		return false;

	if (rq)
		free_ns += 2 * rondo_drive_predict(&rondo->drive, rq, 0);
	/* Leaving the sweep costs two seeks, so leave it only for a run that repays them. */
	if (rondo->state.adaptive.sweeping)
		free_ns += plan->period_ns / 5;
	return free_ns < plan->release_ns &&
	       free_ns + rondo_max(plan->period_ns / RESERVE_SHARE, 2 * rondo_visit_ns(rondo)) +
	       rondo_min(rondo_drive_stall_ns(&rondo->drive, now_ns), plan->period_ns / 2) <
	       plan->relaxed_ns;
}

/* Returns whichever of @rq and the next request of @queue the sweep comes to first. */
static struct rondo_request *nearer(const struct rondo_sched *rondo, struct rondo_request *rq,
				    enum rondo_queue_id queue)
{
	u64 cursor = rondo->plan.cursor;
	struct rondo_request *other = rondo_queue_ahead(&rondo->queue[queue], cursor);

	/* Sectors behind the cursor wrap round to the largest distances. */
	if (other && (!rq || other->sector - cursor < rq->sector - cursor))
		return rondo_because(other, RONDO_WHY_ON_THE_WAY);
	return rq;
}

/* The next request of the sweep. Small and late ones that it passes are taken along if they fit. */
static struct rondo_request *sweep(struct rondo_sched *rondo, s64 now_ns)
{
	struct rondo_request *stream = rondo_plan_next(rondo), *rq;
	bool owed = rondo->floors.credit_ns[RONDO_FLOOR_DISCRETE] > 0;

	if (stream && rondo->plan.gate.detour)
		return rondo_because(stream, RONDO_WHY_RESCUE);
	rondo_because(stream, RONDO_WHY_SWEEP);
	rq = nearer(rondo, nearer(rondo, stream, RONDO_Q_LATE), RONDO_Q_DISCRETE);
	if (!stream || rq == stream)
		return rq;
	/* A new stream, or one that is catching up, may have less time than it seems. */
	if (affordable(rondo, rq, rondo->plan.tier, now_ns) &&
	    now_ns - rondo->round_ns / 16 < rondo->plan.release_ns)
		return rq;
	return owed ? nearer(rondo, stream, RONDO_Q_DISCRETE) : stream;
}

static u32 sweep_depth(const struct rondo_sched *rondo, s64 now_ns)
{
	if (rondo_held(rondo, RONDO_DISCRETE) >= BACKLOG || rondo_streams_hold_tags(rondo, 6) ||
	    rondo->queue[RONDO_Q_LATE].count >= BACKLOG ||
	    (rondo->queue[RONDO_Q_BULK].count && quiet(rondo, RONDO_DISCRETE, now_ns)))
		return rondo->counters[RONDO_CONTINUOUS].queued ?
		       rondo_tier_depth[RONDO_TIERS - 1] : rondo->drive.depth;
	return rondo_tier_depth[rondo->plan.tier];
}

/* A small read that should go ahead of the sweep, if there is one. */
static struct rondo_request *small_read_first(const struct rondo_sched *rondo, s64 now_ns)
{
	const struct rondo_queue *queue = &rondo->queue[RONDO_Q_DISCRETE];
	const struct rondo_request *late = rondo_queue_oldest(&rondo->queue[RONDO_Q_LATE]);
	struct rondo_request *rq = rondo_queue_oldest(queue);

	if (!rq || rondo_held(rondo, RONDO_DISCRETE) >= BACKLOG ||
	    rondo_streams_hold_tags(rondo, 7) || !affordable(rondo, rq, 0, now_ns))
		return NULL;
	/* A late stream is still a stream, and its buffer is running down. */
	if (late && now_ns - late->deadline_ns > rondo->round_ns / 4)
		return NULL;
	return rondo_because(rq, RONDO_WHY_SLACK);
}

static struct rondo_request *serve_bulk(struct rondo_sched *rondo, s64 now_ns)
{
	const struct rondo_drive *drive = &rondo->drive;
	bool alone = quiet(rondo, RONDO_DISCRETE, now_ns) && quiet(rondo, RONDO_CONTINUOUS, now_ns);

	/* Firmware prefers a sequential run to anything else that it holds. */
	if (drive->count != drive->count_of[RONDO_BULK])
		return NULL;
	rondo->depth = alone ? drive->depth : 1;
	return rondo_because(rondo_bulk_serve(rondo, rondo->depth, now_ns), RONDO_WHY_SLACK);
}

static struct rondo_request *adaptive_next(struct rondo_sched *rondo, s64 now_ns)
{
	const struct rondo_drive *drive = &rondo->drive;
	struct rondo_request *rq;
	bool wait = false;

	rondo_plan_refresh(rondo, now_ns);
	rondo->depth = sweep_depth(rondo, now_ns);

	rq = rondo_run_continue(rondo, &wait, now_ns);
	if (wait)
		return NULL;
	if (!rq) {
		rq = small_read_first(rondo, now_ns);
		if (rq)
			return rq;
		if (bulk_may_go(rondo, now_ns))
			return serve_bulk(rondo, now_ns);
		/* Left alone, a small read is served next; among the sweep's requests, last. */
		if (rondo->state.adaptive.hurried && drive->count_of[RONDO_DISCRETE] &&
		    rondo_held(rondo, RONDO_DISCRETE) < BACKLOG &&
		    rondo_drive_free_ns(drive, now_ns) < rondo->plan.latest_ns)
			return NULL;
		rq = sweep(rondo, now_ns);
	}
	if (!rq || !rondo_drive_has_room(drive, rq, rondo->depth))
		return NULL;
	if (rq->reason == RONDO_WHY_SWEEP || rq->reason == RONDO_WHY_ON_THE_WAY)
		rondo->plan.cursor = rondo_end(rq);
	return rq;
}

static void adaptive_sent(struct rondo_sched *rondo, const struct rondo_request *rq)
{
	if (rq->kind == RONDO_DISCRETE)
		rondo->state.adaptive.hurried = rq->reason != RONDO_WHY_ON_THE_WAY;
	else
		rondo->state.adaptive.sweeping = rq->kind == RONDO_CONTINUOUS;
}

const struct rondo_policy rondo_adaptive = {
	.next = adaptive_next,
	.sent = adaptive_sent,
};
