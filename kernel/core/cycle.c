// SPDX-License-Identifier: GPL-2.0
/*
 * The cycle policy, after de Souza e Silva, Gail, Golubchik and Lui, and after
 * Nerjes, Muth and Weikum; docs/reference/policies.md gives the titles.
 *
 * A round is cut into mini-cycles. Each begins with a sweep over one group of the
 * streams, the C-period, and leaves the rest to other work, the D-period. A greedy
 * cycle starts the next group early if no small read waits. A partially greedy one
 * is then excused that group; a fully greedy one starts another all the same.
 */
#include "policy.h"

#define GROUP	0	/* batches */
#define GATED	1

static s64 mini_cycle_end_ns(const struct rondo_sched *rondo, u32 mini_cycle)
{
	u32 count = rondo->settings.cycle_mini_cycles;

	return rondo->round_end_ns - rondo_div(rondo->round_ns * (count - 1 - mini_cycle), count);
}

/* The earlier groups take the remainder. Streams that are yet to ask are expected as last round. */
static u32 group_size(const struct rondo_sched *rondo)
{
	const struct rondo_cycle_state *cycle = &rondo->state.cycle;
	u32 groups_left = rondo->settings.cycle_mini_cycles - cycle->groups;
	u32 left = rondo_max(rondo->queue[RONDO_Q_STREAMS].count,
			     (s64)cycle->served_before - cycle->served);

	return (left + groups_left - 1) / groups_left;
}

static void begin_group(struct rondo_sched *rondo)
{
	u32 size = rondo_min(group_size(rondo), RONDO_BATCH_MAX);
	struct rondo_request *rq;

	rondo_for_each(rq, &rondo->queue[RONDO_Q_STREAMS].by_age) {
		if (!size--)
			break;
		rondo_batch_add(&rondo->batch[GROUP], rq);
	}
	rondo_batch_aim(&rondo->batch[GROUP], rondo->drive.head);
	rondo->state.cycle.groups++;
}

/* The C-period or the round has ended with streams still to serve. */
static void overrun(struct rondo_sched *rondo, s64 now_ns)
{
	struct rondo_request *rq;

	if (rondo_list_empty(&rondo->batch[GROUP]))
		return;
	rondo_overrun(rondo);
	while (rondo->settings.cycle_overrun == RONDO_OVERRUN_CUT &&
	       (rq = rondo_batch_first(&rondo->batch[GROUP])))
		rondo_give_up(rondo, rq, now_ns);
}

static void cycle_round(struct rondo_sched *rondo, s64 now_ns)
{
	struct rondo_cycle_state *cycle = &rondo->state.cycle;
	s64 began_ns = rondo->round_end_ns - rondo->round_ns;
	struct rondo_request *rq;
	u32 added = 0;

	/* Groups that never began belong to the overrun too. */
	rondo_for_each(rq, &rondo->queue[RONDO_Q_STREAMS].by_age) {
		if (rq->asked_ns > began_ns - rondo->round_ns || ++added > RONDO_BATCH_MAX)
			break;
		if (!rondo_is_batched(rq))
			rondo_batch_add(&rondo->batch[GROUP], rq);
	}
	overrun(rondo, now_ns);
	*cycle = (struct rondo_cycle_state) { .groups_due = 1, .served_before = cycle->served };
}

static void cycle_start(struct rondo_sched *rondo, s64 now_ns)
{
	rondo->state.cycle.groups_due = 1;
}

static void keep_mini_cycles(struct rondo_sched *rondo, s64 now_ns)
{
	struct rondo_cycle_state *cycle = &rondo->state.cycle;
	u32 count = rondo->settings.cycle_mini_cycles;

	while (cycle->mini_cycle < count - 1 &&
	       now_ns >= mini_cycle_end_ns(rondo, cycle->mini_cycle)) {
		/* A group that was due and found no stream waiting has lapsed. */
		if (!rondo->queue[RONDO_Q_STREAMS].count)
			cycle->groups = rondo_max(cycle->groups, cycle->groups_due);
		cycle->mini_cycle++;
		cycle->continuous_ns = 0;
		if (rondo->settings.cycle_greed == RONDO_GREED_FULL)
			cycle->groups_due =
				rondo_min(rondo_max(cycle->groups, cycle->groups_due) + 1, count);
		else
			cycle->groups_due = cycle->mini_cycle + 1;
	}
}

/* When the next group, or the next round, is due. */
static s64 d_period_end_ns(const struct rondo_sched *rondo)
{
	const struct rondo_cycle_state *cycle = &rondo->state.cycle;

	if (cycle->groups == rondo->settings.cycle_mini_cycles &&
	    rondo_list_empty(&rondo->batch[GROUP]))
		return rondo->round_end_ns;
	if (rondo->settings.cycle_greed == RONDO_GREED_PARTIAL &&
	    cycle->groups > cycle->mini_cycle && rondo_list_empty(&rondo->batch[GROUP]))
		return mini_cycle_end_ns(rondo, cycle->groups - 1);
	return mini_cycle_end_ns(rondo, cycle->mini_cycle);
}

/* One that has fitted no gap for a whole round never will, and goes all the same. */
static bool fits(const struct rondo_sched *rondo, const struct rondo_request *rq, s64 now_ns)
{
	return rq && (now_ns - rq->queued_ns >= rondo->round_ns ||
		      rondo_drive_free_ns(&rondo->drive, now_ns) +
		      rondo_drive_predict(&rondo->drive, rq, 0) <= d_period_end_ns(rondo));
}

static struct rondo_request *next_discrete(struct rondo_sched *rondo)
{
	struct rondo_queue *queue = &rondo->queue[RONDO_Q_DISCRETE];
	struct rondo_link *gated = &rondo->batch[GATED];
	struct rondo_request *rq;
	u32 size = 0;

	if (rondo->settings.cycle_order == RONDO_ORDER_FCFS)
		return rondo_queue_oldest(queue);
	if (rondo_list_empty(gated)) {
		rondo_for_each(rq, &queue->by_age) {
			if (++size > RONDO_BATCH_MAX)
				break;
			rondo_batch_add(gated, rq);
		}
		rondo_batch_aim(gated, rondo->drive.head);
	}
	return rondo_batch_first(gated);
}

static bool within_c_period(const struct rondo_sched *rondo)
{
	const struct rondo_settings *settings = &rondo->settings;

	return !settings->cycle_c_period_us ||
	       rondo->state.cycle.continuous_ns * settings->cycle_mini_cycles <
	       settings->cycle_c_period_us * RONDO_US;
}

static struct rondo_request *c_period(struct rondo_sched *rondo, s64 now_ns)
{
	const struct rondo_cycle_state *cycle = &rondo->state.cycle;
	struct rondo_link *group = &rondo->batch[GROUP];

	if (!within_c_period(rondo)) {
		overrun(rondo, now_ns);
		return NULL;
	}
	if (rondo_list_empty(group) && cycle->groups < cycle->groups_due &&
	    rondo->queue[RONDO_Q_STREAMS].count && !rondo->drive.count)
		begin_group(rondo);
	return rondo_because(rondo_batch_first(group), RONDO_WHY_SWEEP);
}

static struct rondo_request *d_period(struct rondo_sched *rondo, s64 now_ns)
{
	const struct rondo_queue *streams = &rondo->queue[RONDO_Q_STREAMS];
	const struct rondo_cycle_state *cycle = &rondo->state.cycle;
	bool greedy = rondo->settings.cycle_greed != RONDO_GREED_NONE && streams->count &&
		      within_c_period(rondo);
	struct rondo_request *rq;

	/* A group is due, and only waits for the drive. */
	if (cycle->groups < cycle->groups_due && streams->count && within_c_period(rondo))
		return NULL;
	if (rondo->queue[RONDO_Q_DISCRETE].count) {
		rq = rondo->drive.count ? NULL : next_discrete(rondo);
		if (fits(rondo, rq, now_ns))
			return rondo_because(rq, RONDO_WHY_QUOTA);
		if (rondo->drive.count)
			return NULL;
	}
	if (greedy && cycle->groups < rondo->settings.cycle_mini_cycles &&
	    streams->count >= group_size(rondo)) {
		if (!rondo->drive.count)
			begin_group(rondo);
		return rondo_because(rondo_batch_first(&rondo->batch[GROUP]), RONDO_WHY_SWEEP);
	}
	rq = rondo_queue_ahead(&rondo->queue[RONDO_Q_LATE], rondo->drive.head);
	if (fits(rondo, rq, now_ns))
		return rondo_because(rq, RONDO_WHY_LEFTOVER);
	if (fits(rondo, rondo_bulk_next(rondo, now_ns), now_ns))
		return rondo_because(rondo_bulk_serve(rondo, 1, now_ns), RONDO_WHY_LEFTOVER);
	return greedy ? rondo_because(rondo_queue_ahead(streams, rondo->drive.head),
				      RONDO_WHY_LEFTOVER) : NULL;
}

static struct rondo_request *cycle_next(struct rondo_sched *rondo, s64 now_ns)
{
	struct rondo_request *rq = NULL;

	keep_mini_cycles(rondo, now_ns);
	rondo_wake_at(rondo, mini_cycle_end_ns(rondo, rondo->state.cycle.mini_cycle));
	rondo->depth = 1;
	if (within_c_period(rondo))
		rq = rondo_rescue(rondo, now_ns);
	if (!rq)
		rq = c_period(rondo, now_ns);
	if (!rq)
		rq = d_period(rondo, now_ns);
	return rq && rondo_drive_has_room(&rondo->drive, rq, rondo->depth) ? rq : NULL;
}

static void cycle_sent(struct rondo_sched *rondo, const struct rondo_request *rq)
{
	if (rq->kind != RONDO_CONTINUOUS)
		return;
	rondo->state.cycle.served++;
	if (rq->reason != RONDO_WHY_LEFTOVER)
		rondo->state.cycle.continuous_ns += rq->predicted_ns;
}

const struct rondo_policy rondo_cycle = {
	.start = cycle_start,
	.round = cycle_round,
	.next = cycle_next,
	.sent = cycle_sent,
};
