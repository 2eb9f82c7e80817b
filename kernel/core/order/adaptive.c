// SPDX-License-Identifier: GPL-2.0
/*
 * The default policy. Small reads go first while the plan says that the promised
 * streams can wait. The turns go on while they could wait and still leave room for
 * small reads, which gathers them into long sweeps. Otherwise the sweep goes on.
 */
#include "order.h"

/* Latency stops mattering when nobody has asked for it for this long. */
#define QUIET_NS	(10 * RONDO_SECOND)
/* While it matters, the drive holds no more than this much work for a small read to wait for. */
#define DRAIN_NS	(24 * RONDO_MS)
/* Or so many seeks of a scan, which loses a third of its speed if the drive has no choice. */
#define SCAN_VISITS	4
/* A small read that has waited this long for the sweep is not to wait for a scan too. */
#define PATIENCE_NS	(100 * RONDO_MS)

/* The drive gets the next request of a run this long before it is thought to need it. */
#define NOTICE_NS	(3 * RONDO_MS)

/* The least window of read-ahead that `rondoctl enable` sets. */
#define VISIT_SECTORS	(2 * RONDO_MIB)

/* With this many small reads waiting, getting through them matters more than each one. */
#define BACKLOG		8

/* Up to this load, counted at a whole visit each, they are a trickle. */
#define TRICKLE_LOAD	(RONDO_ONE / 5)

/* On a full disk, a stream that is this many asks behind gives way to those that have lost less. */
#define CATCH_UP_ASKS	4

/* Bulk work leaves this much of a period unused, for small reads that come in a bunch. */
#define RESERVE_SHARE	16

/* Above this load the slack will not do for every small read to go first. */
#define SCARCE_LOAD	(RONDO_ONE * 7 / 10)
#define SCARCE_RUN_SECTORS	(4 * RONDO_MIB)
/* Above this one, bulk work gains more from a deeper sweep than small reads lose by it. */
#define SHORT_SWEEP_PCT	45
#define SHORT_SWEEP_DEPTH 5

static bool is_quiet(const struct rondo_order *order, s64 now_ns)
{
	return now_ns - order->state.adaptive.small_ns[0] > QUIET_NS;
}

static bool has_backlog(const struct rondo_order *order, s64 now_ns)
{
	return order->held[RONDO_Q_DISCRETE] +
	       (is_quiet(order, now_ns) ? order->held[RONDO_Q_SCATTERED] : 0) >= BACKLOG;
}

/*
 * Whether small reads must be rationed. A backlog of a trickle must not: it would never
 * clear, and the floors would spend more on fetching some than the sweep does on all.
 */
static bool is_flooded(const struct rondo_order *order, bool backlog)
{
	return backlog && (order->plan.reserved || order->plan.small_load > TRICKLE_LOAD);
}

/* A late stream is still a stream, and its buffer is running down. */
static bool stream_is_starving(const struct rondo_order *order, s64 now_ns)
{
	const struct rondo_request *late = rondo_queue_oldest(&order->queue[RONDO_Q_LATE]);

	return late && now_ns - late->deadline_ns > order->round_ns / 4;
}

static bool is_booked_up(const struct rondo_order *order)
{
	return order->plan.reserved && rondo_is_loaded(order, RONDO_FULL_PCT);
}

/*
 * No reservation rests on what anyone can bring about. A full write cache may be flushed
 * twice before a stream has its turn. A backlog deepens the drive's queue beyond the plan's,
 * and the firmware may keep a stream for last. On a full disk the floors may fall due at once.
 */
static s64 reserved_margin_ns(const struct rondo_order *order, s64 now_ns)
{
	const struct rondo_plan *plan = &order->plan;

	return 2 * rondo_max(order->drive->clean_ns - now_ns, 0) +
	       (order->drive->depth > 1 && has_backlog(order, now_ns) ? plan->period_ns / 2 : 0) +
	       (is_booked_up(order) ? plan->period_ns / RESERVE_SHARE : 0);
}

/* Whether the streams are still on time if @rq goes now, and leaves them @spare_ns. */
static bool affordable(const struct rondo_order *order, const struct rondo_request *rq,
		       unsigned int tier, s64 spare_ns, s64 now_ns)
{
	if (order->plan.reserved)
		spare_ns += reserved_margin_ns(order, now_ns);
	return order->plan.latest_ns == RONDO_NEVER ||
	       rondo_drive_free_ns(order->drive, now_ns + spare_ns) + rondo_floors_owed_ns(order) +
	       2 * rondo_drive_predict(order->drive, rq, tier) <= order->plan.latest_ns;
}

/* Whether the promised streams leave time for what has been offered. */
static bool turn_may_go(const struct rondo_order *order, s64 now_ns)
{
	const struct rondo_offer *offer = &order->turn.offer;
	const struct rondo_plan *plan = &order->plan;
	s64 free_ns;

	if (order->queue[RONDO_Q_LATE].count || !(offer->rq || offer->hold))
		return false;
	/* A flood of scattered requests is served quickest in one deep sweep with the streams. */
	if (offer->rq && offer->rq->line == RONDO_Q_SCATTERED && order->held[RONDO_Q_STREAMS] &&
	    has_backlog(order, now_ns) && !order->floors->booked)
		return false;
	if (!plan->queue->count)
		return true;
	if (rondo_streams_hold_tags(order, 4))
		return false;
	/* A promised stream's opening only goes out of turn, so it may use all the slack. */
	if (offer->rq && offer->rq->rank)
		return affordable(order, offer->rq, 0, 0, now_ns);

	free_ns = rondo_drive_free_ns(order->drive, now_ns);
	if (offer->rq)
		free_ns += 2 * rondo_drive_predict(order->drive, offer->rq, 0);
	/* Leaving the sweep, or going back after a small read, costs seeks that must be repaid. */
	if (order->state.adaptive.sweeping)
		free_ns += plan->period_ns / 3;
	else if (order->turn.away)
		free_ns += 2 * rondo_visit_ns(order->drive);
	if (!offer->urgent && free_ns >= plan->release_ns)
		return false;
	free_ns += rondo_max(plan->period_ns / RESERVE_SHARE, 2 * rondo_visit_ns(order->drive));
	free_ns += rondo_min(rondo_drive_stall_ns(order->drive, now_ns), plan->period_ns / 2);
	return free_ns < plan->relaxed_ns;
}

/*
 * On a saturated disk, passing a request over gains nothing: a floor fetches it later
 * for two long seeks. Only a flood beyond its floor, or a costlier stream at risk, is
 * a reason.
 */
static bool cheapest_now(const struct rondo_order *order, const struct rondo_request *rq,
			 bool flooded)
{
	const struct rondo_plan *plan = &order->plan;

	if (plan->load < SCARCE_LOAD)
		return false;
	if (rq->rank)
		return rq->rank >= plan->gate.rank && order->queue[RONDO_Q_LATE].count < BACKLOG;
	return plan->tier == RONDO_SWEEP_TIER && plan->gate.rank <= 1 &&
	       (!flooded ||
		order->floors->credit_ns[RONDO_FLOOR_SMALL] > -rondo_visit_ns(order->drive));
}

/* More streams fall behind at first than have to. One that can catch up in one go does. */
static bool may_catch_up(const struct rondo_order *order, const struct rondo_request *rq,
			 s64 now_ns)
{
	u64 asks = rondo_div(now_ns - rq->asked_ns, rondo_max(rq->deadline_ns - rq->asked_ns, 1));

	return asks < CATCH_UP_ASKS &&
	       affordable(order, rq, order->plan.tier,
			  asks * rq->transfer_ns + 3 * rondo_visit_ns(order->drive), now_ns);
}

/*
 * Whether a scan goes with the sweep. It would lengthen the lap for which a small read waits.
 * A scan that partly passes for small reads would keep the sweep going, and the turns out.
 */
static bool sweeps_scans(const struct rondo_order *order, bool backlog, s64 now_ns)
{
	const struct rondo_request *small = rondo_queue_oldest(&order->queue[RONDO_Q_DISCRETE]);

	return (backlog || order->plan.load >= SCARCE_LOAD) && !order->floors->booked &&
	       (!small || is_quiet(order, now_ns) || now_ns - small->queued_ns <= PATIENCE_NS) &&
	       !rondo_reader_lags(order->turn.accounts, now_ns);
}

/* The next request of the sweep. Small and late ones that it passes are taken along if they fit. */
static struct rondo_request *sweep(struct rondo_order *order, s64 now_ns)
{
	struct rondo_request *stream = rondo_plan_next(&order->plan), *small, *rq;
	bool owed = order->floors->credit_ns[RONDO_FLOOR_SMALL] > 0;
	bool backlog = has_backlog(order, now_ns), flooded = is_flooded(order, backlog);
	/* A backlog would use up all the slack, and none of it gains by that. */
	s64 spare_ns = backlog ? 4 * rondo_visit_ns(order->drive) : 0;
	u64 cursor = order->plan.cursor;

	if (stream && order->plan.gate.detour)
		return rondo_because(stream, RONDO_WHY_RESCUE);
	small = rondo_queue_ahead(&order->queue[RONDO_Q_DISCRETE], cursor);
	if (sweeps_scans(order, backlog, now_ns))
		small = rondo_nearer(small, rondo_turn_scattered(&order->turn, cursor, now_ns),
				     cursor);
	rq = rondo_queue_ahead(&order->queue[RONDO_Q_LATE], cursor);
	if (rq && rondo_is_shed(order, rq, now_ns) && !may_catch_up(order, rq, now_ns))
		rq = NULL;
	rq = rondo_nearer(stream, rq, cursor);
	if (owed || !stream_is_starving(order, now_ns) ||
	    (!flooded && small && small->kind == RONDO_DISCRETE))
		rq = rondo_nearer(rq, small, cursor);
	/* A new stream, or one that is catching up, may have less time than it seems. */
	if (stream && rq != stream && !cheapest_now(order, rq, flooded) &&
	    !(affordable(order, rq, order->plan.tier, spare_ns, now_ns) &&
	      now_ns - order->round_ns / 16 < order->plan.release_ns))
		rq = owed ? rondo_nearer(stream, small, cursor) : stream;
	return rondo_because(rq, rq == stream ? RONDO_WHY_SWEEP : RONDO_WHY_ON_THE_WAY);
}

static u32 planned_depth(const struct rondo_order *order, s64 now_ns)
{
	/* What the drive holds cannot be taken back for a reserved stream that asks next. */
	bool loaded = now_ns - order->state.adaptive.reserved_ns < 2 * order->round_ns &&
		      order->drive->work_ns > order->round_ns / 8;
	bool backlog = has_backlog(order, now_ns);

	if (!(backlog && !loaded) && !rondo_streams_hold_tags(order, 6) &&
	    order->queue[RONDO_Q_LATE].count < BACKLOG &&
	    !(rondo_others_wait(order) && is_quiet(order, now_ns)))
		return rondo_tier_depth[order->plan.tier];
	if (order->held[RONDO_Q_STREAMS] <= order->drive->count_of[RONDO_Q_STREAMS])
		return order->drive->depth;
	/* A deeper queue pays only if most of the work is scattered. */
	backlog &= order->held[RONDO_Q_DISCRETE] + order->held[RONDO_Q_SCATTERED] >=
		   order->held[RONDO_Q_STREAMS];
	return rondo_tier_depth[backlog ? RONDO_TIERS - 1 : RONDO_SWEEP_TIER];
}

/* Short reads are mostly rotation. If others get little, the sweep to @rq saves some of it. */
static u32 sweep_depth(const struct rondo_order *order, const struct rondo_request *rq)
{
	bool saves = rq && rq->transfer_ns * 4 < rondo_visit_ns(order->drive) &&
		     rondo_others_wait(order) && rondo_is_loaded(order, SHORT_SWEEP_PCT);

	return rondo_max(order->depth, saves ? SHORT_SWEEP_DEPTH : 1);
}

/*
 * Whether @rq would draw the head away from a run that may yet be continued. A scan
 * loses by waiting to see, so it does so only where the run holds up a server.
 */
static bool would_break_run(const struct rondo_order *order, const struct rondo_request *rq)
{
	const struct rondo_request *last = rondo_drive_newest(order->drive);

	if (!last || (last->line != RONDO_Q_RECOGNISED && last->line != RONDO_Q_RUNS))
		return false;
	return rq->line == RONDO_Q_WRITEBACK ||
	       (rq->line == RONDO_Q_SCATTERED && (last->flow->shared || last->flow->shuffled) &&
		!order->floors->paying[RONDO_FLOOR_BELOW_FILLING]);
}

/* A deep queue saves rotation between scattered requests. It does nothing for a run. */
static u32 turn_depth(const struct rondo_order *order, const struct rondo_request *rq, s64 now_ns)
{
	const struct rondo_drive *drive = order->drive;
	const struct rondo_request *neediest;
	s64 most_ns = RONDO_NEVER;

	if (rondo_misses_a_flush(rq, now_ns))
		return drive->depth;
	if (rq->line == RONDO_Q_RECOGNISED) {
		/* Many streams that ask for little at a time are scattered too. */
		if (rq->account->think_ns != RONDO_NEVER || rq->flow->ask_sectors > 2 * RONDO_MIB ||
		    rq->queue->count < BACKLOG)
			return 1;
		neediest = rondo_neediest(order->turn.accounts, RONDO_STEADY);
		return now_ns - neediest->by_need.key > order->round_ns / 8 ? drive->depth : 1;
	}
	if (rq->in_run && (rq->line != RONDO_Q_WRITEBACK || rq->sector == drive->head))
		return 1;
	if (would_break_run(order, rq))
		return 1;
	if (!is_quiet(order, now_ns))
		most_ns = rondo_max(DRAIN_NS, (rq->line == RONDO_Q_SCATTERED ? SCAN_VISITS : 2) *
					      rondo_visit_ns(drive));
	else if (now_ns - order->state.adaptive.promised_ns < QUIET_NS)
		most_ns = order->round_ns / 8;
	return drive->work_ns < most_ns ? drive->depth : 1;
}

/*
 * Scarce slack is kept for the small reads that would wait longest for the sweep.
 * Returns how much of it @rq has to leave: a third of a period if the sweep is about
 * to pass it, and an eighth of that if it would wait for two thirds of a period.
 */
static s64 slack_to_leave_ns(const struct rondo_order *order, const struct rondo_request *rq,
			     s64 now_ns)
{
	const struct rondo_predictor *predictor = &order->drive->predictor;
	const struct rondo_plan *plan = &order->plan;
	s64 lap_ns, wait_ns, most_ns;
	u32 way;

	/* It is not scarce while bulk work gets some, but a full booking is not staked on it. */
	if (plan->load < SCARCE_LOAD || !plan->queue->count ||
	    (!is_booked_up(order) && rondo_others_wait(order) &&
	     plan->relaxed_ns != RONDO_LONG_AGO))
		return 0;
	/* The streams that wait are those of half a lap. */
	lap_ns = 2 * plan->queue->count * rondo_visit_ns(order->drive);
	way = rondo_place(predictor, rq->sector) - rondo_place(predictor, plan->cursor);
	wait_ns = now_ns - rq->asked_ns + (lap_ns * (way % RONDO_ONE) >> RONDO_ONE_SHIFT);
	most_ns = rondo_div(plan->period_ns, 3);
	return rondo_max(most_ns - wait_ns / 2, most_ns / 8);
}

/* A small read that should go ahead of the sweep, if there is one. */
static struct rondo_request *small_read_first(const struct rondo_order *order, s64 now_ns)
{
	const struct rondo_commits *commits = &order->state.adaptive.commits;
	const struct rondo_request *held = rondo_drive_oldest(order->drive);
	u32 yielding = rondo_commits_yielding(commits, now_ns);
	struct rondo_request *rq;

	/* Firmware keeps a far one for last, however many near ones follow it. */
	if (held && held->kind == RONDO_DISCRETE && now_ns - held->dispatched_ns > DRAIN_NS)
		return NULL;
	if (order->held[RONDO_Q_DISCRETE] - yielding >= BACKLOG ||
	    stream_is_starving(order, now_ns) || rondo_streams_hold_tags(order, 7))
		return NULL;
	rondo_for_each(rq, &order->queue[RONDO_Q_DISCRETE].by_age)
		if (!(yielding && rondo_commit_may_wait(commits, rq, now_ns)) &&
		    affordable(order, rq, 0, slack_to_leave_ns(order, rq, now_ns), now_ns))
			return rondo_because(rq, RONDO_WHY_SLACK);
	return NULL;
}

/*
 * Whether to send @rq later, because a small read would have to wait for it and it gains
 * nothing yet. A run's next read is only needed when the last one is nearly done. A write
 * cache takes in a burst at once, and the next flush makes everyone wait for all of it.
 */
static inline bool is_early(struct rondo_order *order, const struct rondo_request *rq, s64 now_ns)
{
	const struct rondo_drive *drive = order->drive;
	s64 until_ns = 0, visit_ns;

	if (rq->kind == RONDO_DISCRETE || now_ns - order->state.adaptive.awaited_ns > QUIET_NS ||
	    rondo_misses_a_flush(rq, now_ns))
		return false;
	if (rq->flags & RONDO_WRITE) {
		visit_ns = rondo_visit_ns(drive);
		until_ns = rondo_min(drive->clean_ns, order->plan.latest_ns - visit_ns) - visit_ns;
		if (rq->rank)
			until_ns = rondo_min(until_ns, rq->deadline_ns - order->round_ns / 4);
	} else if (drive->count == 1 && order->depth == 1 && !is_quiet(order, now_ns)) {
		until_ns = drive->began_ns + drive->work_ns * 7 / 8 - NOTICE_NS;
	}
	if (until_ns <= now_ns)
		return false;
	rondo_wake_at(order, rondo_min(until_ns, now_ns + order->round_ns));
	return true;
}

static struct rondo_request *take_turn(struct rondo_order *order, s64 now_ns)
{
	const struct rondo_drive *drive = order->drive;
	struct rondo_request *rq = order->turn.offer.rq;

	/* Firmware prefers what is near to anything else that it holds. */
	if (!rq || drive->count_of[RONDO_Q_DISCRETE] || rondo_drive_neglects(drive, rq, now_ns) ||
	    (!rq->rank && drive->count_of[RONDO_Q_STREAMS]))
		return NULL;
	order->depth = turn_depth(order, rq, now_ns);
	return rondo_drive_has_room(drive, rq, order->depth) && !is_early(order, rq, now_ns) ?
	       rq : NULL;
}

/* Whether a turn goes now, before the discrete requests and before @run, if there is one. */
static bool turn_goes(struct rondo_order *order, const struct rondo_request *run, s64 now_ns)
{
	bool commits = order->queue[RONDO_Q_DISCRETE].count, ahead;

	if (order->floors->paying[RONDO_FLOOR_BELOW_DISCRETE])
		commits = false;
	else if (commits && !rondo_only_commits_wait(&order->state.adaptive.commits, now_ns))
		return false;
	/* Commits and bulk work take turns that are worth the seeks between them. */
	ahead = order->floors->credit_ns[RONDO_FLOOR_BELOW_DISCRETE] >
		(order->turn.away ? RONDO_COMMIT_NS / 2 : 0);
	rondo_offer(order, RONDO_STEADY, now_ns);
	return (order->turn.offer.urgent || (!run && (!commits || ahead))) &&
	       turn_may_go(order, now_ns);
}

/* Whether commits wait although the drive has time for them. Other work may go on meanwhile. */
static bool holds_commits(struct rondo_order *order, s64 now_ns)
{
	s64 until_ns;

	if (order->held[RONDO_Q_STREAMS])
		return false;
	until_ns = rondo_commits_held_until(&order->state.adaptive.commits, now_ns);
	if (!until_ns)
		return false;
	rondo_wake_at(order, until_ns);
	return true;
}

/* Whether a promised stream's reads go on with @next, or may yet do so. */
static bool is_reading(const struct rondo_order *order, const struct rondo_request *next)
{
	const struct rondo_request *last = next ?: rondo_drive_newest(order->drive);

	return last && last->rank && last->in_run && !last->move.write;
}

/* A run of reads keeps the head until it has repaid its seek. Writes go to the cache. */
static bool may_be_left(const struct rondo_order *order, const struct rondo_request *run)
{
	/* Coming back is a seek that no plan has booked. */
	u64 least = order->plan.load >= SCARCE_LOAD ? SCARCE_RUN_SECTORS : RONDO_MIB;

	return run->flags & RONDO_WRITE || (!run->solo && order->run.sectors >= least);
}

static struct rondo_request *choose(struct rondo_order *order, s64 now_ns)
{
	const struct rondo_drive *drive = order->drive;
	struct rondo_request *rq, *small = NULL;
	bool hold = false;

	rondo_replan(order, now_ns);
	rq = order->run.account ? rondo_run_continue(order, &hold, now_ns) : NULL;
	if (hold)
		return NULL;
	if (!rq || may_be_left(order, rq)) {
		if (turn_goes(order, rq, now_ns))
			return take_turn(order, now_ns);
		if (!rq && holds_commits(order, now_ns))
			return take_turn(order, now_ns);
		if (!is_reading(order, rq) ||
		    !rondo_only_commits_wait(&order->state.adaptive.commits, now_ns))
			small = small_read_first(order, now_ns);
	}
	order->depth = planned_depth(order, now_ns);
	if (small)
		return small;
	if (!rq) {
		/* Left alone, a small read is served next; among the sweep's requests, last. */
		if (order->state.adaptive.hurried && drive->count_of[RONDO_Q_DISCRETE] &&
		    !has_backlog(order, now_ns) &&
		    rondo_drive_free_ns(drive, now_ns) < order->plan.latest_ns)
			return NULL;
		rq = sweep(order, now_ns);
		order->depth = sweep_depth(order, rq);
	}
	return rq && rondo_drive_has_room(drive, rq, order->depth) && !is_early(order, rq, now_ns) ?
	       rq : NULL;
}

/*
 * What the page cache asks for is cut into requests, over USB of 120 KiB, and those may
 * be owed different things. Coming back for the rest would cost more than it takes.
 */
static struct rondo_request *rest_of_visit(const struct rondo_order *order)
{
	const struct rondo_drive *drive = order->drive;
	struct rondo_request *rq;
	unsigned int id;

	for (id = 0; id <= RONDO_Q_LATE; id++) {
		rq = rondo_queue_find(&order->queue[id], drive->head, false);
		if (rq && rq->sector == drive->head &&
		    drive->visit_sectors + rq->sectors <= VISIT_SECTORS)
			return rondo_because(rq, order->state.adaptive.reason);
	}
	return NULL;
}

static struct rondo_request *adaptive_next(struct rondo_order *order, s64 now_ns)
{
	struct rondo_request *rq = choose(order, now_ns);

	if (!rq)
		return NULL;
	if (order->drive->visit_sectors && rq->sector != order->drive->head &&
	    rq->reason != RONDO_WHY_RESCUE)
		rq = rest_of_visit(order) ?: rq;
	if (rq->reason == RONDO_WHY_SWEEP || rq->reason == RONDO_WHY_ON_THE_WAY)
		order->plan.cursor = rondo_end(rq);
	return rq;
}

static void adaptive_start(struct rondo_order *order, s64 now_ns)
{
	order->state.adaptive = (struct rondo_adaptive_state) {
		.small_ns = { RONDO_LONG_AGO, RONDO_LONG_AGO },
		.awaited_ns = now_ns,
		.promised_ns = RONDO_LONG_AGO,
		.reserved_ns = RONDO_LONG_AGO,
		.commits = { order->queue, order->turn.accounts },
	};
}

static void adaptive_added(struct rondo_order *order, struct rondo_request *rq, s64 now_ns)
{
	struct rondo_adaptive_state *state = &order->state.adaptive;

	if (rq->rank)
		state->promised_ns = now_ns;
	/* It is of no use before the rest. So in overload few lose much, and most nothing. */
	if (rq->rank == 1 && rq->flow && rondo_is_behind(rq->account, now_ns) &&
	    !(rq->flags & (RONDO_EXPENDABLE | RONDO_AT_HEAD)))
		rondo_give_up(order, rq, now_ns);
	if (rq->flags & RONDO_AT_HEAD && rq->line == RONDO_Q_DISCRETE && rq->move.write &&
	    rondo_journal_waits(&state->commits, rq, now_ns)) {
		rondo_queue_remove(rq);
		rondo_queue_add(&order->queue[rq->line], rq);
	}
	if (rq->rank && rq->reservation && !rq->excess)
		state->reserved_ns = now_ns;
	if (rq->line == RONDO_Q_SCATTERED && order->held[RONDO_Q_STREAMS] &&
	    is_quiet(order, now_ns))
		rondo_plan_arrival(&order->plan, rq, now_ns);
	if (!(rq->flags & RONDO_ASYNC) && !(rq->in_run && rq->flags & RONDO_WRITE))
		state->awaited_ns = now_ns;
	/* The first request of a flood comes on its own too. */
	if (rq->line == RONDO_Q_SCATTERED && rq->client == state->small_client) {
		state->small_ns[0] = state->small_ns[1];
	} else if (rq->line == RONDO_Q_DISCRETE && !rq->prompted && order->held[rq->line] == 1) {
		state->small_ns[1] = state->small_ns[0];
		state->small_ns[0] = now_ns;
		state->small_client = rq->client;
	}
}

/*
 * The rest of a visit is paid for as its start was. But only the oldest request may
 * spend what the overdue have saved, and the watchdog overlooks what goes at the head.
 */
static enum rondo_reason reason_for_rest(const struct rondo_request *rq)
{
	if (rq->reason == RONDO_WHY_OVERDUE)
		return RONDO_WHY_FLOOR;
	return rq->reason == RONDO_WHY_AT_HEAD ? RONDO_WHY_RUN : rq->reason;
}

static void adaptive_sent(struct rondo_order *order, const struct rondo_request *rq)
{
	order->state.adaptive.reason = reason_for_rest(rq);
	if (rq->kind == RONDO_DISCRETE && rq->move.write)
		rondo_commit_sent(&order->state.adaptive.commits, rq);
	if (rq->kind == RONDO_DISCRETE)
		order->state.adaptive.hurried = rq->reason != RONDO_WHY_ON_THE_WAY;
	else if (rq->reason != RONDO_WHY_ON_THE_WAY || rq->rank)
		order->state.adaptive.sweeping = rq->rank && rq->reason != RONDO_WHY_NEEDED;
}

const struct rondo_policy rondo_adaptive = {
	.shares = true,
	.start = adaptive_start,
	.added = adaptive_added,
	.next = adaptive_next,
	.sent = adaptive_sent,
};
