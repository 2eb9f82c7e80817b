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
#include "order.h"

#define GROUP	0	/* batches */
#define GATED	1

static s64 mini_cycle_end_ns(const struct rondo_order *order, u32 mini_cycle)
{
	u32 count = order->settings->cycle_mini_cycles;

	return order->round_end_ns - rondo_div(order->round_ns * (count - 1 - mini_cycle), count);
}

/* The earlier groups take the remainder. Streams that are yet to ask are expected as last round. */
static u32 group_size(const struct rondo_order *order)
{
	const struct rondo_cycle_state *cycle = &order->state.cycle;
	u32 groups_left = order->settings->cycle_mini_cycles - cycle->groups;
	u32 left = rondo_max(order->queue[RONDO_Q_STREAMS].count,
			     (s64)cycle->served_before - cycle->served);

	return (left + groups_left - 1) / groups_left;
}

static void begin_group(struct rondo_order *order)
{
	u32 size = rondo_min(group_size(order), RONDO_BATCH_MAX);
	struct rondo_request *rq;

	rondo_for_each(rq, &order->queue[RONDO_Q_STREAMS].by_age) {
		if (!size--)
			break;
		rondo_batch_add(&order->batch[GROUP], rq);
	}
	rondo_batch_aim(&order->batch[GROUP], order->drive->head);
	order->state.cycle.groups++;
}

/* The C-period or the round has ended with streams still to serve. */
static void overrun(struct rondo_order *order, s64 now_ns)
{
	struct rondo_request *rq;

	if (rondo_list_empty(&order->batch[GROUP]))
		return;
	rondo_overrun(order);
	while (order->settings->cycle_overrun == RONDO_OVERRUN_CUT &&
	       (rq = rondo_batch_first(&order->batch[GROUP])))
		rondo_give_up(order, rq, now_ns);
}

static void cycle_round(struct rondo_order *order, s64 now_ns)
{
	struct rondo_cycle_state *cycle = &order->state.cycle;
	s64 began_ns = order->round_end_ns - order->round_ns;
	struct rondo_request *rq;
	u32 added = 0;

	/* Groups that never began belong to the overrun too. */
	rondo_for_each(rq, &order->queue[RONDO_Q_STREAMS].by_age) {
		if (rq->asked_ns > began_ns - order->round_ns || ++added > RONDO_BATCH_MAX)
			break;
		if (!rondo_is_batched(rq))
			rondo_batch_add(&order->batch[GROUP], rq);
	}
	overrun(order, now_ns);
	*cycle = (struct rondo_cycle_state) { .groups_due = 1, .served_before = cycle->served };
}

static void cycle_start(struct rondo_order *order, s64 now_ns)
{
	order->state.cycle.groups_due = 1;
}

static void keep_mini_cycles(struct rondo_order *order, s64 now_ns)
{
	struct rondo_cycle_state *cycle = &order->state.cycle;
	u32 count = order->settings->cycle_mini_cycles;

	while (cycle->mini_cycle < count - 1 &&
	       now_ns >= mini_cycle_end_ns(order, cycle->mini_cycle)) {
		/* A group that was due and found no stream waiting has lapsed. */
		if (!order->queue[RONDO_Q_STREAMS].count)
			cycle->groups = rondo_max(cycle->groups, cycle->groups_due);
		cycle->mini_cycle++;
		cycle->continuous_ns = 0;
		if (order->settings->cycle_greed == RONDO_GREED_FULL)
			cycle->groups_due =
				rondo_min(rondo_max(cycle->groups, cycle->groups_due) + 1, count);
		else
			cycle->groups_due = cycle->mini_cycle + 1;
	}
}

/* When the next group, or the next round, is due. */
static s64 d_period_end_ns(const struct rondo_order *order)
{
	const struct rondo_cycle_state *cycle = &order->state.cycle;

	if (cycle->groups == order->settings->cycle_mini_cycles &&
	    rondo_list_empty(&order->batch[GROUP]))
		return order->round_end_ns;
	if (order->settings->cycle_greed == RONDO_GREED_PARTIAL &&
	    cycle->groups > cycle->mini_cycle && rondo_list_empty(&order->batch[GROUP]))
		return mini_cycle_end_ns(order, cycle->groups - 1);
	return mini_cycle_end_ns(order, cycle->mini_cycle);
}

/* One that has fitted no gap for a whole round never will, and goes all the same. */
static bool fits(const struct rondo_order *order, const struct rondo_request *rq, s64 now_ns)
{
	return rq && (now_ns - rq->queued_ns >= order->round_ns ||
		      rondo_drive_free_ns(order->drive, now_ns) +
		      rondo_drive_predict(order->drive, rq, 0) <= d_period_end_ns(order));
}

static struct rondo_request *next_discrete(struct rondo_order *order)
{
	struct rondo_queue *queue = &order->queue[RONDO_Q_DISCRETE];
	struct rondo_link *gated = &order->batch[GATED];
	struct rondo_request *rq;
	u32 size = 0;

	if (order->settings->cycle_order == RONDO_ORDER_FCFS)
		return rondo_queue_oldest(queue);
	if (rondo_list_empty(gated)) {
		rondo_for_each(rq, &queue->by_age) {
			if (++size > RONDO_BATCH_MAX)
				break;
			rondo_batch_add(gated, rq);
		}
		rondo_batch_aim(gated, order->drive->head);
	}
	return rondo_batch_first(gated);
}

static bool within_c_period(const struct rondo_order *order)
{
	const struct rondo_settings *settings = order->settings;

	return !settings->cycle_c_period_us ||
	       order->state.cycle.continuous_ns * settings->cycle_mini_cycles <
	       settings->cycle_c_period_us * RONDO_US;
}

static struct rondo_request *c_period(struct rondo_order *order, s64 now_ns)
{
	const struct rondo_cycle_state *cycle = &order->state.cycle;
	struct rondo_link *group = &order->batch[GROUP];

	if (!within_c_period(order)) {
		overrun(order, now_ns);
		return NULL;
	}
	if (rondo_list_empty(group) && cycle->groups < cycle->groups_due &&
	    order->queue[RONDO_Q_STREAMS].count && !order->drive->count)
		begin_group(order);
	return rondo_because(rondo_batch_first(group), RONDO_WHY_SWEEP);
}

static struct rondo_request *d_period(struct rondo_order *order, s64 now_ns)
{
	const struct rondo_queue *streams = &order->queue[RONDO_Q_STREAMS];
	const struct rondo_cycle_state *cycle = &order->state.cycle;
	bool greedy = order->settings->cycle_greed != RONDO_GREED_NONE && streams->count &&
		      within_c_period(order);
	struct rondo_request *rq;

	/* A group is due, and only waits for the drive. */
	if (cycle->groups < cycle->groups_due && streams->count && within_c_period(order))
		return NULL;
	if (order->queue[RONDO_Q_DISCRETE].count) {
		rq = order->drive->count ? NULL : next_discrete(order);
		if (fits(order, rq, now_ns))
			return rondo_because(rq, RONDO_WHY_QUOTA);
		if (order->drive->count)
			return NULL;
	}
	if (greedy && cycle->groups < order->settings->cycle_mini_cycles &&
	    streams->count >= group_size(order)) {
		if (!order->drive->count)
			begin_group(order);
		return rondo_because(rondo_batch_first(&order->batch[GROUP]), RONDO_WHY_SWEEP);
	}
	rq = rondo_queue_ahead(&order->queue[RONDO_Q_LATE], order->drive->head);
	if (fits(order, rq, now_ns))
		return rondo_because(rq, RONDO_WHY_LEFTOVER);
	rq = rondo_leftover(order, now_ns);
	if (fits(order, rq, now_ns))
		return rq;
	if (order->turn.offer.hold)
		return NULL;
	return greedy ? rondo_because(rondo_queue_ahead(streams, order->drive->head),
				      RONDO_WHY_LEFTOVER) : NULL;
}

static struct rondo_request *cycle_next(struct rondo_order *order, s64 now_ns)
{
	struct rondo_request *rq = NULL;

	keep_mini_cycles(order, now_ns);
	rondo_wake_at(order, mini_cycle_end_ns(order, order->state.cycle.mini_cycle));
	order->depth = 1;
	if (within_c_period(order))
		rq = rondo_rescue(order, now_ns);
	if (!rq)
		rq = c_period(order, now_ns);
	if (!rq)
		rq = d_period(order, now_ns);
	return rq && rondo_drive_has_room(order->drive, rq, order->depth) ? rq : NULL;
}

static void cycle_sent(struct rondo_order *order, const struct rondo_request *rq)
{
	if (rq->line != RONDO_Q_STREAMS)
		return;
	order->state.cycle.served++;
	if (rq->reason != RONDO_WHY_LEFTOVER)
		order->state.cycle.continuous_ns += rq->predicted_ns;
}

const struct rondo_policy rondo_cycle = {
	.timetable = true,
	.start = cycle_start,
	.round = cycle_round,
	.next = cycle_next,
	.sent = cycle_sent,
};
