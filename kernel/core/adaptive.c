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

/* Above this load the slack will not do for every small read to go first. */
#define SCARCE_LOAD	(RONDO_ONE * 7 / 10)

static bool quiet(const struct rondo_sched *rondo, enum rondo_class kind, s64 now_ns)
{
	return now_ns - rondo->seen_ns[kind] > QUIET_NS && !rondo->counters[kind].queued;
}

static bool has_backlog(const struct rondo_sched *rondo)
{
	return rondo_held(rondo, RONDO_DISCRETE) >= BACKLOG;
}

/* A late stream is still a stream, and its buffer is running down. */
static bool stream_is_starving(const struct rondo_sched *rondo, s64 now_ns)
{
	const struct rondo_request *late = rondo_queue_oldest(&rondo->queue[RONDO_Q_LATE]);

	return late && now_ns - late->deadline_ns > rondo->round_ns / 4;
}

/* Whether the streams are still on time if @rq goes now. */
static bool affordable(const struct rondo_sched *rondo, const struct rondo_request *rq,
		       unsigned int tier, s64 now_ns)
{
	/*
	 * No reservation rests on what anyone can bring about. A full write cache may be
	 * flushed twice before a stream has its turn. A backlog deepens the drive's queue
	 * beyond the plan's, and the firmware may keep a stream for last.
	 */
	if (rondo->plan.reserved)
		now_ns += 2 * rondo_max(rondo->drive.clean_ns - now_ns, 0) +
			  (has_backlog(rondo) ? rondo->plan.period_ns / 2 : 0);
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

/*
 * On a saturated disk, passing a request over gains nothing: a floor fetches it later
 * for two long seeks. Only a backlog of them, or a costlier stream at risk, is a reason.
 */
static bool cheapest_now(const struct rondo_sched *rondo, const struct rondo_request *rq)
{
	const struct rondo_plan *plan = &rondo->plan;

	if (plan->load < SCARCE_LOAD || rondo->queue[RONDO_Q_LATE].count >= BACKLOG)
		return false;
	if (rq->kind == RONDO_CONTINUOUS)
		return rq->rank >= plan->gate.rank;
	return !has_backlog(rondo) && plan->tier == RONDO_TIERS - 1 && plan->gate.rank <= 1 &&
	       plan->gate.deadline_ns == RONDO_NEVER;
}

/* The next request of the sweep. Small and late ones that it passes are taken along if they fit. */
static struct rondo_request *sweep(struct rondo_sched *rondo, s64 now_ns)
{
	struct rondo_request *stream = rondo_plan_next(rondo), *rq;
	bool owed = rondo->floors.credit_ns[RONDO_FLOOR_DISCRETE] > 0;
	/* A backlog would use up all the slack, and none of it gains by that. */
	s64 spare_ns = has_backlog(rondo) ? 4 * rondo_visit_ns(rondo) : 0;

	if (stream && rondo->plan.gate.detour)
		return rondo_because(stream, RONDO_WHY_RESCUE);
	rondo_because(stream, RONDO_WHY_SWEEP);
	rq = nearer(rondo, stream, RONDO_Q_LATE);
	if (owed || !stream_is_starving(rondo, now_ns))
		rq = nearer(rondo, rq, RONDO_Q_DISCRETE);
	if (!stream || rq == stream || cheapest_now(rondo, rq))
		return rq;
	/* A new stream, or one that is catching up, may have less time than it seems. */
	if (affordable(rondo, rq, rondo->plan.tier, now_ns + spare_ns) &&
	    now_ns - rondo->round_ns / 16 < rondo->plan.release_ns)
		return rq;
	return owed ? nearer(rondo, stream, RONDO_Q_DISCRETE) : stream;
}

static u32 sweep_depth(const struct rondo_sched *rondo, s64 now_ns)
{
	/* What the drive holds cannot be taken back for a reserved stream that asks next. */
	bool loaded = now_ns - rondo->reserved_ns < 2 * rondo->round_ns &&
		      rondo->drive.work_ns > rondo->round_ns / 8;

	if ((has_backlog(rondo) && !loaded) || rondo_streams_hold_tags(rondo, 6) ||
	    rondo->queue[RONDO_Q_LATE].count >= BACKLOG ||
	    (rondo->queue[RONDO_Q_BULK].count && quiet(rondo, RONDO_DISCRETE, now_ns)))
		return rondo->counters[RONDO_CONTINUOUS].queued ?
		       rondo_tier_depth[RONDO_TIERS - 1] : rondo->drive.depth;
	return rondo_tier_depth[rondo->plan.tier];
}

/*
 * Scarce slack is kept for the small reads that would wait longest for the sweep.
 * Returns how much of it @rq has to leave: a third of a period if the sweep is about
 * to pass it, and an eighth of that if it would wait for two thirds of a period.
 */
static s64 slack_to_leave_ns(const struct rondo_sched *rondo, const struct rondo_request *rq,
			     s64 now_ns)
{
	const struct rondo_predictor *predictor = &rondo->drive.predictor;
	const struct rondo_plan *plan = &rondo->plan;
	s64 lap_ns, wait_ns, most_ns;
	u32 way;

	/* It is not scarce while bulk work gets some. */
	if (plan->load < SCARCE_LOAD ||
	    (rondo->queue[RONDO_Q_BULK].count && plan->relaxed_ns != RONDO_LONG_AGO))
		return 0;
	/* The streams that wait are those of half a lap. */
	lap_ns = 2 * rondo->queue[RONDO_Q_STREAMS].count * rondo_visit_ns(rondo);
	if (!lap_ns)
		return 0;
	way = rondo_place(predictor, rq->sector) - rondo_place(predictor, plan->cursor);
	wait_ns = now_ns - rq->asked_ns + (lap_ns * (way % RONDO_ONE) >> RONDO_ONE_SHIFT);
	most_ns = rondo_div(plan->period_ns, 3);
	return rondo_max(most_ns - wait_ns / 2, most_ns / 8);
}

/* A small read that should go ahead of the sweep, if there is one. */
static struct rondo_request *small_read_first(const struct rondo_sched *rondo, s64 now_ns)
{
	struct rondo_request *rq;

	if (has_backlog(rondo) || stream_is_starving(rondo, now_ns) ||
	    rondo_streams_hold_tags(rondo, 7))
		return NULL;
	rondo_for_each(rq, &rondo->queue[RONDO_Q_DISCRETE].by_age)
		if (affordable(rondo, rq, 0, now_ns + slack_to_leave_ns(rondo, rq, now_ns)))
			return rondo_because(rq, RONDO_WHY_SLACK);
	return NULL;
}

/*
 * A write cache takes in a burst at once, and the next flush makes every read wait
 * for all of it. While latency matters, writes go no faster than the platter.
 */
static bool await_cache(struct rondo_sched *rondo, const struct rondo_request *rq, s64 now_ns)
{
	s64 until_ns, visit_ns;

	if (!(rq->flags & RONDO_WRITE) || rq->kind == RONDO_DISCRETE ||
	    quiet(rondo, RONDO_DISCRETE, now_ns))
		return false;
	visit_ns = rondo_visit_ns(rondo);
	until_ns = rondo_min(rondo->drive.clean_ns, rondo->plan.latest_ns - visit_ns) - visit_ns;
	until_ns = rondo_min(until_ns, rq->deadline_ns - rondo->round_ns / 4);
	if (until_ns <= now_ns)
		return false;
	rondo_wake_at(rondo, rondo_min(until_ns, now_ns + rondo->round_ns));
	return true;
}

static struct rondo_request *serve_bulk(struct rondo_sched *rondo, s64 now_ns)
{
	const struct rondo_drive *drive = &rondo->drive;
	bool alone = quiet(rondo, RONDO_DISCRETE, now_ns) && quiet(rondo, RONDO_CONTINUOUS, now_ns);
	struct rondo_request *rq;

	/* Firmware prefers a sequential run to anything else that it holds. */
	if (drive->count != drive->count_of[RONDO_BULK])
		return NULL;
	rondo->depth = alone ? drive->depth : 1;
	rq = rondo_bulk_serve(rondo, rondo->depth, now_ns);
	return rq && await_cache(rondo, rq, now_ns) ? NULL : rondo_because(rq, RONDO_WHY_SLACK);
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
	/* A run of writes goes to the cache, and has no claim on the head. */
	if (!rq || rq->flags & RONDO_WRITE) {
		struct rondo_request *small = small_read_first(rondo, now_ns);

		if (small)
			return small;
	}
	if (!rq) {
		if (bulk_may_go(rondo, now_ns))
			return serve_bulk(rondo, now_ns);
		/* Left alone, a small read is served next; among the sweep's requests, last. */
		if (rondo->state.adaptive.hurried && drive->count_of[RONDO_DISCRETE] &&
		    !has_backlog(rondo) &&
		    rondo_drive_free_ns(drive, now_ns) < rondo->plan.latest_ns)
			return NULL;
		rq = sweep(rondo, now_ns);
	}
	if (!rq || !rondo_drive_has_room(drive, rq, rondo->depth) || await_cache(rondo, rq, now_ns))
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
